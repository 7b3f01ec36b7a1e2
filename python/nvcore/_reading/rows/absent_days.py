"""Days on which an item has no row, though the shop was trading."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from nvcore._reading.notes import Notes, counted
from nvcore._reading.options import Options, hint
from nvcore._reading.rows.records import Records

_MOST_FILLED_DAYS = 100_000_000


def with_absent_as_zero(records: Records, options: Options, notes: Notes) -> Records:
    """From its first row on, give an item a zero on each trading day that it lacks."""
    trading = np.unique(records.day[~np.isnan(records.amount)])
    records = records.at(np.isin(records.day, trading))
    if not len(records):
        return records
    slot = np.searchsorted(trading, records.day)
    is_first = np.append(True, records.item[1:] != records.item[:-1])
    firsts = np.flatnonzero(is_first)
    lengths = len(trading) - slot[firsts]
    total = int(lengths.sum())
    if total == len(records):
        return records
    if total > _MOST_FILLED_DAYS:
        raise ValueError(
            f"a zero for each item on each day without a sale would make {total:,} rows, and the "
            f"limit is {_MOST_FILLED_DAYS:,}. Check {hint('item')}, or pass "
            f"{hint('absent', 'skip')}."
        )
    offsets = np.cumsum(lengths) - len(trading)  # position of an item's slot 0
    positions = offsets[np.cumsum(is_first) - 1] + slot
    values = {}
    for role, known in records.values.items():
        values[role] = np.full(total, 0.0 if role in (*records.amounts, "sold_out") else np.nan)
        values[role][positions] = known
    filled = records.at(np.repeat(firsts, lengths))
    filled.row[positions] = records.row
    if options.absent is None:
        notes.assume(
            f"This looks like a till log, so an item counts as zero on a day when only others "
            f"sold ({counted(total - len(records), 'time')}); if it was not on offer on such "
            f"days, pass {hint('absent', 'skip')}."
        )
    day = trading[np.arange(total) - np.repeat(offsets, lengths)]
    return replace(filled, day=day, values=values)


def note_unwritten_zeros(records: Records, notes: Notes) -> None:
    """Many exports leave out a row whose quantity is zero, which would inflate slow items."""
    if records.labels is None or (records.amount == 0).any() or not (records.amount <= 1).any():
        return
    day = records.day - records.day.min()
    slot = np.cumsum(np.bincount(day) > 0)[day]
    gaps = int((np.diff(slot) - 1)[np.diff(records.item) == 0].sum())
    if gaps:
        notes.assume(
            f"The table has no zeros, and items lack a row on days when others sold "
            f"({counted(gaps, 'time')}). Those days were left out; if nothing sold on them, pass "
            f"{hint('absent', 'zero')}."
        )
