"""One feature's values, by period and item."""

from dataclasses import dataclass, replace
from enum import IntEnum
from typing import Self

import numpy as np

from nvcore._planning.calendar import Calendar
from nvcore._planning.histories import Mask
from nvcore._support.arguments import Floats

# Further ahead than this, in days, an item is forecast without its effects.
_FARTHEST = 3 * 366


class Kind(IntEnum):
    """As in the core's effects/layout.hpp."""

    NUMBER = 0
    FLAG = 1
    PRICE = 2
    CATEGORY = 3


@dataclass(frozen=True)
class Feature:
    name: str
    kind: Kind
    is_holiday: bool  # it may move demand a period early, and may close the shop
    first: int  # the period of the first line of `values`
    # A line per period, and a column per item or one for all. NaN is unknown.
    values: Floats
    labels: tuple[str, ...] = ()  # of a category's codes, of which 0 is a blank

    @property
    def history(self) -> Floats:
        return self.values[: 1 - self.first]

    def between(self, first: int, last: int) -> Floats:
        """Return a copy of the lines of these periods. `first` is not before the feature's own."""
        lines = np.full((last - first + 1, self.values.shape[1]), np.nan)
        known = self.values[first - self.first : last - self.first + 1]
        lines[: len(known)] = known
        return lines

    def with_items(self, keep: Mask) -> Self:
        return self if self.values.shape[1] == 1 else replace(self, values=self.values[:, keep])


def days_per_period(calendar: Calendar) -> float:
    return calendar.step * (365.25 / 12 if calendar.in_months else 1.0)


def farthest_period(calendar: Calendar) -> int:
    return max(round(_FARTHEST / days_per_period(calendar)), 1)
