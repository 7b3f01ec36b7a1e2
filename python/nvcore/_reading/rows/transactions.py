"""Bring records to one per item and day: repeated rows, returns and till logs."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from nvcore._reading import vocabulary
from nvcore._reading.arrays import Floats, Ints, Mask, changes, combined, count_where, first, varies
from nvcore._reading.columns.choose_items import may_name_items
from nvcore._reading.columns.evidence import COLUMNS_EXAMINED, ENOUGH_ROWS, Column, Rows
from nvcore._reading.notes import Notes, counted, quoted
from nvcore._reading.options import hint
from nvcore._reading.rows.records import LOG_SHARE, Reading, Records

# When this share of the repeated days repeat one figure, the rows may be pasted twice.
_COPY_SHARE = 0.8


def one_per_day(records: Records, reading: Reading) -> tuple[Records, bool]:
    """Return the records with each item and day once, and whether they were a till log."""
    options, layout = reading.options, reading.layout
    summing = options.duplicates in (None, "sum")
    is_log = summing and ("receipt" in layout.extras or layout.count == "rows")
    returns_expected: Mask | bool = is_log or options.returns is not None
    records = _with_sales_positive(records, reading.notes)
    if options.returns == "ignore":
        gross = {role: np.maximum(records.values[role], 0) for role in records.amounts}
        records = records.with_values(**gross)
    starts = np.flatnonzero(changes(records.item, records.day)) if records.may_repeat else None
    if starts is not None and len(starts) < len(records):
        sizes = np.diff(starts, append=len(records))
        if options.duplicates is None:
            _check_repeats(records, starts, sizes, reading)
        is_log = summing and (is_log or layout.is_itemised or _repeats_like_a_log(records, sizes))
        returns_expected = (sizes > 1) | is_log | returns_expected
        if summing:
            records = _summed(records, starts, reading)
        else:
            kept = starts if options.duplicates == "first" else starts + sizes - 1
            reading.leave_out(np.delete(records.amount, kept), "on duplicate rows")
            records = records.at(kept)
    return _without_negative_days(records, returns_expected, reading.notes), is_log


def _with_sales_positive(records: Records, notes: Notes) -> Records:
    """A list of stock movements writes a sale as a negative number."""
    negative = count_where(lambda units: units < 0, records.amount)
    if negative < ENOUGH_ROWS or negative <= np.count_nonzero(positive := records.amount > 0):
        return records
    if positive.any():
        raise ValueError(
            f"most quantities are negative, as in a list of stock movements, but "
            f"{records.describe(first(positive))} is not. Export the sales alone."
        )
    notes.assume("All quantities are negative, as stock going out is, and were read as sales.")
    return records.with_amount(np.abs(records.amount))


def _repeats_like_a_log(records: Records, sizes: Ints) -> bool:
    return bool((sizes > 1).mean() >= LOG_SHARE or (records.amount < 0).any())


def _check_repeats(records: Records, starts: Ints, sizes: Ints, reading: Reading) -> None:
    """Rows of one item and day are added up, unless they may be something other than sales."""
    _refuse_mixed_series(records, starts, reading)
    _refuse_different_stock(records, starts, sizes)
    added = (
        f"Added up the rows of {counted(int((sizes > 1).sum()), 'day')} on which an item has "
        f"several, first on {records.describe(starts[first(sizes > 1)])}"
    )
    if reading.layout.is_itemised or reading.layout.count:
        return reading.notes.tell(f"{added}.")
    _refuse_copies(records, starts, sizes)
    corrections = (sizes > 1).mean() < LOG_SHARE
    advice = f"; if a later row corrects an earlier, pass {hint('duplicates', 'last')}"
    return reading.notes.assume(f"{added}{advice if corrections else ''}.")


def _refuse_mixed_series(records: Records, starts: Ints, reading: Reading) -> None:
    """Rows that another column tells apart may be different shops or items."""
    grid, layout = reading.grid, reading.layout
    rows = Rows(len(grid), None if layout.day_columns else layout.dates)
    for position in layout.unused[:COLUMNS_EXAMINED]:
        column = Column(grid, position, rows)
        if not vocabulary.is_location(column.name) and not _may_split(column, records, reading):
            continue
        differs = varies(reading.codes(position, records), starts)
        if differs.any():
            apart = reading.how_to_keep_apart(column.name)
            raise ValueError(
                f"{records.describe(starts[first(differs)])} shares its day with rows that differ "
                f"in the column {quoted(column.name)}. Keep them apart with {apart}, or add them "
                f"up with {hint('duplicates', 'sum')}."
            )


def _may_split(column: Column, records: Records, reading: Reading) -> bool:
    """Beside an item, a column of unknown name that completes a daily table's key is a shop."""
    layout = reading.layout
    if column.position in layout.extras.values() or (layout.item_columns and layout.is_itemised):
        return False
    if not layout.item:
        return may_name_items(column) and (column.holds_text or column.distinct < len(records))
    if layout.is_itemised or len(records) < ENOUGH_ROWS:
        return False
    if not may_name_items(column) and not _may_number_shops(column, records):
        return False
    keys = combined(records.item, records.day, reading.codes(column.position, records))
    return bool(keys.max() + 1 == len(records)) and column.rows.repeat()


def _may_number_shops(column: Column, records: Records) -> bool:
    """Most items have most of its few values on most days."""
    if not column.holds_numbers or vocabulary.is_circumstance(column.name):
        return False
    item_days = int(changes(records.item, records.day).sum())
    return column.is_whole and column.distinct * item_days <= 1.5 * len(records)


def _refuse_different_stock(records: Records, starts: Ints, sizes: Ints) -> None:
    for role in ("stock", "leftover"):
        if role in records.values and (differs := varies(records.values[role], starts)).any():
            start, size = starts[first(differs)], sizes[first(differs)]
            values = records.values[role][start : start + size]
            a, b = sorted((int(np.nanargmin(values)), int(np.nanargmax(values))))
            raise ValueError(
                f"{records.describe(start + a)} and {records.place(start + b)} are duplicates of "
                f"one day with different {role}, {values[a]:.12g} and {values[b]:.12g}. Keep one "
                f"with {hint('duplicates', 'first')} or {hint('duplicates', 'last')}, or add up "
                f"sales and {role} with {hint('duplicates', 'sum')}."
            )


def _refuse_copies(records: Records, starts: Ints, sizes: Ints) -> None:
    copies = (sizes > 1) & ~varies(records.amount, starts)
    one_row_per_unit = (np.abs(records.amount) == 1).mean() >= _COPY_SHARE
    if copies.sum() >= _COPY_SHARE * (sizes > 1).sum() and not one_row_per_unit:
        start = starts[first(copies)]
        raise ValueError(
            f"{records.describe(start)} and {records.place(start + 1)} are duplicates, with the "
            f"same day and quantity. If they are separate sales, pass {hint('duplicates', 'sum')}; "
            f"if one is a copy, pass {hint('duplicates', 'first')}."
        )


def _summed(records: Records, starts: Ints, reading: Reading) -> Records:
    """Add up each day. One blank quantity makes the day's total unknown."""
    own_stock = any(varies(reading.codes(c, records), starts).any() for c in reading.shops())
    totals: dict[str, Floats] = {}
    for role, values in records.values.items():
        adds = role != "sold_out" and (own_stock or varies(values, starts).any())
        if adds or role in records.amounts:
            totals[role] = np.add.reduceat(values, starts).round(10)
        else:  # the day's one figure, repeated on each of its rows
            totals[role] = np.fmax.reduceat(values, starts)
    if (unknown := np.isnan(totals[records.amounts[0]])).any():
        lost = unknown.repeat(np.diff(starts, append=len(records)))
        reading.leave_out(records.amount[lost], "on days that also have a blank quantity")
    return replace(records.at(starts), values=totals, summed=True)


def _without_negative_days(records: Records, expected: Mask | bool, notes: Notes) -> Records:
    for role in records.amounts:
        values = records.values[role]
        if not np.fmin.reduce(values) < 0:
            continue
        negative = values < 0
        if (surprising := negative & np.logical_not(expected)).any():
            position = first(surprising)
            raise ValueError(
                f"{records.describe(position)}: {role} cannot be negative, got "
                f"{values[position]:.12g}. Leave the cell blank if it is unknown. If returns "
                f"exceeded sales, {hint('returns', 'subtract')} counts such a day as zero."
            )
        notes.assume(
            f"Returns exceeded {role} on {counted(int(negative.sum()), 'day')}, first on "
            f"{records.describe(first(negative))}; such a day counts as zero."
        )
        records = records.with_values(**{role: np.maximum(values, 0)})
    return records
