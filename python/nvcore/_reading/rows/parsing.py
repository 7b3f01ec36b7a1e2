"""Interpret a grid's cells as records."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from nvcore._reading.arrays import Floats, Ints, combined, first, look_up
from nvcore._reading.cells.dates import NO_DATE
from nvcore._reading.cells.labels import Items, numbered_items, parse_flags, parse_items
from nvcore._reading.cells.numbers import loose_numbers, parse_numbers
from nvcore._reading.columns.evidence import multiples_of_least
from nvcore._reading.grid import Cells
from nvcore._reading.notes import quoted
from nvcore._reading.options import AMOUNTS
from nvcore._reading.rows.records import (
    LOG_SHARE,
    NO_RECORDS,
    Reading,
    Records,
    in_order,
    sorting_order,
)
from nvcore._reading.rows.stray_rows import rows_with_dates

_LARGEST = 2.0**53  # whole numbers are exact up to here


def parse_records(reading: Reading) -> Records:
    grid, layout = reading.grid, reading.layout
    assert layout.dates is not None
    days = layout.dates.days
    if layout.day_columns:
        return _from_day_columns(reading, days)
    rows = None
    if days.min() == NO_DATE:
        rows = rows_with_dates(grid, layout, days, reading.notes)
        days = days[rows]
    if not len(days):
        raise ValueError(NO_RECORDS)
    items = parse_items(grid, layout.item, rows, layout.variants)
    if layout.item_columns:
        return _from_item_columns(reading, items, days, rows)
    # Sorting first lets each column of quantities be written once, in its final order.
    order, repeats = sorting_order(items.codes, days)
    if order is not None:
        rows = order if rows is None else rows[order]
        items, days = items._replace(codes=look_up(items.codes, order)), look_up(days, order)
    labels = items.labels if layout.item else None
    records = Records(labels, items.codes, days, rows, {}, grid.place, items.parts, repeats)
    return replace(records, values=_quantities(reading, records))


def _quantities(reading: Reading, records: Records) -> dict[str, Floats]:
    grid, layout, rows = reading.grid, reading.layout, records.rows
    roles = {r: c for r, c in layout.roles.items() if r not in ("date", "sold_out")}
    values = dict(zip(roles, _numbers(reading, [*roles.values()], rows), strict=True))
    if (column := layout.roles.get("sold_out")) is not None:
        cells = grid.cells(column).at(rows)
        values["sold_out"] = parse_flags(cells, grid.names[column], records.place)
    if layout.count:
        values["sales"] = _counted_units(reading, records)
    if not values.keys() & set(AMOUNTS):
        values["sales"] = np.round(values["stock"] - np.maximum(values["leftover"], 0), 10)
        reading.notes.tell(
            "There is no column of sales, so they were taken as stock less leftover."
        )
    return values


def _counted_units(reading: Reading, records: Records) -> Floats:
    """A negative amount of money is a return."""
    money, price = (
        loose_numbers(reading.grid, reading.layout.extras[role])[records.row]
        if role in reading.layout.extras
        else None
        for role in ("money", "price")
    )
    if money is None:
        return np.ones(len(records)) if price is None else np.where(price < 0, -1.0, 1.0)
    if reading.layout.count == "rows":
        return np.where(money < 0, -1.0, 1.0)
    if price is None:
        units = multiples_of_least(money, records.item)
    else:
        units = money / np.where(price == 0, np.nan, np.abs(price))
    units = np.where(money == 0, 0, units)
    return np.where(np.abs(units - units.round()) < 0.02, units.round(), units.round(3))


def _from_item_columns(reading: Reading, shops: Items, days: Ints, rows: Ints | None) -> Records:
    """`shops` names each row's part of the items' names, if the table has such a column."""
    grid, columns = reading.grid, reading.layout.item_columns
    names = [grid.names[column] for column in columns]
    if len(set(names)) < len(names):
        twice = names[first(pd.Index(names).duplicated())]
        raise ValueError(f"the header has two columns named {quoted(twice)}. Rename one.")
    sales = np.array(_numbers(reading, columns, rows))
    # On a receipt, a blank is an item that was not bought.
    receipts = _are_receipts(reading, combined(shops.codes, days))
    if receipts or reading.options.absent == "zero":
        blank = np.isnan(sales)
        has_figure = days[~blank.all(axis=0)]
        sales[blank & np.isin(days, has_figure)] = 0
    items = numbered_items(
        [(shop, name) for name in names for shop in shops.labels],
        (np.arange(len(names), dtype=np.int32)[:, None] * len(shops.labels) + shops.codes).ravel(),
        [],
    )
    rows = np.arange(len(grid), dtype=np.int32) if rows is None else rows
    days, rows = np.tile(days, len(names)), np.tile(rows, len(names))
    return in_order(
        Records(items.labels, items.codes, days, rows, {"sales": sales.ravel()}, grid.place, {})
    )


def _are_receipts(reading: Reading, days: Ints) -> bool:
    """Without times or numbers, receipts show in that many days have several rows of one file."""
    repeats = np.bincount(days) > 1
    if reading.layout.is_itemised:
        return bool(repeats.any())
    return reading.grid.files is None and bool(repeats.mean() >= LOG_SHARE)


def _from_day_columns(reading: Reading, days: Ints) -> Records:
    """`days` are those of the columns, or a line of them for each row."""
    grid, layout = reading.grid, reading.layout
    items = parse_items(grid, layout.item, None, layout.variants)
    sales = np.column_stack(_numbers(reading, layout.day_columns, None))
    if reading.options.absent == "zero":
        blank = np.isnan(sales)
        sales[blank & ~blank.all(axis=0)] = 0
    records = Records(
        items.labels if layout.item else None,
        items.codes.repeat(sales.shape[1]),
        np.broadcast_to(days, sales.shape).ravel(),
        np.arange(len(grid), dtype=np.int32).repeat(sales.shape[1]),
        {"sales": sales.ravel()},
        grid.place,
        items.parts,
    )
    return in_order(records.at(records.day != NO_DATE) if days.min() == NO_DATE else records)


def _numbers(reading: Reading, columns: list[int], rows: Ints | None) -> list[Floats]:
    """Parse columns together, as they share a decimal mark."""
    grid = reading.grid

    def place(column: int, position: int) -> str:
        row = position if rows is None else int(rows[position])
        return f"{grid.place(row)}, column {quoted(grid.names[column])}"

    numbers = {c: grid.numbers(c, rows) for c in columns if grid.is_numeric(c)}
    if written := [column for column in columns if column not in numbers]:
        parsed = parse_numbers(
            [Cells.of(grid.columns[column]).at(rows) for column in written],
            grid,
            reading.options.decimal,
            lambda member, position: place(written[member], position),
            reading.notes,
        )
        numbers.update(zip(written, parsed, strict=True))
    for column, own in numbers.items():
        if max(np.fmax.reduce(own), -np.fmin.reduce(own)) > _LARGEST:
            position = first(np.abs(own) > _LARGEST)
            raise ValueError(
                f"{place(column, position)}: {own[position]} is too large for a quantity"
            )
    return [numbers[column] for column in columns]
