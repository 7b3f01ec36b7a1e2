"""Tables with a row per order, whose lines are in one cell or in numbered columns."""

from __future__ import annotations

import re
from collections import defaultdict

import numpy as np
import pandas as pd

from nvcore._reading import limits
from nvcore._reading.columns import conventions
from nvcore._reading.grid import Cells, Files, Grid
from nvcore._reading.notes import Notes, quoted_list
from nvcore._reading.options import Options
from nvcore._reading.vocabulary import SYNONYMS, key, words

_LONGEST_BASKET = 20_000
_CELLS_EXAMINED = 1000
_LINE_WORDS = frozenset(["line", "item", "product"])
_NAMES_OF_A_LINE = ("name", "title", "description", "", "sku")  # best first
# Not inside brackets, as in "Latte (Large, oat)".
_BETWEEN_LINES = re.compile(r"(?:, |; ?| \+ | \| |\n)(?![^()]{0,200}\))")

Line = tuple[str, str]  # an item and its quantity


def with_baskets_unpacked(grid: Grid, options: Options, notes: Notes) -> Grid:
    """Give each line of an order a row of its own."""
    if options.item or options.sales or options.items:
        return grid
    columns, baskets = _in_numbered_columns(grid) or _in_cells(grid) or ([], [])
    rows = np.arange(len(baskets)).repeat([len(basket) for basket in baskets])
    if not len(rows):
        return grid
    lines = pd.DataFrame([line for basket in baskets for line in basket], dtype=object)
    totals = SYNONYMS["item"] | SYNONYMS["sales"]  # of the whole order
    others = [c for c, n in enumerate(grid.names) if c not in columns and key(n) not in totals]
    notes.tell(f"Took items and quantities from {quoted_list([grid.names[c] for c in columns])}.")
    return Grid(
        [*(grid.names[column] for column in others), "item", "quantity"],
        [*(grid.columns[column].iloc[rows] for column in others), lines[0], lines[1]],
        lambda row: grid.place(int(rows[row])),
        grid.delimiter,
        grid.files and Files(grid.files.names, np.searchsorted(rows, grid.files.starts)),
    )


def _in_numbered_columns(grid: Grid) -> tuple[list[int], list[list[Line]]] | None:
    """Read "Item 1 Name", "Item 1 Quantity", "Item 2 Name" and so on."""
    groups: dict[str, dict[str, int]] = defaultdict(dict)
    for column, name in enumerate(grid.names):
        numbers = [word for word in words(name) if word.isdecimal()]
        if len(numbers) == 1:
            subject = "".join(word for word in words(name) if word not in _LINE_WORDS | {*numbers})
            groups[numbers[0]].setdefault(subject, column)
    pairs: list[tuple[Cells, Cells]] = []
    columns: list[int] = []
    for group in groups.values():
        item = next((group[name] for name in _NAMES_OF_A_LINE if name in group), None)
        units = next((group[name] for name in group if name in SYNONYMS["sales"]), None)
        if item is not None and units is not None and not _holds_small_figures(grid, item):
            pairs.append((grid.cells(item), grid.cells(units)))
            columns += group.values()
    if len(pairs) < 2:
        return None
    return columns, [
        [(name, units.text(row)) for item, units in pairs if (name := item.text(row))]
        for row in range(len(grid))
    ]


def _holds_small_figures(grid: Grid, column: int) -> bool:
    sample = grid.sample(column)
    return bool(sample) and all(len(text) < 4 and text.isdecimal() for text in sample)


def _in_cells(grid: Grid) -> tuple[list[int], list[list[Line]]] | None:
    keys = [key(name) for name in grid.names]
    named = [c for c, name in enumerate(keys) if conventions.BASKET_COLUMNS.fullmatch(name)]
    if not _are_baskets(_sample(grid, named)):
        # Under any other name, "6 x 330 ml" beside a quantity is the name of a pack.
        if not SYNONYMS["sales"].isdisjoint(keys):
            return None
        texts = (c for c, name in enumerate(keys) if conventions.LIST_COLUMNS.fullmatch(name))
        named = [column for column in texts if _are_lists(_sample(grid, [column]))][:1]
    if not named:
        return None
    baskets: list[list[Line]] = [[] for _ in range(len(grid))]
    for column in named:
        cells = grid.cells(column)
        most_lines = np.array([1 + sum(map(text.count, ",;+\n")) for text in cells.texts()])
        limits.check(int(most_lines[cells.codes].sum()), limits.MOST_BASKET_LINES, "listed items")
        counted = _are_baskets(_sample(grid, [column]))
        lines = [_lines_of(text[:_LONGEST_BASKET], counted) for text in cells.texts()]
        for basket, code in zip(baskets, cells.codes.tolist(), strict=True):
            basket += lines[code] if cells.values[code] != grid.names[column] else []
    return named, baskets


def _sample(grid: Grid, columns: list[int]) -> list[str]:
    return [
        text[:1000]
        for column in columns
        for text in grid.sample(column, _CELLS_EXAMINED)
        if text != grid.names[column]
    ]


def _are_baskets(cells: list[str]) -> bool:
    """Tell whether every cell counts its lines in a web shop's way."""
    return bool(cells) and any(all(map(p.search, cells)) for p in conventions.BASKET_LINES)


def _are_lists(cells: list[str]) -> bool:
    """Tell orders from names such as "Tea, green" and "Ham + Cheese"."""
    lists = [pieces for text in cells if len(pieces := _pieces(text)) > 1]
    if not lists:
        return False
    counted = [_line_of(piece)[0] != piece for pieces in lists for piece in pieces]
    if all(counted):
        return True
    firsts = {_line_of(piece)[0] for text in cells for piece in _pieces(text)[:1]}
    later = [_line_of(piece)[0] for pieces in lists for piece in pieces[1:]]
    come_in_any_order = 2 * sum(item in firsts for item in later) > len(later)
    return come_in_any_order and (any(counted) or len(lists) > 2 * len(firsts))


def _lines_of(text: str, counted: bool) -> list[Line]:
    """Where every line is `counted`, a comma can be part of a name."""
    for pattern in conventions.BASKET_LINES if counted else ():
        if matches := list(pattern.finditer(text)):
            return [(match["item"].strip(), match["quantity"]) for match in matches]
    return [_line_of(piece) for piece in _pieces(text)]


def _pieces(text: str) -> list[str]:
    return [piece.strip() for piece in _BETWEEN_LINES.split(text) if piece.strip()]


def _line_of(text: str) -> Line:
    match = next(filter(None, (p.fullmatch(text) for p in conventions.COUNTED_NAMES)), None)
    return (match["item"], match["quantity"]) if match else (text, "1")
