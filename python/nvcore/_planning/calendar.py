"""A table's dates as numbered periods."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from nvcore._reading.cells.periods import DAY, MONTH

Ints = NDArray[np.int64]
Dates = NDArray[np.datetime64]

WEEK = 7
_SHORTEST_MONTH = 28
_FIRST_WEEKDAY = 3  # 1970 began on a Thursday


@dataclass(frozen=True)
class Calendar:
    """Period 0 is the table's last date, so its history is at or below 0."""

    last: np.datetime64
    step: int = 1
    in_months: bool = False  # the step counts months rather than days

    @classmethod
    def of(cls, dates: Dates) -> Self:
        """Periods are days, unless the dates are whole weeks or months apart."""
        first, last = dates.min(), dates.max()
        days = np.flatnonzero(np.bincount((dates - first).view(np.int64)))
        month_starts = (first + days == (first + days).astype("datetime64[M]")).all()
        if len(days) < (2 if month_starts else 3):
            return cls(last)
        if (step := int(np.gcd.reduce(days))) % WEEK == 0 and not month_starts:
            return cls(last, step)
        # The median allows for a date that was booked a few days late.
        months = np.diff(_months(first + days))
        if months.min() > 0 and np.median(np.diff(days)) >= _SHORTEST_MONTH:
            return cls(last, int(np.gcd.reduce(months)), in_months=True)
        return cls(last)

    @property
    def is_daily(self) -> bool:
        return self.step == 1 and not self.in_months

    @property
    def season(self) -> int:
        return WEEK if self.is_daily else 1

    @property
    def unit(self) -> str:
        """What to call a period."""
        if self.in_months:
            return "month" if self.step == 1 else f"{self.step}-month period"
        return {1: "day", WEEK: "week"}.get(self.step, f"{self.step // WEEK}-week period")

    def weekday(self, period: int) -> int:
        """Return the weekday of a period's date, with Monday as 0."""
        return int(weekdays(self.dates(np.array([period])))[0])

    def periods(self, dates: Dates) -> Ints:
        if self.in_months:
            return (_months(dates) - _months(np.array([self.last]))) // self.step
        days: Ints = (dates.astype("datetime64[D]") - self.last).view(np.int64)
        return days // self.step

    def dates(self, periods: Ints) -> Dates:
        if not self.in_months:
            return self.last + periods * self.step * DAY
        month = self.last.astype("datetime64[M]")
        months = month + periods * self.step * MONTH
        ends: Dates = (months + MONTH).astype("datetime64[D]") - DAY
        if (self.last + DAY).astype("datetime64[M]") != month:
            return ends
        same_day: Dates = months.astype("datetime64[D]") + (self.last - month)
        return np.minimum(same_day, ends)

    def timestamps(self, periods: Ints) -> Dates:
        """Return dates of the type that sales tables have."""
        return self.dates(periods).astype("datetime64[ns]")


def weekdays(dates: Dates) -> Ints:
    """Monday is 0."""
    return (dates.astype("datetime64[D]").view(np.int64) + _FIRST_WEEKDAY) % WEEK


def _months(dates: Dates) -> Ints:
    return dates.astype("datetime64[M]").view(np.int64)
