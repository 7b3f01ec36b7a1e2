"""Measure a workbook's sheets before they are opened.

calamine allocates the whole rectangle up to a sheet's last row and column, and ends the
process if it cannot. An xls sheet is too small for that to matter.
"""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Iterator
from typing import NamedTuple

from nvcore._reading import limits

_FILLED_CELL = rb"[^<>]*(?<!/)>\s*<(?!/)"
_XLSX_CELL = re.compile(rb"""<(?:\w+:)?c\s[^<>]*?\br=["']([A-Za-z]+)(\d+)""" + _FILLED_CELL)
_XLSX_PLACELESS_CELL = re.compile(rb"<(?:\w+:)?c(?=[\s>])(?![^<>]*\br=)" + _FILLED_CELL)
_XLSX_ROW = re.compile(rb"""<(?:\w+:)?row(?=[\s>])(?:[^<>]*?\br=["'](\d+))?""")
_ODS_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(?=[\s/>])([^<>]*)")
_ODS_REPEATS = re.compile(rb"""number-(?:rows|columns)-repeated=["'](\d+)""")
_XLSB_ROW, _XLSB_FILLED_CELLS = 0, range(2, 12)  # kinds of record


class _Size(NamedTuple):
    rows: int = 0
    columns: int = 0
    written: int = 0

    def with_cell(self, row: int, column: int) -> _Size:
        return _Size(max(self.rows, row), max(self.columns, column), self.written + 1)


def check_sheet_sizes(data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        limits.check(unpacked, limits.most_unpacked(len(data)), "bytes once unpacked")
        sizes = [size for name in archive.namelist() for size in _sizes(name, archive.read(name))]
    largest = max(sizes, key=lambda size: size.rows * size.columns, default=_Size())
    advice = (
        f"A sheet reaches row {largest.rows:,} and column {_letters(largest.columns)}: "
        "delete any stray cells there, or save the table as CSV."
    )
    cells = sum(size.rows * size.columns for size in sizes)
    implied = cells - sum(size.written for size in sizes)
    limits.check(implied, limits.MOST_IMPLIED_CELLS, "empty cells", advice)
    limits.check(cells, limits.MOST_SHEET_CELLS, "cells of a workbook", advice)


def _sizes(name: str, content: bytes) -> Iterator[_Size]:
    if name == "content.xml":
        yield from _ods_sizes(content)
    elif re.search(r"worksheets/[^/]*\.bin$", name) and "binaryIndex" not in name:
        yield _xlsb_size(content)
    elif b"sheetData" in content:
        yield _xlsx_size(content)


def _xlsx_size(content: bytes) -> _Size:
    letters, rows, written = set(), 0, 0
    for cell in _XLSX_CELL.finditer(content):
        letters.add(cell[1])
        rows, written = max(rows, int(cell[2])), written + 1
    columns = max(map(_column_number, letters), default=0)
    if not _XLSX_PLACELESS_CELL.search(content):
        return _Size(rows, columns, written)
    row, longest = 0, 0  # a cell that does not give its place follows the one before
    pieces = _XLSX_ROW.split(content)
    for number, cells in zip(pieces[1::2], pieces[2::2], strict=True):
        row = int(number) if number else row + 1
        if count := len(_XLSX_PLACELESS_CELL.findall(cells)):
            rows, longest, written = max(rows, row), max(longest, count), written + count
    return _Size(rows, columns + longest, written)


def _ods_sizes(content: bytes) -> Iterator[_Size]:
    size, row, column = _Size(), 0, 0
    for match in _ODS_TAG.finditer(content):
        tag, attributes = match.groups()
        count = int(repeats[1]) if (repeats := _ODS_REPEATS.search(attributes)) else 1
        if tag == b"table":
            yield size
            size, row = _Size(), 0
        elif tag == b"table-row":
            row, column = row + count, 0
        else:
            column += count
            if b"value" in attributes or not attributes.endswith(b"/"):
                size = size.with_cell(row, column)
    yield size


def _xlsb_size(content: bytes) -> _Size:
    """A record is its kind and its length, seven bits to a byte, and then its data."""
    size, row, stream = _Size(), 0, io.BytesIO(content)

    def number(most_bytes: int) -> int:
        value = 0
        for shift in range(0, 7 * most_bytes, 7):
            byte = int.from_bytes(stream.read(1))
            value |= (byte & 0x7F) << shift
            if byte < 0x80:
                break
        return value

    while stream.tell() < len(content):
        kind = number(2)
        position = int.from_bytes(stream.read(number(4))[:4], "little") + 1
        if kind == _XLSB_ROW:
            row = position
        elif kind in _XLSB_FILLED_CELLS:
            size = size.with_cell(row, position)
    return size


def _column_number(letters: bytes) -> int:
    return sum((code - 64) * 26**place for place, code in enumerate(letters[:9].upper()[::-1]))


def _letters(column: int) -> str:
    return _letters((column - 1) // 26) + chr(65 + (column - 1) % 26) if column else ""
