"""Interpret a grid's cells as records of item, day and quantities."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from nvcore._reading import vocabulary
from nvcore._reading.arrays import Floats, Ints, Mask, first
from nvcore._reading.cells.dates import NO_DATE, parse_dates
from nvcore._reading.cells.labels import (
    note_doubtful_names,
    numbered_items,
    parse_flags,
    parse_items,
)
from nvcore._reading.cells.numbers import parse_numbers
from nvcore._reading.columns.layout import AMOUNTS, Layout
from nvcore._reading.grid import Cells, Grid
from nvcore._reading.notes import Notes, counted, quoted
from nvcore._reading.options import Options, hint
from nvcore._reading.rows.stray_rows import rows_with_dates

_LARGEST = 2.0**53  # whole numbers are exact up to here


@dataclass(frozen=True)
class Records:
    """Parallel arrays. A blank quantity is NaN, and `sold_out` is 1 or 0."""

    labels: list[str] | None  # sorted item names; None if the table has no items
    item: Ints
    day: Ints
    row: Ints  # in the grid
    values: dict[str, Floats]
    place_of_row: Callable[[int], str]
    timed: bool = False  # rows have different times of day
    summed: bool = False  # a record may stand for several rows
    parts: dict[str, list[str]] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.day)

    def at(self, index: Ints | Mask) -> Records:
        values = {role: column[index] for role, column in self.values.items()}
        return replace(
            self, item=self.item[index], day=self.day[index], row=self.row[index], values=values
        )

    def with_values(self, **values: Floats) -> Records:
        return replace(self, values=self.values | values)

    def without(self, role: str) -> Records:
        return replace(self, values={r: v for r, v in self.values.items() if r != role})

    @property
    def amounts(self) -> list[str]:
        return [role for role in AMOUNTS if role in self.values]

    @property
    def amount(self) -> Floats:
        """Sales, or demand if there are none."""
        return self.values[self.amounts[0]]

    def place(self, position: int) -> str:
        return self.place_of_row(int(self.row[position]))

    def describe(self, position: int) -> str:
        """Return, say, "line 7 ('rye', 2024-03-01)"."""
        item = "" if self.labels is None else f"{quoted(self.labels[self.item[position]])}, "
        return f"{self.place(position)} ({item}{np.datetime64(int(self.day[position]), 'D')})"


def read_records(grid: Grid, layout: Layout, options: Options, notes: Notes) -> Records:
    if layout.day_columns:
        return _from_day_columns(grid, layout, options, notes)
    dates = parse_dates(grid.columns[layout.roles["date"]], options.date_order, grid.place, notes)
    rows = rows_with_dates(grid, layout, dates.days, notes)
    days = dates.days if len(rows) == len(grid) else dates.days[rows]
    if layout.item_columns:
        names = [grid.names[column] for column in layout.item_columns]
        if len(set(names)) < len(names):
            twice = names[first(pd.Index(names).duplicated())]
            raise ValueError(f"the header has two columns named {quoted(twice)}. Rename one.")
        count = len(names)
        labels, item, _ = numbered_items(
            [(n,) for n in names], np.repeat(np.arange(count), len(rows)), []
        )
        values = {"sales": _numbers(grid, layout.item_columns, rows, options, notes).ravel()}
        days, rows = np.tile(days, count), np.tile(rows, count)
        return Records(labels, item, days, rows, values, grid.place, dates.timed)

    roles = {r: c for r, c in layout.roles.items() if r not in ("date", "sold_out")}
    values = dict(zip(roles, _numbers(grid, [*roles.values()], rows, options, notes), strict=True))
    if (column := layout.roles.get("sold_out")) is not None:
        values["sold_out"] = parse_flags(
            grid.cells(column).at(rows), grid.names[column], lambda at: grid.place(int(rows[at]))
        )
    if not values.keys() & set(AMOUNTS):
        values["sales"] = np.round(values["stock"] - values["leftover"], 10)
        notes.tell("There is no column of sales, so they were taken as stock less leftover.")
    labels, item, parts = parse_items(grid, layout.item, rows)
    records = Records(
        labels if layout.item else None,
        item,
        days,
        rows,
        values,
        grid.place,
        dates.timed,
        parts=parts,
    )
    return _with_named_items(records, grid, layout, notes)


def _from_day_columns(grid: Grid, layout: Layout, options: Options, notes: Notes) -> Records:
    titles = pd.Series([grid.names[column] for column in layout.day_columns], dtype=object)
    days = parse_dates(titles, options.date_order, lambda _: "the header", notes).days
    if (days == NO_DATE).any():
        title = titles[first(days == NO_DATE)]
        raise ValueError(
            f"the header: {quoted(title)} is not a date. Correct it, or pass "
            f"{hint('ignore', title)}."
        )
    rows = np.arange(len(grid))
    labels, item, parts = parse_items(grid, layout.item, rows)
    values = {"sales": _numbers(grid, layout.day_columns, rows, options, notes).ravel()}
    records = Records(
        labels if layout.item else None,
        np.tile(item, len(days)),
        np.repeat(days, len(rows)),
        np.tile(rows, len(days)),
        values,
        grid.place,
        parts=parts,
    )
    return _with_named_items(records, grid, layout, notes)


def _numbers(grid: Grid, columns: list[int], rows: Ints, options: Options, notes: Notes) -> Floats:
    """Parse columns together, a row of the result for each, as they share a decimal mark."""
    result = np.empty((len(columns), len(rows)))

    def place(member: int, position: int) -> str:
        return f"{grid.place(int(rows[position]))}, column {quoted(grid.names[columns[member]])}"

    written = []
    for member, column in enumerate(columns):
        if grid.is_numeric(column):
            numbers = grid.columns[column].to_numpy(np.float64, na_value=np.nan)
            result[member] = numbers if len(rows) == len(numbers) else numbers[rows]
        else:
            written.append(member)
    if written:
        result[written] = parse_numbers(
            Cells.stack([grid.cells(columns[member]).at(rows) for member in written]),
            grid,
            options.decimal,
            lambda at: place(written[at // len(rows)], at % len(rows)),
            notes,
        ).reshape(len(written), len(rows))
    if (too_large := (result > _LARGEST) | (result < -_LARGEST)).any():
        member, position = divmod(first(too_large), len(rows))
        raise ValueError(
            f"{place(member, position)}: {result[member, position]} is too large for a quantity"
        )
    return result


def _with_named_items(records: Records, grid: Grid, layout: Layout, notes: Notes) -> Records:
    """Drop the rows that total the others, and refuse figures that belong to no item."""
    labels = records.labels
    if labels is None:
        return records
    name = grid.names[layout.item[0]]
    if labels == [""]:
        notes.tell(f"The column {quoted(name)} is empty, so the table was read as one item.")
        return replace(records, labels=None)
    note_doubtful_names(labels, notes)
    suspects = [n for n, label in enumerate(labels) if not label or vocabulary.is_total(label)]
    for number in suspects if len(labels) > 1 else []:
        own = records.item == number
        others = ~np.isin(records.item, suspects)
        if not labels[number] and np.isnan(records.amount[own]).all():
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
        else:
            raise ValueError(
                f"{records.place(first(own & ~np.isnan(records.amount)))} has a quantity but "
                f"nothing in the column {quoted(name)}. Fill it in, or name another column with "
                f"{hint('item')}."
            )
    return records


def _adds_up(records: Records, own: Mask, others: Mask) -> bool:
    day, amount = records.day - records.day.min(), np.nan_to_num(records.amount)
    mine, theirs = (np.bincount(day, amount * mask)[day[own]] for mask in (own, others))
    overall = np.isclose(amount[own].sum(), amount[others].sum(), rtol=1e-3)
    return bool(overall or np.allclose(mine, theirs, rtol=1e-3))
