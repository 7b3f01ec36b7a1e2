"""Excel and OpenDocument workbooks."""

from __future__ import annotations

import io
from typing import Any

import pandas as pd

from nvcore._reading.files.header import NO_HEADER, ROWS_SEARCHED, Header, find_header
from nvcore._reading.files.paths import DAMAGED_ARCHIVE, ZIP
from nvcore._reading.files.sheet_sizes import check_sheet_sizes
from nvcore._reading.files.stacking import stacked
from nvcore._reading.grid import Grid
from nvcore._reading.notes import Notes, quoted, quoted_list
from nvcore._reading.options import Options, hint
from nvcore._support.output import printable

EVERY_SHEET = "*"  # which no sheet can be called


def read_workbook(
    data: bytes, options: Options, notes: Notes, names: frozenset[str] | None
) -> Grid:
    sheets = _open_sheets(data, options.sheet)
    searched = ROWS_SEARCHED + (options.header_line or 0)
    headers: dict[str, Header] = {}
    for name, rows in sheets.items():
        if header := find_header(rows[:searched], options, names):
            headers[name] = header
    if not headers:
        raise ValueError(f"{NO_HEADER} Sheets tried: {quoted_list(list(sheets))}.")
    found = [name for name in headers if headers[name].evidence[0]] or list(headers)
    if found[1:] and options.sheet != EVERY_SHEET:
        advice = f"Choose one, as in {hint('sheet', found[0])}"
        if len({tuple(sheets[name][headers[name].row]) for name in found}) == 1:
            advice = (
                f"They have the same columns: read them together with {hint('sheet', EVERY_SHEET)}"
                f", or choose one, as in {hint('sheet', found[0])}"
            )
        raise ValueError(f"several sheets hold a table: {quoted_list(found)}. {advice}.")
    grids = [_grid_of(sheets[name], headers[name].row) for name in found]
    if found[1:]:
        notes.tell(f"Read the sheets {quoted_list(found)} as one table.")
        return stacked(grids, found)
    if len(sheets) > 1:
        notes.tell(f"Read the sheet {quoted(found[0])}, the only one with such a table.")
    return grids[0]


def _grid_of(rows: list[list[Any]], top: int) -> Grid:
    filled = [n for n in range(top + 1, len(rows)) if rows[n].count("") < len(rows[n])]
    body = pd.DataFrame([rows[n] for n in filled], columns=range(len(rows[top])), dtype=object)
    return Grid.of(rows[top], body, lambda row: f"row {filled[row] + 1}")


def _open_sheets(data: bytes, sheet: str | int | None) -> dict[str, list[list[Any]]]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        if data.startswith(ZIP):
            check_sheet_sizes(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        return {
            name: book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            for name in _sheets_to_try(book.sheet_names, sheet)
        }
    except (CalamineError, *DAMAGED_ARCHIVE) as error:
        raise ValueError(
            f"not a readable workbook; it may be damaged or have a password: {printable(error)}"
        ) from error


def _sheets_to_try(names: list[str], sheet: str | int | None) -> list[str]:
    if sheet is None or sheet == EVERY_SHEET:
        return names
    if isinstance(sheet, str):
        for name in names:
            if name.strip().casefold() == sheet.strip().casefold():
                return [name]
    if str(sheet).isdecimal() and 1 <= int(sheet) <= len(names):
        return [names[int(sheet) - 1]]
    raise ValueError(
        f"{hint('sheet', sheet)} is not among the sheets, which count from 1: {quoted_list(names)}"
    )
