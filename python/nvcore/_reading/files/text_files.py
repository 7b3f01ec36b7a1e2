"""CSV and its relatives."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice
from typing import Any

import pandas as pd

from nvcore._reading.arrays import first
from nvcore._reading.cells.dates import looks_like_date
from nvcore._reading.files.encodings import as_utf8
from nvcore._reading.files.header import NO_HEADER, ROWS_SEARCHED, find_header
from nvcore._reading.grid import Grid
from nvcore._reading.notes import Notes, quoted
from nvcore._reading.options import Options, hint

_DELIMITERS = ("\t", ";", ",", "|")
_MOST_CATEGORY_COLUMNS = 30


def read_text(data: bytes, options: Options, notes: Notes, known: frozenset[str] | None) -> Grid:
    """Return the cells below the header, all as text."""
    data = as_utf8(data, options.encoding, notes)
    if not re.search(rb"\S", data):
        raise ValueError("the file is empty")
    delimiter, head, header = _find_layout(data, options, known)
    names = head[header]

    # Skipping by lines keeps a stray quotation mark in a title away from the table.
    source = io.BytesIO(data)
    for _ in range(header):
        source.readline()
    start = source.tell()
    if b'"' in data:
        names = next(_records(data, start, delimiter))[1]

    def place(row: int) -> str:
        if b'"' not in data:
            return f"line {header + row + 2}"
        lines = (line for line, _ in _records(data, start, delimiter))
        return f"line {header + next(islice(lines, row + 1, None), row + 2)}"

    # A spare column catches rows with too many fields, which pandas can cut short unasked.
    width = max(len(names), *map(len, head[header:])) + 1
    try:
        body = pd.read_csv(
            source,
            sep=delimiter,
            header=None,
            names=range(width),
            dtype=_column_types(head[header + 1 :], width),
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
        ).iloc[1:]
    except pd.errors.ParserError as error:
        if match := re.search(r"fields in line (\d+)", str(error)):
            raise _too_many_fields(place(int(match[1]) - 2), delimiter) from None
        match = re.search(r"starting at row (\d+)", str(error))
        raise _open_quote(place(int(match[1]) - 1) if match else "the file") from None

    for column in range(len(names), width):
        if (extra := (body[column] != "").to_numpy()).any():
            raise _too_many_fields(place(first(extra)), delimiter)
    if b'"' in data and data.count(b"\n", start, -1) > len(body):
        _refuse_swallowed_rows(data, start, delimiter, header)
    if header and any(map(any, head[:header])):
        notes.tell(f"The header is on line {header + 1}; what is above it was skipped.")
    return Grid.of(names, body.iloc[:, : len(names)], place, delimiter)


def _find_layout(
    data: bytes, options: Options, names: frozenset[str] | None
) -> tuple[str, list[list[str]], int]:
    count = ROWS_SEARCHED + (options.header_line or 0)
    lines = [line.decode() for line in islice(io.BytesIO(data), count)]
    declared = re.fullmatch(r'"?sep=(.)"?\n', lines[0], re.IGNORECASE | re.ASCII)
    given = options.separator or (declared[1] if declared and declared[1].isascii() else None)
    layouts = []
    for delimiter in (given,) if given else _DELIMITERS:
        head = [_split(line, delimiter) for line in lines]
        if header := find_header(head, options, names):
            layouts.append((header.evidence, delimiter, head, header.row))
    if not layouts:
        raise ValueError(f"{NO_HEADER} Line 1 is {quoted(lines[0].strip())}.")
    return max(layouts, key=lambda layout: layout[0])[1:]


def _column_types(rows: list[list[str]], width: int) -> Any:
    """Categories are the quickest to read, but for very many columns or distinct values."""
    if width > _MOST_CATEGORY_COLUMNS:
        return object
    types: dict[int, Any] = {}
    for column in range(width):
        cells = [row[column] for row in rows if column < len(row)]
        unique = len(set(cells)) > 0.9 * len(cells)
        days = any(looks_like_date(cell) and ":" not in cell for cell in cells)
        types[column] = object if unique and not days else "category"
    return types


def _split(line: str, delimiter: str) -> list[str]:
    try:
        return next(csv.reader([line.rstrip("\n")], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:  # one enormous field: the wrong delimiter for a wide table
        return []


def _records(data: bytes, start: int, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Yield each record with the line it starts on, counting the header's as 1."""
    source = io.BytesIO(data)
    source.seek(start)
    reader = csv.reader(map(bytes.decode, source), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for record in reader:
            yield line, record
            line = reader.line_num + 1
    except csv.Error:
        raise _open_quote("line " + str(data.count(b"\n", 0, start) + line)) from None


def _refuse_swallowed_rows(data: bytes, start: int, delimiter: str, header: int) -> None:
    """Two stray quotation marks make one cell of all the rows between them."""
    for line, record in _records(data, start, delimiter):
        for cell in record:
            if "\n" in cell and delimiter in cell:
                pieces = re.split(f"[\n{re.escape(delimiter)}]", cell)
                if any(map(looks_like_date, pieces)):
                    raise _open_quote(f"line {header + line}")


def _open_quote(place: str) -> ValueError:
    return ValueError(f"{place}: a quotation mark is opened and not closed. Close or remove it.")


def _too_many_fields(place: str, delimiter: str) -> ValueError:
    return ValueError(
        f"{place} has more fields than the header. Put quotation marks around any value that "
        f"contains {delimiter!r}, or pass the right {hint('delimiter')} or {hint('header_line')}."
    )
