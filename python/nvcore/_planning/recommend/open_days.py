"""The weekdays on which the shop, or one item, does not trade."""

from collections.abc import Callable

import numpy as np

from nvcore._planning.calendar import WEEK, Calendar, Ints
from nvcore._planning.histories import Histories, Mask
from nvcore._reading.arrays import blocks, distinct_days

# Weekdays are numbered as period % WEEK. Only this many of the latest records count, so that
# opening hours may change.
_RECENT = 13 * WEEK
# A weekday is closed if chance would leave it empty less often than this. Two weeks without a
# row show it for the shop; zeros, or one item of thousands, take three.
_LIKELY = 1e-2
_CERTAIN = 2e-4
# A weekday that traded in at most one week of so many, and not lately, was an exception.
_RARE = 6
_LAPSE_WEEKS = 4


def shop_closures(histories: Histories) -> Mask:
    """Return, for each weekday, whether the table never has a record, or never a sale, on it."""
    closed = np.zeros(WEEK, bool)
    if not histories.calendar.is_daily:
        return closed
    amount, empty, period = histories.amount, histories.is_empty_shelf, histories.period
    recent = distinct_days(period)[-_RECENT:] if len(period) else period
    for is_active, chance in (lambda x: ~empty[x], _LIKELY), (lambda x: amount[x] > 0, _CERTAIN):
        if (days := _latest_days(period, is_active, recent)[None]).size:
            closed |= _never_on(days, np.ones(days.shape, bool), chance)[0]
    return closed & ~closed.all()


def _latest_days(period: Ints, is_active: Callable[[Ints], Mask], recent: Ints) -> Ints:
    """Return in order the latest periods with an active row. `recent` are the latest with any."""
    days = np.empty(0, np.int64)
    for block in blocks(len(period)):
        # Once there are enough, older rows need no look.
        oldest = int(days[0]) if len(days) == _RECENT else int(period[block].min())
        rows = block.start + np.flatnonzero(period[block] >= oldest)
        if len(active := period[rows[is_active(rows)]]):
            days = np.union1d(days, distinct_days(active))[-_RECENT:]
        if np.array_equal(days, recent):
            break
    return days


def item_closures(histories: Histories, shop: Mask) -> Mask:
    """Return a line per item: the weekdays on which the shop is closed or never stocks it."""
    closed = np.tile(shop, (len(histories.items), 1))
    if histories.calendar.is_daily and len(histories.period):
        rows, exists = histories.latest(WEEK)
        # Most items have just had a record on every day that the shop opens.
        latest, lately = histories.period[rows], closed.copy()
        lately[np.arange(len(rows))[:, None], latest % WEEK] = True
        in_doubt = ~exists[:, 0] | (np.ptp(latest, axis=1) > 2 * WEEK) | ~lately.all(axis=1)
        rows, exists = histories.latest(_RECENT, in_doubt)
        closed[in_doubt] |= _never_on(histories.period[rows], exists, _CERTAIN)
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
    begins_week = (np.diff(back // WEEK, axis=1, append=0) != 0) & exists
    weeks_ago = np.cumsum(begins_week[:, ::-1], axis=1)[:, ::-1]
    before_first = (last - np.arange(WEEK)) % WEEK > back.max(axis=1, keepdims=True) % WEEK
    occurrences = weeks_ago[:, :1] + 1 - before_first

    line, column = np.nonzero(exists)
    cell = line, days[line, column] % WEEK
    records, missed = np.zeros_like(occurrences), occurrences.copy()
    np.add.at(records, cell, 1)
    np.minimum.at(missed, cell, weeks_ago[line, column])
    was_exception = (records <= np.maximum(occurrences / _RARE, 1)) & (missed >= _LAPSE_WEEKS)
    usual = (records > 0) & ~was_exception & (missed < _RECENT // WEEK)
    rate = (records * usual).sum(axis=1) / ((occurrences * usual).sum(axis=1) + 1)
    never: Mask = ~usual & ((1 - rate[:, None]) ** missed < chance)
    return never
