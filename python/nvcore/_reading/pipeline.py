"""The steps from files or a frame to a sales table."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa

from nvcore._reading.arrays import Ints, distinct_days
from nvcore._reading.columns.choose import choose_layout, describe
from nvcore._reading.columns.evidence import ENOUGH_ROWS
from nvcore._reading.files.sources import open_source, paths_of, source_name
from nvcore._reading.notes import Notes, errors_about, quoted_list
from nvcore._reading.options import QUANTITIES, Options
from nvcore._reading.rows.absent_days import with_absent_days
from nvcore._reading.rows.availability import with_one_availability
from nvcore._reading.rows.details import kept_columns, with_details
from nvcore._reading.rows.overlap import without_overlap
from nvcore._reading.rows.parsing import parse_records
from nvcore._reading.rows.records import NO_RECORDS, Reading, Records
from nvcore._reading.rows.spacing import with_weekly_dates_aligned
from nvcore._reading.rows.statuses import with_statuses_applied
from nvcore._reading.rows.trading_days import (
    note_lone_date,
    without_blanks,
    without_marked_closures,
    without_zero_days,
)
from nvcore._reading.rows.transactions import one_per_day
from nvcore._reading.rows.unnamed_items import with_named_items
from nvcore._reading.sales import Sales

# Leaving out more than this share of a table's units is worth a warning.
_ALARMING_SHARE = 0.03


def load(source: object, options: Options, details: bool) -> Sales:
    if isinstance(source, pd.DataFrame) and options.absent is None:
        options = replace(options, absent=source.attrs.get("absent"))
    with errors_about(source_name(source)):
        sales = _read(_open(source, options), details)
    pa.default_memory_pool().release_unused()  # the grid's memory, which planning will need
    return sales


def _open(source: object, options: Options) -> Reading:
    notes = Notes()
    grid = open_source(source, options, notes)
    if not len(grid):
        raise ValueError("the table has no rows")
    reading = Reading(*choose_layout(grid, options, notes), options, notes)
    if paths_of(source) or not _has_our_names(reading):
        notes.all.insert(0, describe(reading.grid, reading.layout))
    return reading


def _read(reading: Reading, details: bool) -> Sales:
    notes, layout = reading.notes, reading.layout
    lines = _not_empty(with_named_items(without_overlap(parse_records(reading), reading), reading))
    days_of = _DistinctDays()
    if not layout.is_itemised:
        lines = with_weekly_dates_aligned(lines, days_of(lines), notes)
    lines = _not_empty(with_statuses_applied(lines, reading))
    records, is_log = one_per_day(_not_empty(without_marked_closures(lines, reading)), reading)
    records = with_absent_days(records, days_of(records), is_log, reading)
    records = _not_empty(without_blanks(records, reading))
    days = days_of(records)
    records = _not_empty(without_zero_days(records, days, reading))
    records = with_one_availability(records, reading)
    note_lone_date(records, days, notes)
    _note_left_out(records, reading, details)

    sales = _as_sales(records, reading)
    if layout.kept:
        sales = replace(sales, kept=kept_columns(sales, lines, reading))
    return with_details(sales, lines, reading.grid, layout) if details else sales


class _DistinctDays:
    """Finds the days of records, and again only once a step has changed them."""

    _column: Ints | None = None
    _days: Ints

    def __call__(self, records: Records) -> Ints:
        if records.day is not self._column:
            self._column, self._days = records.day, distinct_days(records.day)
        return self._days


def _has_our_names(reading: Reading) -> bool:
    """A frame like those of `read_sales` leaves nothing to choose."""
    names, layout = reading.grid.names, reading.layout
    is_long = not (layout.item_columns or layout.day_columns or layout.count)
    items = [names[column] for column in layout.item + layout.variants]
    return (
        is_long and items in ([], ["item"]) and all(names[c] == r for r, c in layout.roles.items())
    )


def _not_empty(records: Records) -> Records:
    if not len(records):
        raise ValueError(NO_RECORDS)
    return records


def _note_left_out(records: Records, reading: Reading, details: bool) -> None:
    grid, layout, notes = reading.grid, reading.layout, reading.notes
    used = set(layout.extras.values()) if details or layout.count == "money" else set()
    if unused := [name for c in layout.unused if c not in used and (name := grid.names[c])]:
        notes.tell(f"Columns not used: {quoted_list(unused)}.")
    if lost := sum(reading.left_out.values()):
        total = lost + float(np.nansum(records.amount))
        reasons = ", ".join(f"{units:,.10g} {reason}" for reason, units in reading.left_out.items())
        alarming = lost > _ALARMING_SHARE * total and len(grid) >= 2 * ENOUGH_ROWS
        (notes.alarm if alarming else notes.tell)(
            f"Left out {lost / total:.1%} of the table's {total:,.10g} units: {reasons}."
        )


def _as_sales(records: Records, reading: Reading) -> Sales:
    bounds = records.bounds()
    present = np.flatnonzero(np.diff(bounds)).tolist()
    values = {role: records.values[role] for role in QUANTITIES if role in records.values}
    return Sales(
        None if records.labels is None else [records.labels[item] for item in present],
        np.append(bounds[present], len(records)),
        records.day,
        {role: column == 1 if role == "sold_out" else column for role, column in values.items()},
        reading.notes,
        {name: [texts[item] for item in present] for name, texts in records.parts.items()},
        timed="time" in reading.layout.extras and records.summed,
        absent=reading.options.absent,
    )
