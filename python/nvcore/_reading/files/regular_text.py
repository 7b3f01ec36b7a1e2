"""Text whose rows are all of one length, which Arrow parses several times quicker than pandas."""

from __future__ import annotations

import re
from contextlib import suppress
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.csv

from nvcore._reading.files.frames import series_of
from nvcore._reading.options import QUANTITIES, Options, listed
from nvcore._reading.vocabulary import SYNONYMS, key

_MOST_COLUMNS = 200
BLOCK_BYTES = 4 << 20
_TEXT = pa.dictionary(pa.int32(), pa.string())
_QUANTITY_NAMES = frozenset().union(*(SYNONYMS[role] for role in QUANTITIES if role != "sold_out"))


def parse_regular(
    source: pa.Buffer | Path, delimiter: str, head: list[list[str]], quotes: bool, options: Options
) -> list[pd.Series[Any]] | None:
    """Return the columns below the header, which starts `source` and is the first of `head`."""
    width = max(map(len, head))
    if width > _MOST_COLUMNS or delimiter == " ":
        return None
    is_large = isinstance(source, Path) or source.size > BLOCK_BYTES
    attempts = [(_TEXT,) * width]
    if is_large and all(len(row) == width for row in head):
        attempts.insert(0, tuple(_plain_type(cells, options) for cells in zip(*head, strict=True)))
    names = [str(column) for column in range(width)]
    reading = pa.csv.ReadOptions(
        column_names=names, skip_rows_after_names=1, block_size=BLOCK_BYTES, use_threads=is_large
    )
    parsing = pa.csv.ParseOptions(
        delimiter=delimiter, newlines_in_values=quotes, ignore_empty_lines=False
    )
    for types in dict.fromkeys(attempts):
        typed = dict(zip(names, types, strict=True))
        converting = pa.csv.ConvertOptions(column_types=typed, null_values=[""])
        stream = pa.OSFile(str(source)) if isinstance(source, Path) else pa.BufferReader(source)
        with stream, suppress(pa.ArrowInvalid):
            table = pa.csv.read_csv(stream, reading, parsing, converting)
            return [series_of(column.chunks) for column in table.columns] if len(table) else None
    return None


def _plain_type(column: tuple[str, ...], options: Options) -> pa.DataType:
    """Dates and quantities that can mean only one thing need not be looked at as text."""
    name, cells = key(column[0]), [cell for cell in column[1:] if cell]

    def all_match(pattern: str) -> bool:
        return bool(cells) and all(re.fullmatch(pattern, cell, re.ASCII) for cell in cells)

    if name in SYNONYMS["date"] and all_match(r"\d{4}-\d\d-\d\d"):
        return pa.date32()
    if name not in _QUANTITY_NAMES or name in map(key, listed(options.item)):
        return _TEXT
    if all_match(r"\d+"):
        return pa.int32()
    proves_point = any(re.fullmatch(r"\d+\.(\d\d?|\d{4,})", cell) for cell in cells)
    return pa.float64() if proves_point and options.decimal != "," else _TEXT
