"""What a table says besides quantities: kept columns, a log's lines, prices, sell-out times."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from nvcore._reading.arrays import Floats, Ints, changes
from nvcore._reading.cells.numbers import loose_numbers
from nvcore._reading.cells.times import parse_times
from nvcore._reading.cells.values import parse_any
from nvcore._reading.columns.layout import Layout
from nvcore._reading.grid import Grid
from nvcore._reading.options import STATED_SELL_OUTS
from nvcore._reading.rows.records import Reading, Records
from nvcore._reading.sales import Sales, timestamps


def kept_columns(sales: Sales, records: Records, reading: Reading) -> pd.DataFrame:
    """Give each item's day the mean of its rows' numbers, and the first of their texts."""
    item, records = _of_items_in(sales, records)
    grid, layout = reading.grid, reading.layout
    columns: dict[str, Any] = {"item": item.astype(np.int64), "date": timestamps(records.day)}
    for name, column in layout.kept.items():
        if grid.is_numeric(column):
            columns[name] = grid.numbers(column, records.rows)
        else:
            cells = grid.cells(column).at(records.rows)
            columns[name] = parse_any(
                grid, column, cells, records.place, reading.options.decimal, reading.notes
            )
    table = pd.DataFrame(columns, copy=False)
    if changes(item, records.day).all():
        return table
    how = {name: "mean" if table[name].dtype == np.float64 else "first" for name in layout.kept}
    return table.groupby(["item", "date"], as_index=False).agg(how)


def with_details(sales: Sales, records: Records, grid: Grid, layout: Layout) -> Sales:
    """`records` are the lines from which `sales` was added up."""
    item, records = _of_items_in(sales, records)
    price = _unit_prices(records, grid, layout)
    prices: Floats | None = None
    if price is not None:
        usual = pd.Series(price).groupby(item).median()
        prices = np.asarray(usual.reindex(range(len(sales.bounds) - 1)), np.float64)
    stated = {}
    for role in STATED_SELL_OUTS:
        if (column := layout.extras.get(role)) is not None:
            hours = (
                parse_times(grid.columns[column], bare_hours=True)
                if role == "sold_out_at"
                else loose_numbers(grid, column)
            )
            stated[role] = _by_day(sales, item, records.day, hours[records.row])
    lines = _lines(item, records, price, grid, layout)
    return replace(sales, lines=lines, prices=prices, stated=stated)


def _of_items_in(sales: Sales, records: Records) -> tuple[Ints, Records]:
    """Keep the records of the items that have sales, and number those as `sales` does."""
    if sales.items is None or records.labels is None or len(sales.items) == len(records.labels):
        return records.item, records
    item = pd.Index(sales.items).get_indexer(pd.Index(records.labels))[records.item]
    return item[item >= 0], records.at(item >= 0)


def _unit_prices(records: Records, grid: Grid, layout: Layout) -> Floats | None:
    for role in ("price", "money"):
        if role in layout.extras and layout.extras[role] not in layout.roles.values():
            price = loose_numbers(grid, layout.extras[role])[records.row]
            if role == "money":
                price /= np.where(records.amount == 0, np.nan, records.amount)
            return np.where(price == 0, np.nan, np.abs(price))
    return None


def _by_day(sales: Sales, item: Ints, day: Ints, values: Floats) -> Floats:
    own_item = np.arange(len(sales.bounds) - 1).repeat(np.diff(sales.bounds))
    largest = pd.Series(values).groupby([item, day]).max()
    return np.asarray(largest.reindex(pd.MultiIndex.from_arrays([own_item, sales.day])))


def _lines(
    item: Ints, records: Records, price: Floats | None, grid: Grid, layout: Layout
) -> pd.DataFrame | None:
    if (clock := layout.extras.get("time")) is None:
        return None
    time = parse_times(grid.columns[clock], bare_hours=True)[records.row]
    if len(np.unique(time[~np.isnan(time)])) < 2:
        return None
    receipt = np.full(len(records), -1)
    if "receipt" in layout.extras:
        cells = grid.cells(layout.extras["receipt"]).at(records.row)
        receipt = np.where(cells.where(bool), cells.codes, receipt)
    lines = pd.DataFrame(
        {
            "item": item.astype(np.int64),
            "date": timestamps(records.day),
            "time": time,
            "quantity": records.amount,
            "receipt": receipt,
            "price": np.nan if price is None else price,
        }
    )
    sold: pd.DataFrame = lines[np.nan_to_num(records.amount) != 0]
    return sold.sort_values(["item", "date", "time"], kind="stable", ignore_index=True)
