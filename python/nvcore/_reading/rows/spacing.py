"""Weekly tables in which a few dates are off their weekday."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from nvcore._reading.arrays import Ints, first, look_up
from nvcore._reading.notes import Notes, counted
from nvcore._reading.rows.records import Records

WEEK = 7
_FEWEST_DATES = 5
# A table is weekly if this share of its dates, or of the steps between them, say so.
_REGULAR = 0.7


def with_weekly_dates_aligned(records: Records, days: Ints, notes: Notes) -> Records:
    """Move a date that a holiday shifted, or that starts a part week, to the usual weekday.

    `days` are the distinct days. If an item would get two records in one week, nothing moves.
    """
    weekdays, steps = np.bincount(days % WEEK, minlength=WEEK), np.diff(days)
    if len(days) < _FEWEST_DATES or weekdays.max() == len(days):
        return records
    regular = max(weekdays.max() / len(days), (steps % WEEK == 0).mean()) >= _REGULAR
    if not regular or not WEEK - 1 <= np.median(steps) <= 2 * WEEK + 1:
        return records
    late = (days - weekdays.argmax()) % WEEK
    moved = days - late + WEEK * (late > WEEK // 2)
    # A part week at either end belongs to the week beyond its neighbour.
    moved[0] = min(moved[0], moved[1] - WEEK) if late[0] and steps[0] > 1 else moved[0]
    moved[-1] = max(moved[-1], moved[-2] + WEEK) if late[-1] and steps[-1] > 1 else moved[-1]
    table = np.zeros(days[-1] - days[0] + 1, np.int32)
    table[days - days[0]] = moved
    day = look_up(table, records.day - int(days[0]))
    if ((np.diff(day) == 0) & (np.diff(records.item) == 0)).any():
        return records
    position = first(day != records.day)
    notes.assume(
        f"The dates are weekly but for {counted(int((late > 0).sum()), 'date')}, moved to the "
        f"usual weekday: {records.describe(position)} counts as "
        f"{np.datetime64(int(day[position]), 'D')}."
    )
    return replace(records, day=day)
