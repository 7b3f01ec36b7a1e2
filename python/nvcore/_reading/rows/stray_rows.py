"""Rows that are not records: blanks, totals, footers, units and repeated headers."""

from __future__ import annotations

import re
from functools import partial

import numpy as np

from nvcore._reading.arrays import Ints, Mask, first
from nvcore._reading.cells.dates import NO_DATE, looks_like_date
from nvcore._reading.cells.numbers import looks_like_number
from nvcore._reading.columns.layout import Layout
from nvcore._reading.grid import Cells, Grid
from nvcore._reading.notes import Notes, counted, quoted
from nvcore._reading.options import hint
from nvcore._reading.vocabulary import mentions_total


def rows_with_dates(grid: Grid, layout: Layout, days: Ints, notes: Notes) -> Ints:
    """Return the rows that have a date. Any other must have no figures, or be a total."""
    rows, strays = np.flatnonzero(days != NO_DATE), np.flatnonzero(days == NO_DATE)
    if not len(strays):
        return rows

    def cells(column: int) -> Cells:
        return Cells.of(grid.columns[column].iloc[strays])

    date_column = layout.roles["date"]
    quantities = layout.item_columns or [c for c in layout.roles.values() if c != date_column]
    has_figures, has_text, is_total = (np.zeros(len(strays), dtype=bool) for _ in range(3))
    for column in quantities:
        has_figures |= cells(column).where(partial(_is_figure, grid.names[column]))
    for column in (date_column, *layout.item, *layout.unused):
        is_total |= cells(column).where(mentions_total)
        has_text |= cells(column).where(bool)
    if grid.delimiter and (unsplit := cells(0).where(_is_whole_record)).any():
        raise ValueError(
            f"{grid.place(int(strays[first(unsplit)]))} is not split by {grid.delimiter!r} "
            "like the other lines. Use one delimiter throughout."
        )
    if layout.count:  # any row that names an item is a sale
        has_figures = (
            np.sum([cells(column).where(bool) for column in range(len(grid.names))], 0) > 1
        )
        has_figures &= ~cells(date_column).where(grid.names[date_column].__eq__)
    date = cells(date_column)
    # An item called "Total care" with a mistyped date is a mistake, not a total.
    is_total &= date.where(lambda text: mentions_total(text) or not re.search(r"\d", text))
    unexplained: Mask = has_figures & ~is_total
    if len(rows) and quantities and unexplained.sum() == 1:
        position = first(unexplained)
        if not has_text[position] and strays[position] > rows[-1]:
            unexplained[position] = not _is_column_sum(grid, quantities[0], rows, strays[position])

    if unexplained.any():
        position = first(unexplained)
        text, name = date.text(position), quoted(grid.names[date_column])
        problem = f"{quoted(text)} is not a date" if text else "there are figures but no date"
        raise ValueError(
            f"{grid.place(int(strays[position]))}, column {name}: {problem} "
            f"({counted(int(unexplained.sum()), 'such row')}). Write dates like 2024-03-31, or "
            f"name another column with {hint('date')}."
        )
    if (shown := has_text | has_figures).any():
        notes.tell(
            f"Skipped {counted(int(shown.sum()), 'row')} of totals or text without a date, "
            f"first on {grid.place(int(strays[first(shown)]))}."
        )
    return rows


def _is_whole_record(text: str) -> bool:
    pieces = [piece.strip() for piece in re.split(r"[,;|\t]", text)]
    return any(map(looks_like_date, pieces)) and any(map(looks_like_number, pieces))


def _is_figure(column_name: str, text: str) -> bool:
    return text != column_name and re.match(r"\W*\d", text) is not None


def _is_column_sum(grid: Grid, column: int, rows: Ints, row: int) -> bool:
    """Recognise a total that has no label, whichever decimal mark it is written with."""
    cells = grid.cells(column)
    for thousands in ",.":
        texts = (re.sub(f"[{thousands} ']", "", text).replace(",", ".") for text in cells.texts())
        numbers = np.array([float(t) if re.fullmatch(r"-?\d+\.?\d*", t) else 0 for t in texts])
        values = numbers[cells.codes]
        if len(rows) > 1 and np.isclose(values[rows].sum(), values[row], rtol=1e-4):
            return True
    return False
