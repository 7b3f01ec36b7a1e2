"""Fill in what is written only on the first row of an order, a day or an item."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from nvcore._reading import vocabulary
from nvcore._reading.arrays import Ints, Mask, changes, first
from nvcore._reading.cells.dates import NO_DATE
from nvcore._reading.columns import conventions
from nvcore._reading.columns.evidence import COLUMNS_EXAMINED, Column
from nvcore._reading.columns.layout import Choices
from nvcore._reading.grid import Cells, Grid
from nvcore._reading.notes import counted, quoted
from nvcore._reading.vocabulary import SYNONYMS

_FEWEST_UNDATED_LINES = 3
_TOP_ROWS = 10


def with_orders_filled_down(choices: Choices) -> Grid:
    """What is written only on an order's first line holds for its other lines."""
    grid, layout, receipt = choices.grid, choices.layout, choices.extra("receipt")
    dates = layout.dates
    if layout.day_columns or dates is None:
        return grid
    undated = _undated_lines(choices, dates.days) if dates.days.min() == NO_DATE else None
    of_orders = [column for column in choices.free if _describes_order(column, choices)]
    further = np.zeros(len(grid), bool) if undated is None else undated.copy()
    if receipt and len(of_orders) > 1:
        cells = grid.cells(receipt.position)
        further |= ~changes(cells.codes) & cells.where(bool)
    if not further.any():
        return grid
    head = _last_row_without(further | ~grid.cells(layout.roles["date"]).where(bool))
    for column in of_orders:
        cells = grid.cells(column.position)
        if not cells.where(bool)[further].any():
            grid = _filled(grid, column.position, np.where(further, head, np.arange(len(grid))))
    if undated is not None and undated.any():
        source = np.where(undated, head, np.arange(len(grid)))
        layout.dates = replace(dates, days=dates.days[source])
        grid = _filled(grid, layout.roles["date"], source)
        choices.notes.tell(
            f"{counted(int(undated.sum()), 'row')} without a date took that of the row above, "
            f"first on {grid.place(first(undated))}."
        )
    return grid


def with_items_filled_down(choices: Choices) -> Grid:
    """A pivot table names each item once, on the first of its days."""
    grid, layout = choices.grid, choices.layout
    if len(layout.item) != 1 or layout.day_columns or layout.is_itemised:
        return grid
    item = choices.columns[layout.item[0]]
    if not _has_blanks_on_top(grid, item.position) or not choices.rows.are_enough:
        return grid
    named = item.filled
    is_grouped = named[0] and named.sum() == item.distinct and named.mean() < 0.5
    if not is_grouped or not choices.rows.are_told_apart_by(named.cumsum()):
        return grid
    choices.notes.tell(f"Rows with nothing in {quoted(item.name)} took the item of the row above.")
    return _filled(grid, item.position, _last_row_without(~grid.cells(item.position).where(bool)))


def _has_blanks_on_top(grid: Grid, column: int) -> bool:
    return not Cells.of(grid.columns[column].iloc[:_TOP_ROWS]).where(bool).all()


def _last_row_without(mark: Mask) -> Ints:
    """Return, for each row, the nearest unmarked row at or above it."""
    return np.maximum.accumulate(np.where(mark, 0, np.arange(len(mark))))


def _filled(grid: Grid, column: int, source: Ints) -> Grid:
    return grid.with_column(column, grid.names[column], grid.columns[column].iloc[source])


def _describes_order(column: Column, choices: Choices) -> bool:
    """A tick in a column such as "Void" may well be meant for the first line alone."""
    extras = choices.layout.extras
    return (
        column.position in (extras.get("receipt"), extras.get("time"))
        or vocabulary.is_location(column.name)
        or conventions.is_status(column.name)
        or (bool(column.words & conventions.CANCELLED) and column.holds_dates)
    )


def _undated_lines(choices: Choices, days: Ints) -> Mask:
    """Mark the rows that go on with the order, or the day, of the row above."""
    grid, layout = choices.grid, choices.layout
    date = grid.cells(layout.roles["date"])
    rows = np.flatnonzero(~date.where(bool))
    names_item, is_total = np.zeros(len(rows), bool), np.zeros(len(rows), bool)
    filled, shared_blanks = np.zeros(len(rows), int), False
    for column in choices.columns[:COLUMNS_EXAMINED]:
        cells = Cells.of(grid.columns[column.position].iloc[rows])
        has_text = cells.where(bool)
        is_total |= cells.where(vocabulary.mentions_total)
        filled += has_text
        if (
            column.holds_text
            or column.key in SYNONYMS["item"]
            or column.position in layout.item
            or column in choices.conventional("item")
        ):
            names_item |= has_text
            filled += has_text & (column.position > 0)  # a footer starts in the first column
        is_date = column.position == layout.roles["date"]
        shared_blanks |= not is_date and not has_text.any() and column.is_complete
    lines = np.zeros(len(grid), bool)
    lines[rows] = names_item & (filled > 1) & ~is_total
    if receipt := choices.extra("receipt"):
        cells = grid.cells(receipt.position)
        lines &= ~changes(cells.codes) | ~cells.where(bool)
    elif lines.sum() < _FEWEST_UNDATED_LINES or not (shared_blanks or not choices.rows.repeat()):
        lines[:] = False
    return np.asarray(lines & (days[_last_row_without(~date.where(bool))] != NO_DATE))
