"""Probabilities of whole demand, given by position or by label."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from nvcore._model.scipy_tables import MAX_SUPPORT
from nvcore._support.arguments import Floats, are_whole, check_not_negative, float_array
from nvcore._support.warn import warn_user


def probability_rows(name: str, given: Any, dimensions: tuple[int, ...]) -> Floats:
    """Return the probabilities of 0, 1, 2, ... along the last axis.

    The keys of a dict, the index of a pandas Series and the columns of a pandas frame say which
    demand each probability belongs to.
    """
    is_mapping = isinstance(given, Mapping)
    rows = float_array(name, list(given.values()) if is_mapping else given, dimensions)
    check_not_negative(name, rows)
    sums = np.atleast_1d(rows.sum(axis=-1))
    if (off := np.flatnonzero(np.abs(sums - 1) > 1e-6)).size:
        row = f"{name}[{off[0]}]" if rows.ndim == 2 else name
        raise ValueError(f"{row} must sum to 1, got a sum of {sums[off[0]]}")
    if not is_mapping and not hasattr(given, "axes"):
        return rows
    labels = list(given if is_mapping else given.axes[rows.ndim - 1])
    demands = _as_numbers(labels)
    if demands is not None and are_whole(demands) and demands.min() >= 0:
        return _by_demand(name, rows, demands)
    problem = (
        f"the labels of {name} ({', '.join(map(repr, labels[:3]))}, ...) are not whole demands; "
        "for other values use stats.rv_discrete(values=...)"
    )
    if is_mapping:
        raise ValueError(problem)
    if demands is not None or rows.ndim == 1:  # columns called p0, p1, ... leave no doubt
        warn_user(f"{problem}. The probabilities are taken for those of 0, 1, 2, ...")
    return rows


def _as_numbers(labels: list[Any]) -> Floats | None:
    try:
        # The value_counts of a one-column frame are labelled by tuples of one.
        return np.array(labels, dtype=float).reshape(len(labels))
    except (TypeError, ValueError):
        return None


def _by_demand(name: str, rows: Floats, demands: Floats) -> Floats:
    if (highest := int(demands.max())) >= max(MAX_SUPPORT, len(demands)):
        raise ValueError(
            f"{name} may list demands below {MAX_SUPPORT:,}, got {highest:,}: "
            "use stats.rv_discrete(values=...)"
        )
    spread = np.zeros((*rows.shape[:-1], highest + 1))
    np.add.at(spread.T, demands.astype(np.intp), rows.T)
    return spread
