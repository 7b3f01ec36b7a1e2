"""Columns other than quantities: prices, shares, and whatever a user asks to keep."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
import pandas as pd

from nvcore._reading.arrays import Floats
from nvcore._reading.cells.labels import flag_of_text
from nvcore._reading.cells.numbers import looks_like_number, parse_numbers, without_currency
from nvcore._reading.grid import Cells, Grid
from nvcore._reading.notes import Notes, quoted
from nvcore._reading.vocabulary import means_blank


def parse_figures(
    grid: Grid,
    column: int,
    cells: Cells,
    place: Callable[[int], str],
    decimal: str | None,
    notes: Notes,
) -> Floats:
    """Return numbers that may have a currency or a per cent sign: 90% is 0.9."""
    texts = cells.texts()
    shares = np.array([text.endswith("%") for text in texts])
    plain = np.array(
        [
            without_currency(text.removesuffix("%")) if isinstance(value, str) else value
            for text, value in zip(texts, cells.values, strict=True)
        ],
        dtype=object,
    )
    (numbers,) = parse_numbers(
        [Cells(cells.codes, plain)],
        grid,
        decimal,
        lambda _, at: f"{place(at)}, column {quoted(grid.names[column])}",
        notes,
        noun="number",
    )
    return np.where(shares[cells.codes], numbers / 100, numbers)


def parse_any(
    grid: Grid,
    column: int,
    cells: Cells,
    place: Callable[[int], str],
    decimal: str | None,
    notes: Notes,
) -> Floats | pd.Categorical:
    """Return numbers or flags as floats, and anything else as categories."""
    texts = cells.texts()
    used = cells.used()
    filled = [t for t, use in zip(texts, used, strict=True) if use and not _is_unknown(t)]
    flags = [flag_of_text(text) for text in filled]
    if all(flag in (0, 1) for flag in flags) and not all(map(looks_like_number, filled)):
        blank = np.nan if 0 in flags else 0.0  # a column of x and nothing
        values = [blank if _is_unknown(text) else flag_of_text(text) for text in texts]
        return np.array(values, np.float64)[cells.codes]
    figures = [looks_like_number(without_currency(text.removesuffix("%"))) for text in filled]
    # A stray word among measurements is a mistake; "0, a, b, c" are kinds of holiday.
    if sum(figures) >= 0.8 * len(figures):
        return parse_figures(grid, column, cells, place, decimal, notes)
    names = pd.Categorical([None if _is_unknown(text) else text for text in texts])
    return names.take(cells.codes).remove_unused_categories()


def _is_unknown(text: str) -> bool:
    """ "Holiday" and "closed" stand for a missing quantity, but are values of other columns."""
    return means_blank(text) and (len(text) < 5 or not text.isalpha() or text.lower() == "missing")
