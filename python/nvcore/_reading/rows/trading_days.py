"""Leave out the days that say nothing about demand."""

from __future__ import annotations

import numpy as np

from nvcore._reading import vocabulary
from nvcore._reading.arrays import Ints, Mask, first, has_blanks, tally
from nvcore._reading.cells.labels import parse_flags
from nvcore._reading.notes import Notes, counted, quoted
from nvcore._reading.options import hint
from nvcore._reading.rows.records import Reading, Records

# A shop that usually sells this much in a day does not sell nothing by chance.
_BUSY_DAY = 20
_LONE_DATE_GAP = 300
_FEWEST_BLANKS = 3


def without_marked_closures(records: Records, reading: Reading) -> Records:
    """Drop the rows without sales that a column `open` or `closed` marks as closed."""
    grid, layout, notes = reading.grid, reading.layout, reading.notes
    for column in list(layout.unused):
        name = grid.names[column]
        if vocabulary.key(name) not in vocabulary.OPEN | vocabulary.CLOSED:
            continue
        flags = parse_flags(grid.cells(column).at(records.rows), name, records.place)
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


def without_blanks(records: Records, reading: Reading) -> Records:
    notes = reading.notes
    for role in records.amounts:
        if len(records.amounts) > 1 and np.isnan(records.values[role]).all():
            notes.tell(f"The column of {role} is empty and was left out.")
            records = records.without(role)
    if not has_blanks(records.amount):
        return records
    blank = np.logical_and.reduce([np.isnan(records.values[role]) for role in records.amounts])
    if not blank.any():
        return records
    text = (
        f"Left out {counted(int(blank.sum()), 'day')} with no figure, first on "
        f"{records.describe(first(blank))}; a blank is not a zero."
    )
    is_wide = reading.layout.item_columns or reading.layout.day_columns
    if is_wide and reading.options.absent is None and _blanks_may_be_zeros(records, blank):
        notes.assume(f"{text} If it means that none sold, pass {hint('absent', 'zero')}.")
    else:
        notes.tell(text)
    return records.at(~blank)


def _blanks_may_be_zeros(records: Records, blank: Mask) -> bool:
    """A table that never writes a zero leaves an item blank on days when others sold."""
    beside_figures = np.isin(records.day[blank], records.day[~blank])
    return beside_figures.sum() >= _FEWEST_BLANKS and not (records.amount == 0).any()


def without_zero_days(records: Records, days: Ints, reading: Reading) -> Records:
    """A day on which nothing at all sold may be a closed day, but only the user knows."""
    choice, start = reading.options.zero_days, int(days[0])
    if choice == "keep" or _all_have_a_sale(records, days):
        return records
    totals = tally(records.day, int(days[-1]) - start + 1, records.amount, start)[days - start]
    idle = days[totals == 0]
    count = f"{counted(len(idle), 'day')} on which nothing sold"
    if len(idle) and choice == "closed":
        reading.notes.tell(f"Left out {count}.")
        return records.at(~np.isin(records.day, idle))
    if len(idle) and np.median(totals) >= _BUSY_DAY:
        reading.notes.tell(
            f"Kept the zeros of {count}, first {np.datetime64(int(idle[0]), 'D')}; if the shop was "
            f"closed, pass {hint('zero_days', 'closed')}."
        )
    return records


def _all_have_a_sale(records: Records, days: Ints) -> bool:
    """In a large table, the first few items usually show this for every day."""
    head = slice(100 * len(days))
    return len(np.unique(records.day[head][records.amount[head] != 0])) == len(days)


def note_lone_date(records: Records, days: Ints, notes: Notes) -> None:
    """A mistyped year would move "tomorrow" for every item."""
    gaps = np.diff(days)
    if len(days) < 5 or np.median(gaps) > 31:
        return
    for end in (0, -1):
        if gaps[end] > _LONE_DATE_GAP:
            notes.assume(
                f"{records.describe(first(records.day == days[end]))} is {gaps[end]:,} days from "
                "any other date; check its year."
            )
