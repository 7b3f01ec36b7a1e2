"""A table as an Excel workbook, in which text stays text."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd
import xlsxwriter  # type: ignore[import-untyped]

MOST_ROWS = 2**20 - 1
MOST_CHARACTERS = 2**15 - 1
_WIDEST = 60  # in characters
_FILTER_BUTTON = 3


def write_workbook(frame: pd.DataFrame, path: Path) -> None:
    """Write the table on the first sheet, and its ``attrs["notes"]`` on a second."""
    if len(frame) > MOST_ROWS:
        raise ValueError(
            f"a sheet holds {MOST_ROWS:,} rows and this table has {len(frame):,}: write .csv"
        )
    book = xlsxwriter.Workbook(path, {"in_memory": True})
    sheet = book.add_worksheet("Table")
    for position, (name, column) in enumerate(frame.items()):
        _write_column(book, sheet, position, str(name), column)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(frame), frame.shape[1] - 1)
    sheet.ignore_errors({"number_stored_as_text": "A:XFD"})
    sheet.repeat_rows(0)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    if notes := frame.attrs.get("notes"):
        _write_notes(book, notes)
    try:
        book.close()
    except xlsxwriter.exceptions.FileCreateError as error:
        raise error.args[0] from None


def _write_column(
    book: Any, sheet: Any, position: int, name: str, column: "pd.Series[Any]"
) -> None:
    kind = column.dtype.kind
    # With the format "@", a code stays text even after someone edits its cell.
    shown_as = {"M": "yyyy-mm-dd", "f": "General", "i": "0", "u": "0", "b": "General"}.get(
        kind, "@"
    )
    if kind == "f" and (column.dropna() % 1).any():
        shown_as = "0.00#"
    style, widest = book.add_format({"num_format": shown_as}), max(len(name) + _FILTER_BUTTON, 11)
    _write_text(sheet, 0, position, name, book.add_format({"bold": True, "bottom": 1}))
    absent = column.isna() | column.isin([float("inf"), float("-inf"), ""])
    for row, (value, is_absent) in enumerate(zip(column.tolist(), absent, strict=True), 1):
        if is_absent:
            continue
        if shown_as == "@":
            _write_text(sheet, row, position, str(value), style)
            widest = max(widest, len(str(value)) + 1)
        else:
            sheet.write(row, position, value, style)
    sheet.set_column(position, position, min(widest, _WIDEST))


def _write_notes(book: Any, notes: Sequence[str]) -> None:
    sheet, wrapped = book.add_worksheet("Notes"), book.add_format({"text_wrap": True})
    sheet.set_column(0, 0, 2 * _WIDEST)
    for row, note in enumerate(notes):
        _write_text(sheet, row, 0, note, wrapped)


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    if len(text) > MOST_CHARACTERS:
        raise ValueError(
            f"a cell holds {MOST_CHARACTERS:,} characters and one here has {len(text):,}: "
            "write .csv"
        )
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take this for its own markup, and copy it into the file unescaped.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], style)
    else:
        sheet.write_string(row, column, text, style)
