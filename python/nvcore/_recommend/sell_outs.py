"""Where sell-outs hide the quantile of demand that is best to stock.

The quantile is not identified when the Kaplan-Meier estimate of demand ends, at a sell-out, before
it reaches the critical ratio. All that the history then says is that the order should be higher.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import bdtrc

from nvcore._arguments import Floats
from nvcore._planning.calendar import WEEK
from nvcore._planning.histories import Histories, Mask

# In records. Older sell-outs were at another level of demand, and a rise shows first in the latest.
_RECENT = 8 * WEEK
_LATEST = 2 * WEEK
# One weekday has few records, so by itself it must have sold out more often than luck explains.
_LUCK = 0.02


class HiddenAbove(NamedTuple):
    """The stock above which the quantile lies hidden, or NaN where it is identified."""

    overall: Floats  # by item
    by_weekday: Floats  # by item and period % season


def hidden_quantiles(histories: Histories, critical_ratio: float) -> HiddenAbove:
    items, season = len(histories.items), histories.calendar.season
    by_weekday = np.full((items, season), np.nan)
    if not histories.censored.any():
        return HiddenAbove(np.full(items, np.nan), by_weekday)

    rows, exists = histories.latest(_RECENT)
    order = np.lexsort((histories.censored[rows], histories.amount[rows]), axis=1)
    rows, exists = np.take_along_axis(rows, order, 1), np.take_along_axis(exists, order, 1)
    sales, sold_out = histories.amount[rows], histories.censored[rows]
    weekday = histories.period[rows] % season

    def hidden_above(sample: Mask) -> Floats:
        at_risk = np.cumsum(sample[:, ::-1], axis=1)[:, ::-1]
        unseen = np.prod(1 - (sample & ~sold_out) / np.maximum(at_risk, 1), axis=1)
        hidden = sample.any(axis=1) & (unseen > (1 - critical_ratio) * (1 + 1e-9))
        return np.where(hidden, np.max(sales * sample, axis=1), np.nan)

    def beyond_luck(sample: Mask) -> Mask:
        size, count = sample.sum(axis=1), (sample & sold_out).sum(axis=1)
        return np.asarray(bdtrc(count - 1, size, 1 - critical_ratio) < _LUCK)

    recent = hidden_above(exists)
    for day in range(season):
        sample = exists & (weekday == day)
        own = np.where(beyond_luck(sample) | ~np.isnan(recent), hidden_above(sample), np.nan)
        by_weekday[:, day] = np.where(sample.any(axis=1), own, recent)
    # Two weeks at a well-chosen stock often sell out a little too much, which proves nothing.
    sample = exists & (rows >= histories.bounds[1:, None] - _LATEST)
    latest = np.where(beyond_luck(sample), hidden_above(sample), np.nan)
    return HiddenAbove(np.fmin(recent, latest), by_weekday)
