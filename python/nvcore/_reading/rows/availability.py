"""Check what a table says about stock, and keep one column of it."""

from __future__ import annotations

import numpy as np

from nvcore._reading.arrays import Mask, first
from nvcore._reading.columns.layout import AVAILABILITY, Layout
from nvcore._reading.grid import Grid
from nvcore._reading.notes import Notes, counted, quoted
from nvcore._reading.options import hint
from nvcore._reading.rows.records import Records
from nvcore._reading.sales import STOCK_ROUNDING


def with_one_availability(records: Records, grid: Grid, layout: Layout, notes: Notes) -> Records:
    names = {role: grid.names[layout.roles[role]] for role in AVAILABILITY if role in layout.roles}
    blanks = {role: np.isnan(records.values[role]) for role in names}
    for role in list(names):
        if blanks[role].all():
            notes.tell(f"The column {quoted(names.pop(role))} is empty and was left out.")
            records = records.without(role)
        else:
            _check(records, role, names[role])
    if not names:
        return records

    kept, *others = sorted(names, key=lambda role: int(blanks[role].sum()))
    for other in others:
        differ = _sold_out(records, kept) != _sold_out(records, other)
        if other == "sold_out":  # selling the last unit to the last customer may go unmarked
            differ &= _sold_out(records, other)
        differ &= ~blanks[kept] & ~blanks[other]
        if differ.any() and "sales" in records.values:
            raise ValueError(
                f"{records.describe(first(differ))}: the columns {quoted(names[kept])} and "
                f"{quoted(names[other])} disagree on whether the item sold out. Choose with "
                f"{hint(kept, names[kept])} or {hint(other, names[other])}."
            )
        records = records.without(other)

    blank = blanks[kept]
    if blank.any():
        notes.tell(
            f"The column {quoted(names[kept])} is blank on {counted(int(blank.sum()), 'day')}, "
            f"first on {records.describe(first(blank))}; that is not taken for a sell-out."
        )
    if kept == "stock" and "sales" in records.values:
        sales, stock = records.values["sales"], records.values["stock"]
        records = records.with_values(stock=np.where(sales > stock, sales, stock))  # rounding
    return records


def _sold_out(records: Records, role: str) -> Mask:
    values = records.values[role]
    if role == "stock":
        return records.amount >= values * (1 - STOCK_ROUNDING)
    sold_out: Mask = values == (1 if role == "sold_out" else 0)
    return sold_out


def _check(records: Records, role: str, name: str) -> None:
    values = records.values[role]
    if (values < 0).any():
        position = first(values < 0)
        raise ValueError(
            f"{records.describe(position)}: {role} cannot be negative, got "
            f"{values[position]:.12g}. Correct it, leave it blank, or pass {hint('ignore', name)}."
        )
    if role == "stock" and "sales" in records.values:
        sales = records.values["sales"]
        if (above := sales > values * (1 + STOCK_ROUNDING)).any():
            position = first(above)
            raise ValueError(
                f"{records.describe(position)}: sales of {sales[position]:.12g}"
                f"{', over all the rows of that day,' if records.summed else ''} exceed the stock "
                f"of {values[position]:.12g} ({counted(int(above.sum()), 'such day')}). Stock is "
                f"all that was available that day. If the column is what was left, pass "
                f"{hint('leftover', name)}; to do without it, pass {hint('ignore', name)}."
            )
