"""Infer sell-outs from when each item stopped selling while the others went on.

The other items' purchases are the clock, so a quiet afternoon or an early closing is no evidence.
An item takes a share of the purchases that depends on the time of day, the weekday and the season,
times a gamma factor for the day. Its silence after its last sale is then weighed against its
`StockHabits`. Sell-outs distort the shares and the clock, so all are fitted together, by EM.
"""

from typing import NamedTuple

import numpy as np

from nvcore._planning.calendar import WEEK, Ints
from nvcore._planning.histories import Mask
from nvcore._planning.lost_demand.neighbours import Neighbours, by_weekday
from nvcore._planning.lost_demand.stock_habits import StockHabits
from nvcore._planning.lost_demand.traffic import Traffic
from nvcore._support.arguments import Floats

_ROUNDS = 25
# In purchases: how firmly a share is held to that of the whole day, week or year.
_PRIOR_PURCHASES = 5.0
# The gamma shape of the change in an item's share between a day's earlier and later hours.
_STEADINESS = 20.0
_LONGEST_OUTAGE = 6  # in open days; an item that is gone for longer was not on offer
# A day without a sale is left alone unless stock on the shelf makes it rarer than this.
_TELLING_SILENCE = 0.01
_TINY = 1e-12


class Inferred(NamedTuple):
    """Each has a line per item and a column per open day."""

    chance: Floats  # that it sold out
    share_passed: Floats  # of the day's demand, by its last sale
    lost: Floats  # in units, if it did sell out


def infer(traffic: Traffic) -> Inferred:
    weekday = traffic.days % WEEK
    everyday = np.zeros_like(weekday)
    season = Neighbours(everyday, 7)
    near = [Neighbours(everyday, 3), Neighbours(weekday, 3)]
    habits = StockHabits(traffic.units, traffic.per_purchase, near)
    bought = traffic.own.sum(2)
    sold = bought > 0

    chance = np.zeros(bought.shape)
    factor = np.ones(bought.shape)
    shares = traffic.plain_shares()
    for _ in range(_ROUNDS):
        per_other = traffic.customers_per_purchase(shares, chance)
        before, after = traffic.before * per_other, traffic.after * per_other
        exposure = before + after * (1 - chance[..., None])
        shares = _shares(traffic.own.sum(1), np.einsum("ids,id->is", exposure, factor))
        earlier, later = (np.einsum("ids,is->id", each, shares) for each in (before, after))
        expected = earlier + later * (1 - chance)
        level = _level(bought, expected, weekday, season)
        shape = _gamma_shape(bought, level * expected)
        # Days that last till evening are those of low demand, which would bias the late shares.
        factor = level * (shape + bought) / (shape + level * expected)
        today = level * (shape + bought) / (shape + level * earlier)

        # The other purchases are a sample too: each was not this item with chance 1 / (1 + odds).
        odds = per_other * shares[:, None] * today[..., None]
        surprise = (traffic.after * np.log1p(odds)).sum(2)
        doubt = 1 / (shape + bought) + 1 / _STEADINESS
        silence = (1 + surprise * doubt) ** (-1 / doubt) + _TINY
        chance = np.where(
            sold, habits.update(chance, silence), _absent(chance * ~sold, silence, near)
        )
    chance *= sold | (_on_offer(sold, weekday) & (silence < _TELLING_SILENCE))
    return Inferred(
        chance, earlier / (earlier + later + _TINY), today * later * traffic.per_purchase
    )


def _shares(bought: Floats, customers: Floats) -> Floats:
    """Return each item's purchases per customer in each slot, and 0 after its latest ever."""

    def around(values: Floats) -> Floats:
        padded = np.pad(values, ((0, 0), (1, 1)))
        return padded[:, :-2] + values + padded[:, 2:]

    nearby = around(bought) / (around(customers) + _TINY) + _TINY
    shares = (bought + _PRIOR_PURCHASES) / (customers + _PRIOR_PURCHASES / nearby)
    return np.where(np.cumsum(bought[:, ::-1], 1)[:, ::-1] > 0, shares, 0)


def _level(bought: Floats, expected: Floats, weekday: Ints, season: Neighbours) -> Floats:
    """Return the factor on an item's shares for each day's weekday and season."""
    weekly = by_weekday(np.sum, bought, weekday) + _PRIOR_PURCHASES
    weekly /= by_weekday(np.sum, expected, weekday) + _PRIOR_PURCHASES
    level: Floats = weekly * (season.total(bought) + _PRIOR_PURCHASES)
    return level / (season.total(expected * weekly) + _PRIOR_PURCHASES)


def _gamma_shape(bought: Floats, expected: Floats) -> Floats:
    """Return the shape that explains each item's variance beyond Poisson's, by moments."""
    excess = ((bought - expected) ** 2 - bought).sum(1, keepdims=True)
    shape: Floats = 1 / np.clip(excess / ((expected**2).sum(1, keepdims=True) + _TINY), 0.01, 2)
    return shape


def _absent(chance: Floats, silence: Floats, near: list[Neighbours]) -> Floats:
    """Return the chance that a day without a sale had no stock, as days like it had none."""
    ones = np.ones((1, chance.shape[1]))
    prior = np.max([(each.total(chance) + 0.05) / (each.total(ones) + 1) for each in near], 0)
    absent: Floats = prior / (prior + (1 - prior) * silence)
    return absent


def _on_offer(sold: Mask, weekday: Ints) -> Mask:
    """An item is not on offer before its first sale, in a long gap, or on its weekdays off."""
    day = np.arange(sold.shape[1])
    last = np.maximum.accumulate(np.where(sold, day, -1), 1)
    following = np.minimum.accumulate(np.where(sold, day, len(day))[:, ::-1], 1)[:, ::-1]
    in_range = (last >= 0) & (following - last - 1 <= _LONGEST_OUTAGE)
    usually = by_weekday(np.sum, sold, weekday) > by_weekday(np.sum, in_range, weekday) / 2
    on_offer: Mask = in_range & usually
    return on_offer
