"""Open a file of any supported kind, or a data frame, as a grid."""

from __future__ import annotations

import io
import json
import os
import re
from pathlib import Path
from typing import Any

import pandas as pd

from nvcore._reading.files.header import NO_HEADER, ROWS_SEARCHED, find_header
from nvcore._reading.files.text_files import read_text
from nvcore._reading.grid import Grid
from nvcore._reading.notes import Notes, quoted, quoted_list
from nvcore._reading.options import Options, hint
from nvcore._support.output import printable

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_UNSUPPORTED = {
    b"\x1f\x8b": "compressed: unpack it first",
    b"%PDF": "a PDF: export the table as CSV or xlsx",
    b"\x89PNG": "a picture, not a table",
    b"\xff\xd8\xff": "a picture, not a table",
}


def source_name(source: object) -> str:
    """Return what to call a file in a message, or "" for a frame."""
    return printable(os.fspath(source)) if isinstance(source, str | os.PathLike) else ""


def open_source(
    source: object, options: Options, notes: Notes, names: frozenset[str] | None = None
) -> Grid:
    if isinstance(source, str | os.PathLike):
        return open_file(source, options, notes, names)
    return open_frame(source)


def open_file(
    path: str | os.PathLike[str], options: Options, notes: Notes, names: frozenset[str] | None
) -> Grid:
    """Go by the content: exports often carry the wrong extension."""
    data = Path(path).expanduser().read_bytes()
    for signature, kind in _UNSUPPORTED.items():
        if data.startswith(signature):
            raise ValueError(f"the file is {kind}")
    if data.startswith(_WORKBOOKS):
        return _read_workbook(data, options, notes, names)
    if data.startswith(b"PAR1"):
        return open_frame(_read_parquet(data), counting_from=1)
    if re.match(rb"(\xef\xbb\xbf)?\s*\[\s*\{", data):
        return open_frame(pd.DataFrame(json.loads(data), dtype=object), counting_from=1)
    return read_text(data, options, notes, names)


def open_frame(frame: Any, counting_from: int = 0) -> Grid:
    """Take a pandas, Polars or Arrow table. The grid shares its data and only reads it."""
    if not isinstance(frame, pd.DataFrame) and hasattr(frame, "collect_schema"):
        frame = frame.lazy().collect()
    if isinstance(frame, pd.Series) and isinstance(frame.index, pd.DatetimeIndex):
        frame = frame.to_frame("sales" if frame.name is None else frame.name)
    converted = frame.to_pandas() if hasattr(type(frame), "to_pandas") else frame
    if not isinstance(converted, pd.DataFrame):
        raise TypeError(
            f"table must be a path or a pandas or Polars DataFrame, got {type(frame).__name__}"
        )
    index = converted.index
    if any(name is not None and name not in converted.columns for name in index.names) or (
        index.name is None and index.inferred_type in ("datetime64", "date", "period")
    ):
        converted = converted.reset_index(allow_duplicates=True)
    return Grid.of(list(converted.columns), converted, lambda row: f"row {row + counting_from}")


def _read_parquet(data: bytes) -> pd.DataFrame:
    try:
        return pd.read_parquet(io.BytesIO(data))
    except (ValueError, OSError, NotImplementedError) as error:
        raise ValueError(f"not a readable Parquet file: {printable(error)}") from error


def _read_workbook(
    data: bytes, options: Options, notes: Notes, names: frozenset[str] | None
) -> Grid:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = {
            name: book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            for name in _sheets_to_try(book.sheet_names, options.sheet)
        }
    except CalamineError as error:
        raise ValueError(
            f"not a readable workbook; it may be damaged or have a password: {printable(error)}"
        ) from error

    searched = ROWS_SEARCHED + (options.header_line or 0)
    tables = {
        name: header.row
        for name, rows in sheets.items()
        if (header := find_header(rows[:searched], options, names))
    }
    if not tables:
        raise ValueError(f"{NO_HEADER} Sheets tried: {quoted_list(list(sheets))}.")
    name, header_row = next(iter(tables.items()))
    if len(tables) > 1:
        raise ValueError(
            f"several sheets hold a table: {quoted_list(list(tables))}. "
            f"Choose one, as in {hint('sheet', name)}."
        )
    if len(sheets) > 1:
        notes.tell(f"Read the sheet {quoted(name)}, the only one with a table of dates.")
    rows = sheets[name]
    body = pd.DataFrame(rows[header_row + 1 :], dtype=object)
    return Grid.of(rows[header_row], body, lambda row: f"row {header_row + row + 2}")


def _sheets_to_try(names: list[str], sheet: str | int | None) -> list[str]:
    if sheet is None:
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
