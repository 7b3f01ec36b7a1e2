"""The coming holidays on which the shop, or one item, has never sold."""

from collections.abc import Sequence

import numpy as np

from nvcore._planning.calendar import WEEK
from nvcore._planning.features.feature import Feature, Kind
from nvcore._planning.histories import Histories, Mask

# A kind of day is closed if chance alone would have left all of them without a sale less often.
_CHANCE = 0.02


def closed_holidays(features: Sequence[Feature], histories: Histories, last: int) -> Mask:
    """Return a line per period from 1 to `last`, and a column per item."""
    closed = np.zeros((last, len(histories.items)), bool)
    coming = [
        (feature, lines)
        for feature in features
        if feature.is_holiday and ((lines := feature.between(1, last)) > 0).any()
    ]
    if not coming or not histories.calendar.is_daily or not len(histories.period):
        return closed
    first = int(histories.period.min())
    sold = np.zeros((1 - first, len(histories.items)), bool)
    item = np.arange(len(histories.items)).repeat(histories.lengths)
    sold[histories.period - first, item] = histories.amount > 0
    for feature, lines in coming:
        past = feature.between(first, 0)
        # Of any holiday it takes two to tell, since one may have been Christmas.
        least = 2 if feature.kind is Kind.FLAG else 1
        for value in np.unique(lines[lines > 0]):
            on = past == value
            never = _never_sold(sold, on, least)
            # The shop's record is the surer one for an item that sells seldom, or is new.
            never |= _never_sold(sold.max(1, keepdims=True), on.max(1, keepdims=True), least)
            closed |= (lines == value) & never
    return closed


def _never_sold(sold: Mask, on: Mask, least: int) -> Mask:
    """Both have a line per day. A column counts from its first sale."""
    begun = np.logical_or.accumulate(sold, axis=0)
    chance, count = np.ones(sold.shape[1]), np.zeros(sold.shape[1])
    for weekday in range(WEEK):
        days = slice(weekday, None, WEEK)
        special, ordinary = begun[days] & on[days], begun[days] & ~on[days]
        idle = ((ordinary & ~sold[days]).sum(axis=0) + 0.5) / (ordinary.sum(axis=0) + 1)
        chance *= idle ** special.sum(axis=0)
        count += special.sum(axis=0) * (idle < 0.5)
    return np.asarray(~(sold & on).any(axis=0) & (count >= least) & (chance < _CHANCE))
