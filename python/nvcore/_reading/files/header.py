"""Find the row of column names under any title and export details."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

from nvcore._reading.cells.dates import looks_like_date
from nvcore._reading.cells.numbers import looks_like_number, without_currency
from nvcore._reading.cells.periods import looks_like_period, names_periods
from nvcore._reading.grid import text_of
from nvcore._reading.options import Options, hint, listed
from nvcore._reading.vocabulary import DATE_PARTS, FALLBACKS, SYNONYMS, key

ROWS_SEARCHED = 60
_CELLS_SEARCHED = 60
_DATE_NAMES = SYNONYMS["date"].union(FALLBACKS["date"])
_KNOWN_NAMES = _DATE_NAMES.union(*SYNONYMS.values(), *FALLBACKS.values(), *DATE_PARTS.values())

NO_HEADER = (
    "found no header: a row of column names, such as date and sales, above rows of dates and "
    f"figures. Add one, or point to it with {hint('header_line')}; if fields are separated "
    f"in an unusual way, pass {hint('delimiter')}."
)


class Header(NamedTuple):
    evidence: tuple[
        int, int, int
    ]  # compared between rows, delimiters and sheets; 0 first if undated
    row: int


def find_header(
    rows: Sequence[Sequence[object]], options: Options, names: frozenset[str] | None
) -> Header | None:
    """Return the likeliest header among the first `rows`.

    `names` are the keys of a side table's columns, and None stands for a sales table.
    """
    texts = [[text for cell in row[:_CELLS_SEARCHED] if (text := text_of(cell))] for row in rows]
    if options.header_line is not None:
        row = options.header_line - 1
        return Header((1, 0, len(texts[row])), row) if row < len(rows) and texts[row] else None

    found = _of_side_table(texts, names) if names else _of_dated_table(rows, texts, options)
    return max(found or _of_other_table(texts), key=lambda header: header.evidence, default=None)


def _of_side_table(texts: list[list[str]], names: frozenset[str]) -> list[Header]:
    known = [sum(key(cell) in names for cell in cells) for cells in texts]
    return [Header((1, n, len(texts[row])), row) for row, n in enumerate(known) if n]


def _of_dated_table(
    rows: Sequence[Sequence[object]], texts: list[list[str]], options: Options
) -> list[Header]:
    date_names = _DATE_NAMES | {key(name) for name in listed(options.date)}
    known = _KNOWN_NAMES | {key(name) for name in listed(options.item) + listed(options.sales)}
    dates = [sum(map(looks_like_date, cells)) for cells in texts]
    figures = [sum(map(looks_like_number, cells)) for cells in texts]
    filled = [row for row, cells in enumerate(texts) if cells]
    found: list[Header] = []
    records = 0
    for row, below in zip_longest(filled, filled[1:]):
        cells = texts[row]
        keys = {key(cell) for cell in cells}
        over_figures = below is not None and figures[below] > 0
        over_record = over_figures and below is not None and dates[below] > 0
        if dates[row] == 0 and keys & date_names and len(rows[row]) > 1:
            strength = 3 if len(cells) > 1 else 1
        elif dates[row] == 0 and over_record and len(rows[row]) > 1:
            strength = 1 if figures[row] else 2  # item codes may be numbers
        else:  # a column per day?
            across = dates[row] > 1 and not figures[row] and over_figures and not over_record
            strength = 2 if across else 0
        if strength:
            found.append(Header((strength, len(keys & known), len(cells)), row))
        # A header further down would leave the records above it unread.
        records += bool(dates[row] and figures[row])
        if records > 2 or (records and found and found[-1].evidence[0] == 3):
            break
    return found


def _of_other_table(texts: list[list[str]]) -> list[Header]:
    """Names above figures make a table too, whose periods may be labels, numbers or missing."""
    filled = [row for row, cells in enumerate(texts) if cells]
    found = []
    for position, row in enumerate(filled[:-1]):
        cells, below = texts[row], [texts[each] for each in filled[position + 1 :][:2]]
        known = sum(key(cell) in _KNOWN_NAMES for cell in cells)
        if any(map(_is_data, cells)) and not names_periods(cells):
            if len(cells) >= len(below[0]) > 1 and all(any(map(_is_data, each)) for each in below):
                break  # a record: a header further down would leave it unread
        elif (len(cells) > 1 or known) and any(_is_data(cell) for each in below for cell in each):
            found.append(Header((0, known, len(cells)), row))
    return found


def _is_data(text: str) -> bool:
    is_figure = looks_like_number(without_currency(text))
    return is_figure or looks_like_date(text) or looks_like_period(text)
