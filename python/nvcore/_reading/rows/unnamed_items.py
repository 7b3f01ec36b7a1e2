"""Rows whose item is blank, or is the total of the others."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from nvcore._reading import vocabulary
from nvcore._reading.arrays import Mask, first
from nvcore._reading.cells.labels import note_doubtful_names
from nvcore._reading.notes import counted, quoted
from nvcore._reading.options import hint
from nvcore._reading.rows.records import Reading, Records


def with_named_items(records: Records, reading: Reading) -> Records:
    """Drop the rows that total the others, and refuse figures that belong to no item."""
    labels, layout, notes = records.labels, reading.layout, reading.notes
    if labels is None or layout.item_columns:
        return records
    name = reading.grid.names[layout.item[0]]
    if labels == [""]:
        notes.tell(f"The column {quoted(name)} is empty, so the table was read as one item.")
        return replace(records, labels=None, parts={})
    note_doubtful_names(labels, notes)
    suspects = [n for n, label in enumerate(labels) if not label or vocabulary.is_total(label)]
    for number in suspects if len(labels) > 1 else []:
        own = records.item == number
        others = ~np.isin(records.item, suspects)
        if not labels[number] and not np.nan_to_num(records.amount[own]).any():
            records = records.at(~own)
        elif _adds_up(records, own, others):
            notes.tell(
                f"Skipped {counted(int(own.sum()), 'total')} of the other items, "
                f"first on {records.place(first(own))}."
            )
            records = records.at(~own)
        elif labels[number]:
            notes.assume(
                f"{records.describe(first(own))} is not the sum of the other items, "
                "so it was read as an item."
            )
        elif layout.is_itemised or layout.count:  # a tip, a fee or an open amount
            reading.leave_out(records.amount[own], f"with nothing in {quoted(name)}")
            records = records.at(~own)
        else:
            raise ValueError(
                f"{records.place(first(own & (np.nan_to_num(records.amount) != 0)))} has a "
                f"quantity but nothing in the column {quoted(name)}. Fill it in, or name another "
                f"column with {hint('item')}."
            )
    return records


def _adds_up(records: Records, own: Mask, others: Mask) -> bool:
    day, amount = records.day - records.day.min(), np.nan_to_num(records.amount)
    mine, theirs = (np.bincount(day, amount * mask)[day[own]] for mask in (own, others))
    overall = np.isclose(amount[own].sum(), amount[others].sum(), rtol=1e-3)
    return bool(overall or np.allclose(mine, theirs, rtol=1e-3))
