"""Conversion of users' arguments, with errors that name them."""

import numbers
import operator
import os
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Quantities = NDArray[np.int64] | NDArray[np.float64]
Feedback = Literal["sales", "stockout", "demand"] | int
Leftovers = Literal["perish", "carry", "backlog"]

MAX_WHOLE = 10**15


def real_number(name: str, value: object) -> float:
    if isinstance(value, bool | str | bytes | complex) or not hasattr(value, "__float__"):
        raise TypeError(f"{name} must be a number, got {value!r}")
    try:
        return float(value)
    except OverflowError:
        raise ValueError(f"{name} is too large for a floating-point number") from None
    except TypeError:
        raise TypeError(f"{name} must be a single number, got {value!r}") from None


def whole_number(name: str, value: Any, low: int = 0, high: int = MAX_WHOLE) -> int:
    """Return `value` as an int; 1e4 will do for 10_000."""
    if isinstance(value, numbers.Integral) and not isinstance(value, bool):
        whole = operator.index(value)
    elif (real := real_number(name, value)).is_integer():
        whole = int(real)
    else:
        raise ValueError(f"{name} must be a whole number, got {value!r}")
    if not low <= whole <= high:
        raise ValueError(f"{name} must be between {low} and {high:,}, got {value!r}")
    return whole


def seed_number(seed: object) -> int:
    """Return `seed` checked, or a fresh one for None."""
    if seed is None:
        return int.from_bytes(os.urandom(8))
    return whole_number("seed", seed, 0, 2**64 - 1)


def float_array(name: str, values: ArrayLike, dimensions: tuple[int, ...] = (1,)) -> Floats:
    if isinstance(values, range) and len(values) > 10**8:
        raise ValueError(f"{name} is too long: {values!r}")
    if np.ma.is_masked(values):
        raise ValueError(f"{name} must have no masked entries")
    try:
        array = np.asarray(values)
        is_text = array.dtype == object and any(isinstance(x, str | bytes) for x in array.flat)
        if array.dtype.kind not in "biufO" or is_text:
            raise TypeError(f"it holds {'text' if array.dtype.kind in 'OSU' else array.dtype}")
        floats = array.astype(np.float64, copy=False)
    except (TypeError, ValueError, OverflowError) as error:
        kind = TypeError if isinstance(error, TypeError) else ValueError
        raise kind(f"{name} must be an array of numbers: {error}") from None
    if 1 in dimensions and 2 not in dimensions and is_one_column(values):
        return floats[:, 0]
    if floats.ndim not in dimensions:
        allowed = " or ".join(f"{count}-D" for count in dimensions)
        raise ValueError(f"{name} must be a {allowed} array, got shape {floats.shape}")
    return floats


def is_one_column(values: Any) -> bool:
    """Whether it is a frame or table, of pandas, Polars or Arrow, with a single column."""
    return hasattr(values, "columns") and len(values.columns) == 1


def check_not_negative(name: str, values: Floats) -> None:
    if (bad := np.argwhere(~np.isfinite(values) | (values < 0))).size:
        raise ValueError(
            f"{name}{bad[0].tolist()} must be finite and not negative, got {values[tuple(bad[0])]}"
        )


def check_flags(name: str, values: NDArray[Any]) -> None:
    if (odd := np.flatnonzero((values != 0) & (values != 1))).size:
        raise ValueError(f"{name}[{odd[0]}] must be true or false, got {values[odd[0]]}")


def are_whole(values: Floats) -> bool:
    return bool(np.all((values == np.floor(values)) & (np.abs(values) <= MAX_WHOLE)))


def whole_if_possible(values: Floats) -> Quantities:
    return values.astype(np.int64) if are_whole(values) else values
