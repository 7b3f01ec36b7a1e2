"""The periods of a pandas Series or frame whose index holds dates."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nvcore._support.arguments import Floats
from nvcore._support.warn import warn_user

_DAY = 86_400
_ISO_DATE = r"\d{4}-\d\d-\d\d"


@dataclass(frozen=True)
class Periods:
    rows: NDArray[np.intp] | slice  # in order of date
    gaps: Floats  # the periods to skip before each of those rows; empty if there are none

    def is_plain(self) -> bool:
        """Whether each row is simply the next period."""
        in_order = isinstance(self.rows, slice) or np.all(np.diff(self.rows) == 1)
        return bool(in_order and not self.gaps.any())

    def in_given_order(self, by_date: Floats) -> Floats:
        return by_date if isinstance(self.rows, slice) else by_date[np.argsort(self.rows)]


def periods_of(name: str, values: object, policy: object) -> Periods:
    """Return the order of the rows and, for a policy with a `season`, the dates that they lack."""
    dates = _dates(getattr(values, "index", None))
    if dates is None:
        return Periods(slice(None), np.empty(0))
    rows = np.argsort(dates, kind="stable")
    if np.isnat(dates).any() or not np.diff(dates[rows]).all():
        warn_user(f"{name} has repeated or blank dates, so each row is taken for the next period")
        return Periods(slice(None), np.empty(0))
    season = getattr(policy, "season", None)
    if not isinstance(season, int) or season == 1:
        return Periods(rows, np.empty(0))
    return Periods(rows, _gaps(name, *_numbered(dates[rows]), season))


def _dates(index: Any) -> NDArray[np.datetime64] | None:
    kind = getattr(index, "inferred_type", None)
    is_dated = kind in ("datetime64", "datetime", "date", "period") or (
        kind == "string" and index.str.fullmatch(_ISO_DATE).all()
    )
    if not is_dated or len(index) < 2:
        return None
    import pandas as pd

    times = index.to_timestamp() if kind == "period" else pd.to_datetime(index, errors="coerce")
    # By the local clock, so that a day is a day when summer time begins.
    dates: NDArray[np.datetime64] = times.tz_localize(None).to_numpy().astype("datetime64[s]")
    return dates


def _numbered(dates: NDArray[np.datetime64]) -> tuple[NDArray[np.int64], list[int]]:
    """Return each date's period, and the calendar's cycles in those periods, shortest first."""
    days, months = dates.astype("datetime64[D]"), dates.astype("datetime64[M]")
    if np.diff(months).all() and (np.diff(days).astype(np.int64) % 7).any():
        ticks, cycles = months.astype(np.int64), [12]
    elif np.diff(days).all():  # one row a day, at whatever time
        ticks, cycles = days.astype(np.int64), [7, 364, 365]
    else:
        ticks, cycles = dates.astype(np.int64), [_DAY, 7 * _DAY]
    step = int(np.gcd.reduce(np.diff(ticks)))
    return (ticks - ticks[0]) // step, [c // step for c in cycles if c % step == 0 and c > step]


def _gaps(name: str, periods: NDArray[np.int64], cycles: list[int], season: int) -> Floats:
    if periods[-1] == len(periods) - 1:
        return np.empty(0)
    if any(season % cycle == 0 for cycle in cycles):
        return np.diff(periods, prepend=-1) - 1.0
    # A season may count open periods only, as 6 does for a shop that is shut on Sundays.
    for cycle in cycles:
        open_slots, slot = np.unique(periods % cycle, return_inverse=True)
        if periods[-1] >= cycle and season % len(open_slots) == 0:
            return np.diff(periods // cycle * len(open_slots) + slot, prepend=-1) - 1.0
    warn_user(
        f"{name} lacks some dates, and season={season} fits neither the calendar nor the days "
        "that it has, so each row is taken for the next period: call skip() for missing ones"
    )
    return np.empty(0)
