"""Checks of arguments that both kinds of prior share."""

import numbers

import numpy as np


def flag(name: str, value: object) -> bool:
    if not isinstance(value, numbers.Real | np.bool_) or value not in (0, 1):
        raise TypeError(f"{name} must be true or false, got {value!r}")
    return bool(value)
