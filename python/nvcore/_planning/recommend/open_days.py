"""The weekdays on which the shop, or one item, does not trade."""

import numpy as np

from nvcore._planning.calendar import WEEK, Calendar, Ints
from nvcore._planning.histories import Histories, Mask

# Weekdays are numbered as period % WEEK. Only this many of the latest records count, so that
# opening hours may change.
_RECENT = 13 * WEEK
# A weekday is closed if chance would leave it empty less often than this. Two weeks without a
# row show it for the shop; zeros, or one item of thousands, take three.
_LIKELY = 1e-2
_CERTAIN = 2e-4


def shop_closures(histories: Histories) -> Mask:
    """Return, for each weekday, whether the table never has a record, or never a sale, on it."""
    closed = np.zeros(WEEK, bool)
    if not histories.calendar.is_daily:
        return closed
    period = histories.period
    for active, chance in ((period, _LIKELY), (period[histories.amount > 0], _CERTAIN)):
        days = -np.flatnonzero(np.bincount(-active))[None, :_RECENT][:, ::-1]
        if days.size:
            closed |= _never_on(days, np.ones(days.shape, bool), chance)[0]
    return closed & ~closed.all()


def item_closures(histories: Histories, shop: Mask) -> Mask:
    """Return a line per item: the weekdays on which the shop is closed or never stocks it."""
    closed = np.tile(shop, (len(histories.items), 1))
    if histories.calendar.is_daily and len(histories.period):
        rows, exists = histories.latest(_RECENT)
        closed |= _never_on(histories.period[rows], exists, _CERTAIN)
        closed[closed.all(axis=1)] = shop
    return closed


def coming_periods(closed: Mask, first: int, count: int) -> Ints:
    """Return a line per item: its first `count` open periods from `first` on."""
    week = first + np.arange(WEEK)
    closed = closed[:, week % WEEK]
    open_first = week[np.argsort(closed, axis=1, kind="stable")]
    weeks, within = np.divmod(np.arange(count), WEEK - closed.sum(axis=1, keepdims=True))
    periods: Ints = np.take_along_axis(open_first, within, axis=1) + WEEK * weeks
    return periods


def weekday_names(weekdays: Mask, calendar: Calendar) -> str:
    """Return, say, "Saturdays and Sundays"."""
    dates = sorted(calendar.dates(np.flatnonzero(weekdays)).tolist(), key=lambda d: d.weekday())
    *others, last = (f"{date:%A}s" for date in dates)
    return f"{', '.join(others)} and {last}" if others else last


def _never_on(days: Ints, exists: Mask, chance: float) -> Mask:
    """Each line of `days` rises, and those that exist are at its end."""
    last = days[:, -1:]
    back = np.where(exists, last - days, 0)
    # Weeks with no record at all, as in a holiday, are no evidence about any one weekday.
    weeks = 1 + ((np.diff(back // WEEK, axis=1) != 0) & exists[:, :-1]).sum(axis=1, keepdims=True)
    before_first = (last - np.arange(WEEK)) % WEEK > back.max(axis=1, keepdims=True) % WEEK
    occurrences = weeks - before_first
    weekday = np.where(exists, days % WEEK, -1)
    seen = np.stack([(weekday == day).any(axis=1) for day in range(WEEK)], axis=1)
    rate = exists.sum(axis=1) / ((occurrences * seen).sum(axis=1) + 1)
    never: Mask = ~seen & ((1 - rate[:, None]) ** occurrences < chance)
    return never
