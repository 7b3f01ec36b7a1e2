"""The steps from a file or frame to a sales table."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from nvcore._reading.arrays import changes
from nvcore._reading.columns.layout import AMOUNTS, AVAILABILITY, find_layout
from nvcore._reading.files.sources import open_source, source_name
from nvcore._reading.grid import Grid
from nvcore._reading.notes import Notes, quoted_list
from nvcore._reading.options import Options
from nvcore._reading.rows.availability import with_one_availability
from nvcore._reading.rows.details import kept_columns, with_details
from nvcore._reading.rows.records import Records, read_records
from nvcore._reading.rows.trading_days import (
    note_lone_date,
    without_blanks,
    without_marked_closures,
    without_zero_days,
)
from nvcore._reading.rows.transactions import grouped, one_per_day, with_signed_returns
from nvcore._reading.sales import Sales


def load(source: object, options: Options, details: bool) -> Sales:
    notes = Notes()
    try:
        return _normalise(open_source(source, options, notes), options, details, notes)
    except ValueError as error:
        if name := source_name(source):
            raise ValueError(f"{name}: {error}") from error.__cause__
        raise


def _normalise(grid: Grid, options: Options, details: bool, notes: Notes) -> Sales:
    if not len(grid):
        raise ValueError("the table has no rows")
    layout = find_layout(grid, options, notes)
    records = _not_empty(read_records(grid, layout, options, notes))
    lines = records = grouped(with_signed_returns(records, grid, layout, notes))[0]
    records = _not_empty(without_marked_closures(records, grid, layout, notes))
    records = _not_empty(one_per_day(records, grid, layout, options, notes))
    records = _not_empty(without_zero_days(without_blanks(records, notes), options, notes))
    records = with_one_availability(records, grid, layout, notes)
    note_lone_date(records, notes)
    if unused := [name for column in layout.unused if (name := grid.names[column])]:
        notes.tell(f"Columns not used: {quoted_list(unused)}.")
    has_clock = lines.timed or layout.extras.get("time") != layout.roles.get("date")
    sales = replace(_as_sales(records, notes), timed=records.summed and has_clock)
    if layout.kept:
        sales = replace(sales, kept=kept_columns(sales, lines, grid, layout, options, notes))
    return with_details(sales, lines, grid, layout) if details else sales


def _not_empty(records: Records) -> Records:
    if not len(records):
        raise ValueError("the table has no rows with both a date and a quantity")
    return records


def _as_sales(records: Records, notes: Notes) -> Sales:
    starts = np.flatnonzero(changes(records.item))
    present = records.item[starts].tolist()
    values = {
        role: records.values[role] for role in (*AMOUNTS, *AVAILABILITY) if role in records.values
    }
    return Sales(
        None if records.labels is None else [records.labels[item] for item in present],
        np.append(starts, len(records)),
        records.day,
        {role: column == 1 if role == "sold_out" else column for role, column in values.items()},
        notes,
        {name: [texts[item] for item in present] for name, texts in records.parts.items()},
        np.zeros(len(present), bool),
    )
