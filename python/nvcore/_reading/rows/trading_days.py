"""Leave out the days that say nothing about demand."""

from __future__ import annotations

import numpy as np

from nvcore._reading import vocabulary
from nvcore._reading.arrays import first
from nvcore._reading.cells.labels import parse_flags
from nvcore._reading.columns.layout import Layout
from nvcore._reading.grid import Cells, Grid
from nvcore._reading.notes import Notes, counted, quoted
from nvcore._reading.options import Options, hint
from nvcore._reading.rows.records import Records

# A shop that usually sells this much in a day does not sell nothing by chance.
_BUSY_DAY = 20
_LONE_DATE_GAP = 300


def without_marked_closures(records: Records, grid: Grid, layout: Layout, notes: Notes) -> Records:
    """Drop the rows without sales that a column `open` or `closed` marks as closed."""
    for column in list(layout.unused):
        name = grid.names[column]
        if vocabulary.key(name) not in vocabulary.OPEN | vocabulary.CLOSED:
            continue
        cells = grid.cells(column)
        flags = parse_flags(Cells(cells.codes[records.row], cells.values), name, records.place)
        closed = flags == float(vocabulary.key(name) in vocabulary.CLOSED)
        closed &= np.nan_to_num(records.amount) == 0
        layout.unused.remove(column)
        if closed.any():
            notes.tell(
                f"Left out {counted(int(closed.sum()), 'record')} of closed days, going by the "
                f"column {quoted(name)}."
            )
            records = records.at(~closed)
    return records


def without_blanks(records: Records, notes: Notes) -> Records:
    for role in records.amounts:
        if len(records.amounts) > 1 and np.isnan(records.values[role]).all():
            notes.tell(f"The column of {role} is empty and was left out.")
            records = records.without(role)
    blank = np.logical_and.reduce([np.isnan(records.values[role]) for role in records.amounts])
    if not blank.any():
        return records
    notes.tell(
        f"Left out {counted(int(blank.sum()), 'day')} with no figure, first on "
        f"{records.describe(first(blank))}; a blank is not a zero."
    )
    return records.at(~blank)


def without_zero_days(records: Records, options: Options, notes: Notes) -> Records:
    """A day on which nothing at all sold may be a closed day, but only the user knows."""
    if options.zero_days == "keep" or not len(records):
        return records
    day = records.day - records.day.min()
    totals, counts = np.bincount(day, records.amount), np.bincount(day)
    idle = (totals == 0) & (counts > 0)
    if not idle.any():
        return records
    days = f"{counted(int(idle.sum()), 'day')} on which nothing sold"
    if options.zero_days == "closed":
        notes.tell(f"Left out {days}.")
        return records.at(~idle[day])
    if np.median(totals[counts > 0]) >= _BUSY_DAY:
        date = np.datetime64(int(records.day.min()) + first(idle), "D")
        notes.tell(
            f"Kept the zeros of {days}, first {date}; if the shop was closed, pass "
            f"{hint('zero_days', 'closed')}."
        )
    return records


def note_lone_date(records: Records, notes: Notes) -> None:
    """A mistyped year would move "tomorrow" for every item."""
    start = records.day.min()
    days = np.flatnonzero(np.bincount(records.day - start)) + start
    gaps = np.diff(days)
    if len(days) < 5 or np.median(gaps) > 31:
        return
    for end in (0, -1):
        if gaps[end] > _LONE_DATE_GAP:
            notes.assume(
                f"{records.describe(first(records.day == days[end]))} is {gaps[end]:,} days from "
                "any other date; check its year."
            )
