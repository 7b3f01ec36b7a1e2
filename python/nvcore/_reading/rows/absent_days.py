"""Days on which an item has no row, though the shop was trading."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from nvcore._reading import limits
from nvcore._reading.arrays import Ints, changes, distinct_days, look_up
from nvcore._reading.notes import counted
from nvcore._reading.options import hint
from nvcore._reading.rows.records import Reading, Records
from nvcore._reading.rows.spacing import WEEK

# Fewer separate absences than this are no pattern.
_FEWEST_GAPS = 3
# An item sells now and then if a gap follows this share of its rows...
_OFTEN = 0.25
# ...and a day without a sale is no surprise if it sells no more than this on the others.
_SLOW_ITEM = 4
_QUIET_SHOP = 10


def with_absent_days(records: Records, is_log: bool, reading: Reading) -> Records:
    """Fill in zeros where the table is of a kind that leaves them out, or else say that it may."""
    choice, notes = reading.options.absent, reading.notes
    if choice == "skip" or not _may_omit_zeros(records, is_log, choice):
        return records
    trading = distinct_days(records.day[~np.isnan(records.amount)])
    calendar = _with_quiet_days(trading)
    # Stock would be written on a day without sales, and demand is no till's export.
    only_sales = len(records.values) == len(records.amounts) and (
        is_log or "demand" not in records.values
    )
    is_quiet = len(calendar) > len(trading) and np.nansum(records.amount) <= _QUIET_SHOP * len(
        trading
    )
    if choice == "zero":
        return _filled(records, calendar)
    gaps, telling = (0, 0) if is_log else _count_gaps(records, trading)
    if only_sales and (is_log or is_quiet or telling >= max(_FEWEST_GAPS, gaps / 2)):
        filled = _filled(records, calendar if is_quiet else trading)
        if (zeros := len(filled) - len(records)) > 0:
            why = "This looks like a till log" if is_log else "The table never writes a zero"
            notes.assume(
                f"{why}, so an item counts as zero on a day when it has no row "
                f"({counted(zeros, 'time')}); if it was not on offer on such days, pass "
                f"{hint('absent', 'skip')}."
            )
        return filled
    if gaps := gaps + len(calendar) - len(trading):
        likely = telling or len(calendar) > len(trading) or (records.amount <= 1).any()
        (notes.assume if likely and "demand" not in records.values else notes.tell)(
            f"The table has no zeros, and items lack a row on some days "
            f"({counted(gaps, 'gap')}). Those days were left out; if nothing sold on them, pass "
            f"{hint('absent', 'zero')}."
        )
    return records


def _may_omit_zeros(records: Records, is_log: bool, choice: str | None) -> bool:
    if choice == "zero" or is_log:
        return not np.isnan(records.amount).all()
    return bool(records.amount[:1000].all() and records.amount.min() > 0)  # NaN fails too


def _with_quiet_days(trading: Ints) -> Ints:
    """Where few items sell seldom, many days have no row at all, and were not closed."""
    steps = np.diff(trading)
    if len(steps) < _FEWEST_GAPS or steps.min() > 2 * WEEK:  # months are never daily gaps
        return trading
    step = int(np.gcd.reduce(steps))
    every = np.arange(trading[0], trading[-1] + 1, step if step % WEEK == 0 else 1)
    weekdays = np.bincount(trading % WEEK, minlength=WEEK)
    # A few dates on many weekdays do not show that the other weekdays are closed.
    if (
        len(trading) >= 3 * WEEK
        or np.count_nonzero(weekdays) < 4
        or weekdays.max() > len(every) / WEEK / 2
    ):
        every = every[(weekdays > weekdays.max() / 4)[every % WEEK] | np.isin(every, trading)]
    gaps = np.count_nonzero(np.diff(np.searchsorted(every, trading)) > 1)
    return every if gaps >= max(_FEWEST_GAPS, _OFTEN * len(trading)) else trading


def _count_gaps(records: Records, trading: Ints) -> tuple[int, int]:
    """Count the items' absences between two rows, and those that look like days without a sale.

    An absence on a weekday on which the item never has a row is neither.
    """
    starts = np.flatnonzero(changes(records.item))
    lengths = np.diff(starts, append=len(records))
    ends = np.searchsorted(trading, records.day[[starts, starts + lengths - 1]])
    if (ends[1] - ends[0] + 1 == lengths).all():
        return 0, 0
    slot = _slots(records.day, trading)
    before = np.flatnonzero((np.diff(slot) > 1) & (np.diff(records.item) == 0))
    item = np.searchsorted(starts, before, side="right") - 1
    weekday_bits = np.left_shift(1, records.day % WEEK, dtype=np.uint8, casting="unsafe")
    own_weekdays = np.bitwise_or.reduceat(weekday_bits, starts)[item]
    if trading[-1] - trading[0] < 2 * WEEK:  # too short to show any
        own_weekdays[:] = 0xFF
    missed = np.zeros(len(before), bool)
    for weekday in range(WEEK):
        so_far = np.cumsum(trading % WEEK == weekday)
        passed = so_far[slot[before + 1] - 1] > so_far[slot[before]]
        missed |= passed & (own_weekdays >> weekday & 1 == 1)
    gaps = np.bincount(item[missed], minlength=len(starts))
    slow = np.add.reduceat(records.amount, starts) <= _SLOW_ITEM * lengths
    return int(gaps.sum()), int(gaps[slow | (gaps >= _OFTEN * lengths)].sum())


def _slots(day: Ints, trading: Ints) -> Ints:
    """Return each day's position among the trading days."""
    table = np.searchsorted(trading, np.arange(trading[0], trading[-1] + 1)).astype(np.int32)
    return look_up(table, day - int(trading[0]))


def _filled(records: Records, trading: Ints) -> Records:
    """From its first row on, give an item a zero on each trading day that it lacks."""
    records = records.at(np.isin(records.day, trading))
    slot = _slots(records.day, trading)
    is_first = changes(records.item)
    firsts = np.flatnonzero(is_first)
    lengths = len(trading) - slot[firsts].astype(np.int64)
    total = int(lengths.sum())
    if total == len(records):
        return records
    if total > (limit := limits.most_rows_with_zeros(len(records))):
        raise ValueError(
            f"a zero for each of {len(firsts):,} items on each day without a sale would make "
            f"{total:,} rows, and the limit for a table of this size is {limit:,}. Check "
            f"{hint('item')}, or pass {hint('absent', 'skip')}."
        )
    offsets = np.cumsum(lengths) - len(trading)  # position of an item's slot 0
    positions = offsets[np.cumsum(is_first) - 1] + slot
    values = {}
    for role, known in records.values.items():
        values[role] = np.full(total, 0.0 if role in (*records.amounts, "sold_out") else np.nan)
        values[role][positions] = known
    rows = records.row[firsts].repeat(lengths)
    rows[positions] = records.row
    day = trading.astype(np.int32)[np.arange(total) - np.repeat(offsets, lengths)]
    return replace(
        records, item=records.item[firsts].repeat(lengths), day=day, rows=rows, values=values
    )
