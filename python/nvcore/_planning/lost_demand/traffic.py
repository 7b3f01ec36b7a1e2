"""A till log as counts of purchases by item, day and time of day."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from nvcore._planning.calendar import WEEK, Ints
from nvcore._planning.histories import Mask
from nvcore._planning.lost_demand.neighbours import by_weekday
from nvcore._support.arguments import Floats

# The day is cut into slots of equal trade, which suits any opening hours.
_SLOTS = 24
# An item needs this many purchases, on the days when it sells and in all, for silence to tell.
_FEWEST_A_DAY = 2.0
_FEWEST_IN_ALL = 20
# The least share of the trade that is taken to be still on sale.
_LEAST_ON_SALE = 0.02
# An item that leaves the menu at a set time misses one purchase, on average, between its last sale
# and that time. Sell-outs scatter more widely, which a few weeks are enough to show.
_MOST_MISSED = 2.0
_FEWEST_WEEKS = 4


@dataclass(frozen=True)
class Traffic:
    """Arrays are indexed by judged item, open day and slot, as far as they go.

    A purchase is all that was rung up of one item at one moment.
    """

    items: Ints  # those that sell enough to be judged
    days: Ints
    units: Floats
    per_purchase: Floats  # an item's mean units, as a column
    own: Floats  # the item's purchases
    before: Floats  # the other items' purchases, up to this item's last
    after: Floats  # and after it, for as long as it is on the menu
    everything: Ints  # by day and slot
    rest: Floats  # by slot: the share of the purchases that went to items not judged

    @classmethod
    def of(cls, item: Ints, day: Ints, hour: Floats, units: Floats) -> Self:
        """The arguments describe one shop's sales, a line each."""
        days, day = np.unique(day, return_inverse=True)
        hours, moment = np.unique(hour, return_inverse=True)
        keys = (item * len(days) + day) * len(hours) + moment
        _, first, purchase = np.unique(keys, return_index=True, return_inverse=True)
        item, day, moment = item[first], day[first], moment[first]
        units = np.asarray(np.bincount(purchase, units), np.float64)
        is_last = np.append((item[1:] != item[:-1]) | (day[1:] != day[:-1]), True)
        count, selling_days = np.bincount(item), np.bincount(item, is_last)
        is_judged = (count >= _FEWEST_A_DAY * selling_days) & (count >= _FEWEST_IN_ALL)

        edges = np.unique(np.quantile(moment, np.arange(_SLOTS) / _SLOTS, method="lower"))
        slot = np.searchsorted(edges, moment, "right") - 1
        shape, judged = (int(is_judged.sum()), len(days)), is_judged[item]
        cell = (np.cumsum(is_judged) - 1)[item[judged]], day[judged]
        own, sales, last = np.zeros((*shape, len(edges))), np.zeros(shape), np.full(shape, -1)
        np.add.at(own, (*cell, slot[judged]), 1)
        np.add.at(sales, cell, units[judged])
        np.maximum.at(last, cell, moment[judged])

        timeline = _Timeline(np.sort(day * len(hours) + moment), np.arange(len(days)) * len(hours))
        bounds = timeline.up_to(np.append(edges, len(hours))[:, None] - 1).T
        before, after = _around_the_last_sale(timeline, bounds, own, last, days % WEEK)
        everything = bounds[:, 1:] - bounds[:, :-1]
        per_purchase = (sales.sum(1) / count[is_judged])[:, None]
        rest = 1 - own.sum((0, 1)) / everything.sum(0)
        items = np.flatnonzero(is_judged)
        return cls(items, days, sales, per_purchase, own, before, after, everything, rest)

    def plain_shares(self) -> Floats:
        """Return each item's share of each slot's purchases, as if nothing sold out."""
        shares: Floats = self.own.sum(1) / self.everything.sum(0)
        return shares

    def customers_per_purchase(self, shares: Floats, chance: Floats) -> Floats:
        """Return how much trade each purchase of another item stands for, given the sell-outs."""
        in_stock = self.own + self.before + self.after * (1 - chance[..., None])
        on_sale = shares[:, None] * in_stock / np.maximum(self.everything, 1)
        others = on_sale.sum(0) + self.rest - on_sale
        per_purchase: Floats = (shares.sum(0) + self.rest) / np.maximum(others, _LEAST_ON_SALE)
        return per_purchase


class _Timeline(NamedTuple):
    """All the purchases in order. A moment is the rank of a time of day."""

    purchases: Ints  # each is its day's midnight plus its moment
    midnights: Ints

    def up_to(self, moments: Ints) -> Ints:
        """Count the purchases up to a moment of each day, those of earlier days included."""
        return np.searchsorted(self.purchases, self.midnights + moments, "right")


def _around_the_last_sale(
    timeline: _Timeline, bounds: Ints, own: Floats, last: Ints, weekday: Ints
) -> tuple[Floats, Floats]:
    """Return `Traffic.before` and `after`. `bounds` are the timeline's counts between slots."""
    stop, usual_end = timeline.up_to(last), timeline.up_to(_latest(last, weekday))
    by_menu = _ends_by_menu(own.sum(2), stop - bounds[:, 0], usual_end - stop, weekday)
    end = np.where(by_menu, usual_end, bounds[:, -1])
    before = np.diff(np.minimum(bounds, stop[..., None])).astype(np.float64) - own
    return before, np.diff(np.clip(bounds, stop[..., None], end[..., None])).astype(np.float64)


def _latest(last: Ints, weekday: Ints) -> Ints:
    """Return an item's latest sale on each day's weekday, but no earlier than on the next earliest.

    An early end on one weekday alone is more likely a busy day's sell-out than a menu.
    """
    latest = by_weekday(np.max, last, weekday)
    ends = latest[:, np.unique(weekday, return_index=True)[1]]
    ends = np.sort(np.where(ends < 0, ends.max(1, keepdims=True), ends), 1)
    floored: Ints = np.maximum(latest, ends[:, :2].max(1, keepdims=True))
    return floored


def _ends_by_menu(bought: Floats, before: Ints, missed: Ints, weekday: Ints) -> Mask:
    """Whether an item stops at much the same time on each such weekday, whatever it has sold."""
    sold = bought > 0
    days, own, passed, gap = (
        by_weekday(np.sum, each * sold, weekday) for each in (sold, bought, before, missed)
    )
    by_menu: Mask = (days >= _FEWEST_WEEKS) & (gap * own < _MOST_MISSED * days * passed)
    return by_menu
