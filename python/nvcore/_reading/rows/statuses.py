"""Rows that another column marks as void, cancelled, refunded or a return."""

from __future__ import annotations

import numpy as np

from nvcore._reading import vocabulary
from nvcore._reading.arrays import Floats, Ints, Mask, combined, first
from nvcore._reading.cells.dates import looks_like_date
from nvcore._reading.cells.labels import flag_of_text
from nvcore._reading.columns.conventions import (
    CANCELLED,
    KIND_COLUMNS,
    MARKER_FILLERS,
    NOT_SOLD,
    REFUNDED,
    RETURNS,
    STATUS_WORDS,
)
from nvcore._reading.notes import counted, quoted
from nvcore._reading.options import hint
from nvcore._reading.rows.records import Reading, Records

_MOST_STATUSES = 30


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
    return records


def _marks(column: int, records: Records, reading: Reading) -> tuple[Mask, Mask]:
    """Return the rows that a column shows to be undone, and those that it shows to be returns."""
    grid, layout = reading.grid, reading.layout
    name, none = grid.names[column], np.zeros(len(records), bool)
    subject = set(vocabulary.words(name)) - MARKER_FILLERS
    is_marker = bool(subject) and subject <= CANCELLED | REFUNDED | RETURNS | {"deleted"}
    if not is_marker and (grid.is_numeric(column) or len(grid.sample(column)) > _MOST_STATUSES):
        return none, none
    cells = grid.cells(column).at(records.rows)

    def says(words: frozenset[str]) -> Mask:
        # WooCommerce writes wc-cancelled.
        return cells.where(lambda text: vocabulary.key(text).removeprefix("wc") in words)

    if is_marker:  # in a daily table, "Returned" is a count, which may happen to be 0 or 1
        is_flag = all(flag_of_text(t) != -1 or looks_like_date(t) for t in cells.texts())
        if not is_flag or not (layout.is_itemised or records.may_repeat):
            return none, none
        marked = cells.where(lambda text: abs(flag_of_text(text)) == 1)
        return (none, marked) if subject <= RETURNS else (marked, none)
    if vocabulary.key(name) in KIND_COLUMNS:
        return says(CANCELLED), says(RETURNS | REFUNDED)
    if subject & (RETURNS | REFUNDED):
        return none, none  # a cancelled refund is a sale
    if not subject & STATUS_WORDS or subject & {"shipping", "delivery"}:
        return says(CANCELLED), none
    refunded = says(REFUNDED)
    # A refund can also be a second row, beside the one of its sale.
    can_tell = "receipt" in layout.extras and not layout.count
    second_rows = refunded & (_sales_on_line(records, reading, ~refunded) == 1) & can_tell
    not_sold = says(CANCELLED | NOT_SOLD | layout.export.not_sold)
    return not_sold | (refunded & ~second_rows), says(RETURNS) | second_rows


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
        f"void, cancelled or refunded, first on {records.describe(first(undone))}; to count "
        f"them, pass {hint('ignore', name)}."
    )
    reading.leave_out(records.amount[undone], "void, cancelled or refunded")
    # A zero keeps the day as one on which the shop traded.
    records = records.with_amount(np.where(undone, 0, records.amount))
    return records.at(np.isin(records.item, records.item[~undone]))
