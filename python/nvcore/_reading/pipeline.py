"""The steps from a file or frame to a sales table."""

from __future__ import annotations

import os
from typing import Any

import pandas as pd

from nvcore._reading.rows.availability import with_one_availability
from nvcore._reading.grid import Grid
from nvcore._reading.columns.layout import AMOUNTS, AVAILABILITY, find_layout
from nvcore._reading.notes import Notes, quoted_list
from nvcore._reading.options import Options
from nvcore._reading.rows.records import Records, read_records
from nvcore._reading.files.sources import open_file, open_frame
from nvcore._reading.rows.trading_days import (
    note_lone_date,
    without_blanks,
    without_marked_closures,
    without_zero_days,
)
from nvcore._reading.rows.transactions import one_per_day
from nvcore._support.output import printable


def load(source: object, options: Options, notes: Notes) -> pd.DataFrame:
    if not isinstance(source, str | os.PathLike):
        return _normalise(open_frame(source), options, notes)
    try:
        return _normalise(open_file(source, options, notes), options, notes)
    except ValueError as error:
        raise ValueError(f"{printable(os.fspath(source))}: {error}") from error.__cause__


def _normalise(grid: Grid, options: Options, notes: Notes) -> pd.DataFrame:
    if not len(grid):
        raise ValueError("the table has no rows")
    layout = find_layout(grid, options, notes)
    records = read_records(grid, layout, options, notes)
    records = _not_empty(without_marked_closures(records, grid, layout, notes))
    records = _not_empty(one_per_day(records, grid, layout, options, notes))
    records = _not_empty(without_zero_days(without_blanks(records, notes), options, notes))
    records = with_one_availability(records, grid, layout, notes)
    note_lone_date(records, notes)
    if unused := [name for column in layout.unused if (name := grid.names[column])]:
        notes.tell(f"Columns not used: {quoted_list(unused)}.")
    return _as_frame(records)


def _not_empty(records: Records) -> Records:
    if not len(records):
        raise ValueError("the table has no rows with both a date and a quantity")
    return records


def _as_frame(records: Records) -> pd.DataFrame:
    columns: dict[str, Any] = {}
    if records.labels is not None:
        columns["item"] = pd.Index(records.labels).take(records.item)
    columns["date"] = (records.day * 86_400_000_000_000).view("datetime64[ns]")
    for role in (*AMOUNTS, *AVAILABILITY):
        if role in records.values:
            values = records.values[role]
            columns[role] = values == 1 if role == "sold_out" else values
    return pd.DataFrame(columns, copy=False)
