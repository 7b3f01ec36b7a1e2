"""Features for single policies, in the form that the core takes."""

import math
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

import numpy as np

Row = dict[str, bool | float | str]


def feature_rows(features: Any, count: int | None = None) -> list[Row]:
    """Return a dict for each period, or for each item of a batch.

    `features` is a frame, a list of dicts, or a dict in which a single value stands for every row.
    `count` is the number of rows where no column says.
    """
    if hasattr(features, "columns"):
        features = {name: features[name] for name in features.columns}
    if hasattr(features, "items"):
        features = _rows_of(dict(features.items()), 1 if count is None else count)
    rows: list[Any] = list(features) if isinstance(features, list | tuple) else [None]
    if not all(isinstance(row, Mapping) for row in rows):
        raise TypeError(f"features must be a dict, a list of dicts or a frame, got {features!r}")
    return [{_name(name): _value(name, value) for name, value in row.items()} for row in rows]


def _rows_of(columns: dict[Any, Any], count: int) -> list[dict[Any, Any]]:
    listed = {
        name: list(values)
        for name, values in columns.items()
        if isinstance(values, Iterable) and not isinstance(values, str | bytes)
    }
    lengths = {len(values) for values in listed.values()} or {count}
    if len(lengths) > 1:
        raise ValueError(f"features must all have one length, got {sorted(lengths)}")
    rows = range(lengths.pop())
    return [columns | {name: values[row] for name, values in listed.items()} for row in rows]


def _name(name: object) -> str:
    if not isinstance(name, str):
        raise TypeError(f"the name of a feature must be text, got {name!r}")
    return name


def _value(name: object, value: object) -> bool | float | str:
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if isinstance(value, str):
        return value
    if isinstance(value, Real):
        return float(value)
    # pandas' NA is told by its name, so that one policy need not import pandas.
    if value is None or type(value).__name__ == "NAType":
        return math.nan
    raise TypeError(f"the feature {name!r} must be a number, a flag or text, got {value!r}")
