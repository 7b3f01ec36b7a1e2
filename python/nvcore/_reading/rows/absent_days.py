"""Days on which an item has no row, though the shop was trading."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from nvcore._reading import limits
from nvcore._reading.arrays import Ints, changes, count_where, distinct_days, has_blanks, look_up
from nvcore._reading.notes import counted
from nvcore._reading.options import hint
from nvcore._reading.rows.records import Reading, Records
from nvcore._reading.rows.spacing import WEEK

# Fewer separate absences than this are no pattern.
_FEWEST_GAPS = 3
# A table that omits zeros may still have this share of them, as where a return undid a sale.
_STRAY_ZEROS = 0.02
# An item sells now and then if a gap follows this share of its rows...
_OFTEN = 0.25
# ...and a day without a sale is no surprise if it sells no more than this on the others.
_SLOW_ITEM = 4
_QUIET_SHOP = 10


def with_absent_days(records: Records, days: Ints, is_log: bool, reading: Reading) -> Records:
    """Fill in zeros where the table is of a kind that leaves them out, or else say that it may.

    `days` are the records' distinct days.
    """
    choice, notes = reading.options.absent, reading.notes
    if choice == "skip":
        return records
    is_demand = "demand" in records.values and not is_log  # which is no till's export
    written = 0 if is_log or choice else count_where(lambda units: ~(units > 0), records.amount)
    if written > (0 if is_demand else _STRAY_ZEROS * len(records)):
        return records
    trading = days
    if has_blanks(records.amount):
        if not (known := ~np.isnan(records.amount)).any():
            return records
        trading = distinct_days(records.day[known])
    calendar = _with_quiet_days(trading)
    if choice == "zero":
        return _filled(records, calendar)

    quiet_days = len(calendar) - len(trading)
    gaps, telling = (0, 0) if is_log else _count_gaps(records, trading)
    if written > (telling + quiet_days) / 5:
        return records
    is_quiet = quiet_days > 0 and np.nansum(records.amount) <= _QUIET_SHOP * len(trading)
    omits_zeros = is_log or is_quiet or telling >= max(_FEWEST_GAPS, gaps / 2)
    # A table that shows stock would have a row for a day without sales.
    if omits_zeros and not is_demand and len(records.values) == len(records.amounts):
        filled = _filled(records, calendar if is_quiet else trading)
        if (zeros := len(filled) - len(records)) > 0:
            why = "This looks like a till log" if is_log else "The table leaves out its zeros"
            notes.assume(
                f"{why}, so an item counts as zero on a day when it has no row "
                f"({counted(zeros, 'time')}); if it was not on offer on such days, pass "
                f"{hint('absent', 'skip')}."
            )
        records, gaps, quiet_days = filled, 0, 0 if is_quiet else quiet_days
    if gaps + quiet_days:
        likely = telling or quiet_days or (records.amount <= 1).any()
        (notes.assume if likely and not is_demand else notes.tell)(
            f"The table has {'few' if written else 'no'} zeros, and items lack a row on some days "
            f"({counted(gaps + quiet_days, 'gap')}). Those days were left out; if nothing sold on "
            f"them, pass {hint('absent', 'zero')}."
        )
    return records


def _with_quiet_days(trading: Ints) -> Ints:
    """Where few items sell seldom, many days have no row at all, and were not closed."""
    steps = np.diff(trading)
    if len(steps) < _FEWEST_GAPS or steps.min() > 2 * WEEK:  # months are never daily gaps
        return trading
    step = int(np.gcd.reduce(steps))
    every = np.arange(trading[0], trading[-1] + 1, step if step % WEEK == 0 else 1)
    weekdays = np.bincount(trading % WEEK, minlength=WEEK)
    # A few dates on many weekdays do not show that the other weekdays are closed.
    are_scattered = np.count_nonzero(weekdays) > 3 and weekdays.max() <= len(every) / WEEK / 2
    if len(trading) >= 3 * WEEK or not are_scattered:
        every = every[(weekdays > weekdays.max() / 4)[every % WEEK] | np.isin(every, trading)]
    gaps = np.count_nonzero(np.diff(np.searchsorted(every, trading)) > 1)
    return every if gaps >= max(_FEWEST_GAPS, _OFTEN * len(trading)) else trading


def _count_gaps(records: Records, trading: Ints) -> tuple[int, int]:
    """Count the items' absences between two rows, and those that look like days without a sale.

    An absence on a weekday on which the item never has a row is neither.
    """
    starts = np.unique(records.bounds())[:-1]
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
