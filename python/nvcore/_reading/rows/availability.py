"""Check what a table says about stock, and keep one column of it."""

from __future__ import annotations

import numpy as np

from nvcore._reading.arrays import Mask, count_where, first
from nvcore._reading.notes import Notes, counted, quoted
from nvcore._reading.options import AVAILABILITY, hint
from nvcore._reading.rows.records import Reading, Records
from nvcore._reading.sales import STOCK_ROUNDING


def with_one_availability(records: Records, reading: Reading) -> Records:
    grid, layout, notes = reading.grid, reading.layout, reading.notes
    names = {role: grid.names[layout.roles[role]] for role in AVAILABILITY if role in layout.roles}
    blanks = {role: count_where(np.isnan, records.values[role]) for role in names}
    for role in list(names):
        if blanks[role] == len(records):
            notes.tell(f"The column {quoted(names.pop(role))} is empty and was left out.")
            records = records.without(role)
        else:
            records = _without_negative_stock(records, role, names[role], notes)
    if not names:
        return records

    if "stock" in names and "sales" in records.values:
        records = _with_sales_within_stock(records, names["stock"])
    kept, *others = sorted(names, key=lambda role: blanks[role])
    for other in others:
        differ = _sold_out(records, kept) != _sold_out(records, other)
        if other == "sold_out":  # selling the last unit to the last customer may go unmarked
            differ &= _sold_out(records, other)
        differ &= ~np.isnan(records.values[kept]) & ~np.isnan(records.values[other])
        if differ.any() and "sales" in records.values:
            raise ValueError(
                f"{records.describe(first(differ))}: the columns {quoted(names[kept])} and "
                f"{quoted(names[other])} disagree on whether the item sold out. Choose with "
                f"{hint(kept, names[kept])} or {hint(other, names[other])}."
            )
        records = records.without(other)

    if blanks[kept]:
        blank = np.isnan(records.values[kept])
        notes.tell(
            f"The column {quoted(names[kept])} is blank on {counted(blanks[kept], 'day')}, "
            f"first on {records.describe(first(blank))}; that is not taken for a sell-out."
        )
    return records


def _sold_out(records: Records, role: str) -> Mask:
    values = records.values[role]
    if role == "stock":
        return records.amount >= values * (1 - STOCK_ROUNDING)
    sold_out: Mask = values == (1 if role == "sold_out" else 0)
    return sold_out


def _without_negative_stock(records: Records, role: str, name: str, notes: Notes) -> Records:
    """Book stock falls below zero when a till sells more than was booked in."""
    values = records.values[role]
    if not np.fmin.reduce(values) < 0:
        return records
    negative = values < 0
    notes.assume(
        f"The column {quoted(name)} is negative on {counted(int(negative.sum()), 'day')}, first on "
        f"{records.describe(first(negative))}; such a day counts as sold out."
    )
    sold_out = np.nan_to_num(records.amount) if role == "stock" else 0.0
    return records.with_values(**{role: np.where(negative, sold_out, values)})


def _with_sales_within_stock(records: Records, name: str) -> Records:
    sales, stock = records.values["sales"], records.values["stock"]
    if not count_where(np.greater, sales, stock):
        return records
    if (above := sales > stock * (1 + STOCK_ROUNDING)).any():
        position = first(above)
        raise ValueError(
            f"{records.describe(position)}: sales of {sales[position]:.12g}"
            f"{', over all the rows of that day,' if records.summed else ''} exceed the stock "
            f"of {stock[position]:.12g} ({counted(int(above.sum()), 'such day')}). Stock is "
            f"all that was available that day. If the column is what was left, pass "
            f"{hint('leftover', name)}; to do without it, pass {hint('ignore', name)}."
        )
    return records.with_values(stock=np.where(sales > stock, sales, stock))
