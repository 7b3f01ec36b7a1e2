"""Sums over the days around each day."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import convolve1d

from nvcore._planning.calendar import Ints
from nvcore._support.arguments import Floats

_HALF_LIVES_KEPT = 6


class Neighbours:
    """Weights that halve every `half_life` steps, among the columns of one group.

    A day is never its own neighbour, so that it cannot vouch for itself.
    """

    def __init__(self, groups: Ints, half_life: float) -> None:
        self._members = [np.flatnonzero(groups == group) for group in np.unique(groups)]
        span = round(_HALF_LIVES_KEPT * half_life)
        steps = np.abs(np.arange(-span, span + 1))
        self._kernel = np.where(steps > 0, 0.5 ** (steps / half_life), 0)

    def total(self, values: Floats) -> Floats:
        totals = np.empty(values.shape)
        for columns in self._members:
            totals[:, columns] = convolve1d(values[:, columns], self._kernel, mode="constant")
        return totals


def by_weekday(reduce: Callable[..., Any], values: NDArray[Any], weekday: Ints) -> NDArray[Any]:
    """Replace each day's value by the sum, say, over all the days of its weekday."""
    result = np.empty(values.shape, np.result_type(values, np.int64))
    for day in np.unique(weekday):
        result[:, weekday == day] = reduce(values[:, weekday == day], axis=1, keepdims=True)
    return result
