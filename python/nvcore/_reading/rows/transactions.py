"""Bring records to one per item and day: repeated rows, returns and till logs."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from nvcore._reading import vocabulary
from nvcore._reading.arrays import Floats, Ints, Mask, first
from nvcore._reading.cells.numbers import looks_like_number
from nvcore._reading.columns.layout import Layout
from nvcore._reading.grid import Grid
from nvcore._reading.notes import Notes, counted, quoted
from nvcore._reading.options import Options, hint
from nvcore._reading.rows.absent_days import note_unwritten_zeros, with_absent_as_zero
from nvcore._reading.rows.records import Records
from nvcore._reading.vocabulary import key

# With no receipt or time to go by, a till log has this share of days on several rows.
_LOG_SHARE = 0.2
# When this share of the repeated days repeat one figure, the rows may be pasted twice.
_COPY_SHARE = 0.8
_DAY_BITS = 17  # the dates that are accepted span fewer than 2**17 days


def one_per_day(
    records: Records, grid: Grid, layout: Layout, options: Options, notes: Notes
) -> Records:
    """Return the records sorted by item and day, with each pair once."""
    records, starts = grouped(records)
    repeats = len(starts) < len(records)
    names = [grid.names[column] for column in layout.unused]
    itemised = any(map(vocabulary.is_receipt, names)) or (
        repeats and (records.timed or any(key(name) in vocabulary.CLOCKS for name in names))
    )
    sizes = np.diff(starts, append=len(records))
    if repeats and options.duplicates is None:
        _refuse_mixed_series(records, starts, grid, layout)
        _refuse_different_stock(records, starts, sizes)
        if not itemised:
            _refuse_copies(records, starts, sizes)
    summing = options.duplicates in (None, "sum")
    is_log = summing and (itemised or (repeats and _repeats_like_a_log(records, sizes)))

    if options.returns == "ignore":
        records = records.with_values(
            **{role: np.maximum(records.values[role], 0) for role in records.amounts}
        )
    if repeats and summing:
        if options.duplicates is None:
            (notes.tell if itemised else notes.assume)(
                f"Added up the rows of {counted(int((sizes > 1).sum()), 'day')} on which an item "
                f"has several, first on {records.describe(starts[first(sizes > 1)])}; "
                f"otherwise pass {hint('duplicates', 'last')}."
            )
        shops = [c for c in layout.unused if key(grid.names[c]) in vocabulary.LOCATIONS]
        apart = any(_varies(grid.cells(c).codes[records.row], starts).any() for c in shops)
        records = _summed(records, starts, own_stock=apart)
    elif repeats:
        records = records.at(starts if options.duplicates == "first" else starts + sizes - 1)
    expected = (sizes > 1) | is_log | (options.returns is not None)
    records = _without_negative_days(records, expected, notes)
    # A log that shows stock would have a row for a day without sales.
    only_amounts = len(records.amounts) == len(records.values)
    if options.absent == "zero" or (options.absent is None and is_log and only_amounts):
        records = with_absent_as_zero(records, options, notes)
    elif options.absent is None:
        note_unwritten_zeros(records, notes)
    return records


def _repeats_like_a_log(records: Records, sizes: Ints) -> bool:
    return bool((sizes > 1).mean() >= _LOG_SHARE or (records.amount < 0).any())


def grouped(records: Records) -> tuple[Records, Ints]:
    """Sort, keeping the file's order within a day, and find where each day starts."""
    order = records.item.astype(np.int64) << _DAY_BITS
    order += records.day
    if (order[1:] < order[:-1]).any():
        index = _stable_order(order)
        records, order = records.at(index), order[index]
    return records, np.flatnonzero(np.append(True, order[1:] != order[:-1]))


def _stable_order(keys: Ints) -> Ints:
    """Sorting keys with the position in their low bits is several times quicker than argsort."""
    bits, low = len(keys).bit_length(), keys.min()
    if int(keys.max() - low).bit_length() + bits > 63:
        return np.argsort(keys, kind="stable")
    packed: Ints = (keys - low) << bits
    packed |= np.arange(len(keys))
    packed.sort()
    packed &= (1 << bits) - 1
    return packed


def with_signed_returns(records: Records, grid: Grid, layout: Layout, notes: Notes) -> Records:
    """Some tills write a return as a positive quantity, with its kind in another column."""
    for column in layout.unused:
        if key(grid.names[column]) in vocabulary.ROW_KINDS:
            returned = grid.cells(column).where(lambda text: key(text) in vocabulary.RETURNS)
            unsigned = returned[records.row] & (records.amount > 0)
            if unsigned.any():
                notes.assume(
                    f"Read {counted(int(unsigned.sum()), 'row')} as returns by the column "
                    f"{quoted(grid.names[column])}, first on {records.describe(first(unsigned))}; "
                    f"otherwise pass {hint('ignore', grid.names[column])}."
                )
                signed = np.where(unsigned, -records.amount, records.amount)
                records = records.with_values(**{records.amounts[0]: signed})
    return records


def _varies(values: Ints | Floats, starts: Ints) -> Mask:
    varies: Mask = np.fmax.reduceat(values, starts) > np.fmin.reduceat(values, starts)
    return varies


def _refuse_mixed_series(records: Records, starts: Ints, grid: Grid, layout: Layout) -> None:
    """Rows that another column tells apart may be different shops or items."""
    for column in layout.unused:
        name = grid.names[column]
        if key(name) not in vocabulary.LOCATIONS and (
            layout.item or not _may_be_items(grid, column)
        ):
            continue
        varies = _varies(grid.cells(column).codes[records.row], starts)
        if varies.any():
            item = [name, *(grid.names[each] for each in layout.item)]
            raise ValueError(
                f"{records.describe(starts[first(varies)])} shares its day with rows that differ "
                f"in the column {quoted(name)}. Keep them apart with "
                f"{hint('item', item if layout.item else name)}, or add them up with "
                f"{hint('duplicates', 'sum')}."
            )


def _may_be_items(grid: Grid, column: int) -> bool:
    name = grid.names[column]
    if vocabulary.is_receipt(name) or key(name) in vocabulary.CLOCKS | vocabulary.ROW_KINDS:
        return False
    if {"id", "code"} & set(vocabulary.words(name)):
        return len(grid.cells(column).values) <= len(grid)
    return not vocabulary.is_circumstance(name) and not all(
        map(looks_like_number, grid.sample(column))
    )


def _refuse_different_stock(records: Records, starts: Ints, sizes: Ints) -> None:
    for role in ("stock", "leftover"):
        if role in records.values and (varies := _varies(records.values[role], starts)).any():
            start, size = starts[first(varies)], sizes[first(varies)]
            values = records.values[role][start : start + size]
            a, b = sorted((int(np.nanargmin(values)), int(np.nanargmax(values))))
            raise ValueError(
                f"{records.describe(start + a)} and {records.place(start + b)} are duplicates of "
                f"one day with different {role}, {values[a]:.12g} and {values[b]:.12g}. Keep one "
                f"with {hint('duplicates', 'first')} or {hint('duplicates', 'last')}, or add up "
                f"sales and {role} with {hint('duplicates', 'sum')}."
            )


def _refuse_copies(records: Records, starts: Ints, sizes: Ints) -> None:
    copies = (sizes > 1) & ~_varies(records.amount, starts)
    one_row_per_unit = (np.abs(records.amount) == 1).mean() >= _COPY_SHARE
    if copies.sum() >= _COPY_SHARE * (sizes > 1).sum() and not one_row_per_unit:
        start = starts[first(copies)]
        raise ValueError(
            f"{records.describe(start)} and {records.place(start + 1)} are duplicates, with the "
            f"same day and quantity. If they are separate sales, pass {hint('duplicates', 'sum')}; "
            f"if one is a copy, pass {hint('duplicates', 'first')}."
        )


def _summed(records: Records, starts: Ints, own_stock: bool) -> Records:
    """Add up each day. One blank quantity makes the day's total unknown."""
    totals: dict[str, Floats] = {}
    for role, values in records.values.items():
        adds = role != "sold_out" and (own_stock or _varies(values, starts).any())
        if adds or role in records.amounts:
            totals[role] = np.add.reduceat(values, starts).round(10)
        else:  # the day's one figure, repeated on each of its rows
            totals[role] = np.fmax.reduceat(values, starts)
    return replace(records.at(starts), values=totals, summed=True)


def _without_negative_days(records: Records, expected: Mask, notes: Notes) -> Records:
    for role in records.amounts:
        values = records.values[role]
        negative = values < 0
        if (surprising := negative & ~expected).any():
            position = first(surprising)
            raise ValueError(
                f"{records.describe(position)}: {role} cannot be negative, got "
                f"{values[position]:.12g}. Leave the cell blank if it is unknown. If returns "
                f"exceeded sales, {hint('returns', 'subtract')} counts such a day as zero."
            )
        if negative.any():
            notes.assume(
                f"Returns exceeded {role} on {counted(int(negative.sum()), 'day')}, first on "
                f"{records.describe(first(negative))}; such a day counts as zero."
            )
            records = records.with_values(**{role: np.maximum(values, 0)})
    return records
