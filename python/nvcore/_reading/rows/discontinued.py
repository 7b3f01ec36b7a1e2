"""Items that are no longer sold, or are out of season."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from nvcore._reading.arrays import Ints, Mask, blocks
from nvcore._reading.options import AMOUNTS

# An item has stopped when the shop has traded for this long without selling it...
_FEWEST_DAYS = 28
_FEWEST_PERIODS = 8
# ...and its old rate would have brought this many periods with a sale.
_MISSED_SALES = 7
# That rate is of its latest periods with a sale, and is marked down where they are few.
_RATE_FROM = 20
_ADDED_IDLE_PERIODS = 7


def find_discontinued(bounds: Ints, day: Ints, values: dict[str, NDArray[Any]]) -> Mask:
    """Take the arrays of `Sales`. A period with nothing on the shelf does not count as unsold."""
    stopped = np.zeros(len(bounds) - 1, bool)
    sold = np.logical_or.reduce([values[role] > 0 for role in AMOUNTS if role in values])
    last_day = day[bounds[1:] - 1].max()
    latest = np.maximum(bounds[1:, None] - np.arange(1, _FEWEST_PERIODS + 1), bounds[:-1, None])
    quiet = ~(sold[latest] & (day[latest] > last_day - _FEWEST_DAYS)).any(axis=1)
    if not quiet.any() or not sold.any():
        return stopped
    trading = np.unique(np.concatenate([np.unique(day[b][sold[b]]) for b in blocks(len(day))]))
    for item in np.flatnonzero(quiet):
        own = slice(bounds[item], bounds[item + 1])
        sales = day[own][sold[own]][-_RATE_FROM:]
        if not len(sales) or trading[-1] - sales[-1] < _FEWEST_DAYS:
            continue
        periods = np.searchsorted(trading, sales)
        silence = (
            len(trading) - 1 - periods[-1] - _unstocked(values, own)[day[own] > sales[-1]].sum()
        )
        rate = len(periods) / (periods[-1] - periods[0] + 1 + _ADDED_IDLE_PERIODS)
        stopped[item] = silence >= _FEWEST_PERIODS and silence * rate >= _MISSED_SALES
    return stopped


def _unstocked(values: dict[str, NDArray[Any]], rows: slice) -> Mask:
    """Of rows without a sale, mark those that had nothing to sell."""
    for role in ("stock", "leftover"):
        if role in values:
            return np.asarray(values[role][rows] == 0)
    return (
        values["sold_out"][rows] if "sold_out" in values else np.zeros(rows.stop - rows.start, bool)
    )
