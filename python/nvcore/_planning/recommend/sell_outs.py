"""Where sell-outs hide the quantile of demand that is best to stock.

The quantile is not identified when the Kaplan-Meier estimate of demand ends, at a sell-out, before
it reaches the critical ratio. All that the history then says is that the order should be higher.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import bdtrc

from nvcore._planning.calendar import WEEK, Ints
from nvcore._planning.histories import Histories, Mask
from nvcore._support.arguments import Floats

# In records. Older sell-outs were at another level of demand, and a change shows first in the
# latest.
_RECENT = 8 * WEEK
_LATEST = 2 * WEEK
# A well-chosen stock often sells out a little too much in a small sample, which proves nothing.
_LUCK = 0.02
_ITEMS_AT_ONCE = 2048


class HiddenAbove(NamedTuple):
    """The stock above which the quantile lies hidden, or NaN where it is identified."""

    overall: Floats  # by item
    by_weekday: Floats  # by item and period % season


def hidden_quantiles(histories: Histories, critical_ratio: Floats) -> HiddenAbove:
    items, season = len(histories.items), histories.calendar.season
    found = HiddenAbove(np.full(items, np.nan), np.full((items, season), np.nan))
    if not histories.censored.any():
        return found
    for first in range(0, items, _ITEMS_AT_ONCE):
        some = np.arange(first, min(first + _ITEMS_AT_ONCE, items))
        # Most items sell out too seldom to need the sorting.
        some = some[_Records(histories, some, 1 - critical_ratio[some]).often_sell_out()]
        if len(some):
            records = _Records(histories, some, 1 - critical_ratio[some], by_sales=True)
            found.overall[some], found.by_weekday[some] = _hidden_above(records, season)
    return found


def _hidden_above(records: "_Records", season: int) -> HiddenAbove:
    by_weekday = np.full((len(records.recent), season), np.nan)
    recent, latest = records.recent, records.latest
    hidden = records.hide_quantile(recent)
    hidden_lately = records.hide_quantile(latest) & records.beyond_luck(latest)
    for day in range(season):
        same = recent & (records.weekday == day)
        same |= recent & ~same.any(axis=1, keepdims=True)  # a weekday not yet seen is like any
        own = records.hide_quantile(same) & (hidden | records.beyond_luck(same))
        # Once it has stopped selling out, demand has fallen and there is no stock to exceed.
        by_weekday[own, day] = records.highest_sell_out(same & latest)[own]
    overall = np.select(
        [hidden_lately, hidden], [records.highest_sell_out(s) for s in (latest, recent)], np.nan
    )
    return HiddenAbove(overall, by_weekday)


class _Records:
    """A line per item: its recent records. A sample is a mask over them."""

    def __init__(
        self, histories: Histories, items: Ints, tail: Floats, by_sales: bool = False
    ) -> None:
        rows, exists = histories.latest(_RECENT, items)
        if by_sales:
            order = np.lexsort((histories.censored[rows], histories.amount[rows]), axis=1)
            rows, exists = np.take_along_axis(rows, order, 1), np.take_along_axis(exists, order, 1)
        self.recent: Mask = exists
        self.latest: Mask = exists & (rows >= histories.bounds[items + 1, None] - _LATEST)
        self._season = histories.calendar.season
        self.weekday = histories.period[rows] % self._season
        self._sales, self._sold_out = histories.amount[rows], histories.censored[rows]
        self._tail = tail

    def often_sell_out(self) -> Mask:
        """What the estimate leaves unseen is at most the share of the sample that sold out."""
        often = (self.recent & self._sold_out).sum(axis=1) > self._tail * self.recent.sum(axis=1)
        for day in range(self._season):
            often |= self.beyond_luck(self.recent & (self.weekday == day))
        return np.asarray(often | self.beyond_luck(self.latest))

    def hide_quantile(self, sample: Mask) -> Mask:
        """The records must be in order of sales."""
        at_risk = np.cumsum(sample[:, ::-1], axis=1)[:, ::-1]
        unseen = np.prod(1 - (sample & ~self._sold_out) / np.maximum(at_risk, 1), axis=1)
        # The margin lets an estimate that just reaches the ratio survive rounding.
        return np.asarray(unseen > self._tail * (1 + 1e-9))

    def beyond_luck(self, sample: Mask) -> Mask:
        sell_outs = (sample & self._sold_out).sum(axis=1)
        return np.asarray(bdtrc(sell_outs - 1, sample.sum(axis=1), self._tail) < _LUCK)

    def highest_sell_out(self, sample: Mask) -> Floats:
        highest: Floats = np.fmax.reduce(np.where(sample & self._sold_out, self._sales, np.nan), 1)
        return highest
