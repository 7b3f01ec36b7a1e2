"""Rows that another column marks as void, cancelled, refunded or a return."""

from __future__ import annotations

from itertools import compress

import numpy as np

from nvcore._reading import vocabulary
from nvcore._reading.arrays import Floats, Ints, Mask, combined, first
from nvcore._reading.cells.dates import looks_like_date
from nvcore._reading.cells.labels import flag_of_text
from nvcore._reading.cells.numbers import loose_numbers
from nvcore._reading.columns.conventions import (
    CANCELLED,
    MARKER_FILLERS,
    NOT_SOLD,
    OTHER_STATUSES,
    REFUNDED,
    RETURNS,
    VOIDED_ITEM,
    counts_refunds,
    is_kind,
    is_status,
    saying,
)
from nvcore._reading.grid import Cells
from nvcore._reading.notes import counted, quoted
from nvcore._reading.options import hint
from nvcore._reading.rows.records import Reading, Records

_MOST_STATUSES = 30
_UNDONE = "void, cancelled or refunded"


def with_statuses_applied(records: Records, reading: Reading) -> Records:
    """A sale that was undone counts as none, and a return counts against its day."""
    for column in list(reading.layout.unused):
        undone, returned = _marks(column, records, reading)
        name = reading.grid.names[column]
        if returned.any() or undone.any():
            reading.layout.unused.remove(column)
        if (unsigned := returned & (records.amount > 0)).any():
            reading.notes.assume(
                f"Read {counted(int(unsigned.sum()), 'row')} as returns by the column "
                f"{quoted(name)}, first on {records.describe(first(unsigned))}; "
                f"otherwise pass {hint('ignore', name)}."
            )
            records = records.with_amount(np.where(unsigned, -records.amount, records.amount))
        if undone.any():
            records = _without_undone(records, undone, name, reading)
    return _less_refunded_units(_without_voided_items(records, reading), reading)


def _without_voided_items(records: Records, reading: Reading) -> Records:
    if records.labels is None or not reading.layout.is_itemised:
        return records
    voided = np.array([VOIDED_ITEM.search(label) is not None for label in records.labels])
    if not voided.any():
        return records
    reading.leave_out(records.amount[voided[records.item]], _UNDONE)
    return records.at(~voided[records.item])


def _less_refunded_units(records: Records, reading: Reading) -> Records:
    """An order's line can say in a column of its own how many of its units were refunded."""
    grid, layout = reading.grid, reading.layout
    if "receipt" not in layout.extras or "sales" not in layout.roles:
        return records
    if (RETURNS | {"net"}) & set(vocabulary.words(grid.names[layout.roles["sales"]])):
        return records  # they are already taken off
    for column in layout.unused:
        if counts_refunds(name := grid.names[column]):
            refunded = np.abs(np.nan_to_num(loose_numbers(grid, column)[records.row]))
            refunded = np.clip(np.nan_to_num(records.amount), 0, refunded)
            if refunded.any():
                layout.unused.remove(column)
                reading.leave_out(refunded, _UNDONE)
                reading.notes.tell(
                    f"Took off the units in the column {quoted(name)}; to count them, pass "
                    f"{hint('ignore', name)}."
                )
                return records.with_amount(records.amount - refunded)
    return records


def _marks(column: int, records: Records, reading: Reading) -> tuple[Mask, Mask]:
    """Return the rows that a column shows to be undone, and those that it shows to be returns."""
    grid = reading.grid
    name, none = grid.names[column], np.zeros(len(records), bool)
    subject = set(vocabulary.words(name)) - MARKER_FILLERS
    if subject and subject <= CANCELLED | REFUNDED | RETURNS | {"deleted"}:
        # In a daily table, "Returned" is a count, which may happen to be 0 or 1.
        if not (reading.layout.is_itemised or records.may_repeat):
            return none, none
        is_reason = "reason" in vocabulary.words(name) and subject <= CANCELLED
        marked = _ticked(grid.cells(column).at(records.rows), by_any_text=is_reason)
        return (none, marked) if subject <= RETURNS else (marked, none)
    if grid.is_numeric(column) or len(grid.sample(column)) > _MOST_STATUSES:
        return none, none
    cells = grid.cells(column).at(records.rows)
    if is_kind(name):
        return cells.where(saying(CANCELLED)), cells.where(saying(RETURNS | REFUNDED))
    if subject & (RETURNS | REFUNDED):
        return none, none  # a cancelled refund is a sale
    if not is_status(name) or subject & OTHER_STATUSES:
        return cells.where(saying(CANCELLED)), none
    return _marks_of_status(cells, records, reading)


def _ticked(cells: Cells, by_any_text: bool) -> Mask:
    """Mark the cells with a yes or a date, if the column holds only the likes of those."""
    texts = compress(cells.texts(), cells.used())  # without any repeated header
    if by_any_text or all(flag_of_text(text) != -1 or looks_like_date(text) for text in texts):
        return cells.where(lambda text: abs(flag_of_text(text)) == 1)
    return np.zeros(len(cells.codes), bool)


def _marks_of_status(cells: Cells, records: Records, reading: Reading) -> tuple[Mask, Mask]:
    layout = reading.layout
    refunded = cells.where(saying(REFUNDED, in_phrases=True))
    # A refund can also be a second row, beside the one of its sale.
    can_tell = "receipt" in layout.extras and not layout.count
    second_rows = refunded & (_sales_on_line(records, reading, ~refunded) == 1) & can_tell
    not_sold = cells.where(saying(CANCELLED | NOT_SOLD | layout.export.not_sold, in_phrases=True))
    return not_sold | (refunded & ~second_rows), cells.where(saying(RETURNS)) | second_rows


def _sales_on_line(records: Records, reading: Reading, marked: Mask) -> Floats:
    """Count, for each row, the marked sales that have its item and any receipt."""
    line: Ints = records.item
    if (receipt := reading.layout.extras.get("receipt")) is not None:
        line = combined(line, reading.codes(receipt, records))
    return np.asarray(np.bincount(line, marked & (records.amount > 0))[line], float)


def _without_undone(records: Records, undone: Mask, name: str, reading: Reading) -> Records:
    """A negative row stays where it is what undoes an unmarked sale."""
    undone = undone & ~((records.amount < 0) & (_sales_on_line(records, reading, undone) == 0))
    if not undone.any():
        return records
    reading.notes.tell(
        f"Left out {counted(int(undone.sum()), 'row')} that the column {quoted(name)} marks as "
        f"{_UNDONE}, first on {records.describe(first(undone))}; to count "
        f"them, pass {hint('ignore', name)}."
    )
    reading.leave_out(records.amount[undone], _UNDONE)
    # A zero keeps the day as one on which the shop traded.
    records = records.with_amount(np.where(undone, 0, records.amount))
    return records.at(np.isin(records.item, records.item[~undone]))
