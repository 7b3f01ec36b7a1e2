"""CSV and its relatives."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from nvcore._reading import limits
from nvcore._reading.arrays import blocks, first
from nvcore._reading.cells.dates import looks_like_date
from nvcore._reading.files.encodings import as_utf8
from nvcore._reading.files.header import NO_HEADER, ROWS_SEARCHED, find_header
from nvcore._reading.files.regular_text import BLOCK_BYTES, parse_regular
from nvcore._reading.grid import Grid, text_of
from nvcore._reading.notes import Notes, quoted
from nvcore._reading.options import Options, hint

_DELIMITERS = ("\t", ";", ",", "|")
_MOST_CATEGORY_COLUMNS = 30
_BYTES_EXAMINED = 1 << 18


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
    quotes = b'"' in data
    if quotes:
        names = next(_records(data, start, delimiter))[1]
    source_text = data if quotes else b""  # the grid keeps this alive, to count lines in errors

    def place(row: int) -> str:
        if not quotes:
            return f"line {header + row + 2}"
        lines = (line for line, _ in _records(source_text, start, delimiter))
        return f"line {header + next(islice(lines, row + 1, None), row + 2)}"

    width = max(len(names), *map(len, head[header:]))
    lines = _count_lines(data, start)
    limits.check_table(lines, width)
    limits.check(
        lines * width - len(data), limits.MOST_IMPLIED_CELLS, "cells missing from short rows"
    )
    columns = None
    if not (quotes and _has_spaced_quote(data, delimiter)):
        table = pa.py_buffer(data)[start:]
        columns = parse_regular(table, delimiter, head[header:], quotes, options)
    columns = columns or _parse_ragged(source, delimiter, width, head[header + 1 :], place)
    for column in columns[len(names) :]:
        if (extra := (column != "").to_numpy(bool)).any():
            raise _too_many_fields(place(first(extra)), delimiter)
    if quotes and lines > len(columns[0]) + 1:
        _refuse_swallowed_rows(data, start, delimiter, header)
    if header and any(map(any, head[:header])):
        notes.tell(f"The header is on line {header + 1}; what is above it was skipped.")
    return Grid([text_of(name) for name in names], columns[: len(names)], place, delimiter)


def read_plain_file(path: Path, options: Options, known: frozenset[str] | None) -> Grid | None:
    """Parse a large, tidy UTF-8 file straight from the disk. Return None for any other."""
    with path.open("rb") as stream:
        start = stream.read(BLOCK_BYTES + 1)
    if len(start) <= BLOCK_BYTES or options.encoding:
        return None
    start = start[: start.rfind(b"\n", 0, _BYTES_EXAMINED) + 1] or b"\n"
    try:
        delimiter, head, header = _find_layout(as_utf8(start, "utf-8", Notes()), options, known)
    except ValueError:
        return None
    if header or b"\0" in start or b"\n\n" in start or len(head[0]) > _MOST_CATEGORY_COLUMNS:
        return None
    columns = parse_regular(path, delimiter, head, b'"' in start, options)
    if not columns or len(columns) > len(head[0]) or any(map(_needs_a_closer_look, columns)):
        return None
    limits.check_table(len(columns[0]), len(columns))
    names = [text_of(name) for name in head[0]]
    return Grid(names, columns, lambda row: f"line {row + 2}", delimiter)


def _needs_a_closer_look(column: pd.Series[Any]) -> bool:
    """A line end or a leading quotation mark in a cell can be a sign of stray quotation marks."""
    if not isinstance(column.dtype, pd.CategoricalDtype):
        return False
    return re.search('[\r\n\x1a]|\0 +"', "\0".join(["", *column.dtype.categories])) is not None


def _has_spaced_quote(data: bytes, delimiter: str) -> bool:
    """Arrow would take the quotation marks of `a, "b"` for text."""
    return b' "' in data and re.search(f'[{re.escape(delimiter)}\n] +"'.encode(), data) is not None


def _count_lines(data: bytes, start: int) -> int:
    codes = np.frombuffer(data, np.uint8)[start:-1]
    return 1 + sum(int(np.count_nonzero(codes[b] == ord("\n"))) for b in blocks(len(codes)))


def _parse_ragged(
    source: io.BytesIO,
    delimiter: str,
    width: int,
    head: list[list[str]],
    place: Callable[[int], str],
) -> list[pd.Series[Any]]:
    # A spare column catches rows with too many fields, which pandas can cut short unasked.
    try:
        body = pd.read_csv(
            source,
            sep=delimiter,
            header=None,
            names=range(width + 1),
            dtype=_column_types(head, width + 1),
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
        ).iloc[1:]
    except pd.errors.ParserError as error:
        if "out of memory" in str(error):
            raise MemoryError from None
        if match := re.search(r"fields in line (\d+)", str(error)):
            raise _too_many_fields(place(int(match[1]) - 2), delimiter) from None
        match = re.search(r"starting at row (\d+)", str(error))
        raise _open_quote(place(int(match[1]) - 1) if match else "the file") from None
    return [column for _, column in body.items()]


def _find_layout(
    data: bytes, options: Options, names: frozenset[str] | None
) -> tuple[str, list[list[str]], int]:
    count = ROWS_SEARCHED + (options.header_line or 0)
    source = io.BytesIO(data)
    lines: list[str] = []
    while len(lines) < count and (line := source.readline(limits.MOST_LINE_BYTES + 1)):
        if len(line) > limits.MOST_LINE_BYTES:
            raise ValueError(
                f"line {len(lines) + 1} is longer than the limit of "
                f"{limits.MOST_LINE_BYTES:,} bytes"
            )
        lines.append(line.decode())
    declared = re.fullmatch(r'"?sep=(.)"?\n', lines[0], re.IGNORECASE | re.ASCII)
    given = options.separator or (declared[1] if declared and declared[1].isascii() else None)
    layouts = []
    for delimiter in (given,) if given else _DELIMITERS:
        limits.check_table(0, 1 + max(text.count(delimiter) for text in lines[:2]))
        head = [_split(text, delimiter) for text in lines]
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
    width = 0
    for line, record in _records(data, start, delimiter):
        width = width or len(record)
        # A customer's note can have a date on a line of its own, but not a whole row's fields.
        fewest = max(1, width - 1) if len(record) == width else 1
        for cell in record:
            if "\n" in cell and cell.count(delimiter) >= fewest:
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
