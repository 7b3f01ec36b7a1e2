"""Put the grids of several files under one another, and read what their names say."""

from __future__ import annotations

import re
from collections import Counter
from pathlib import PurePath
from typing import Any

import numpy as np
import pandas as pd

from nvcore._reading import limits
from nvcore._reading.cells.dates import looks_like_date
from nvcore._reading.cells.periods import looks_like_period
from nvcore._reading.files.paths import File
from nvcore._reading.grid import Cells, Files, Grid
from nvcore._reading.options import Options, listed
from nvcore._reading.vocabulary import DATE_PARTS, SYNONYMS, key, words
from nvcore._support.output import printable

FILE_COLUMN = "file"
_DATE_IN_NAME = re.compile(r"(?<!\d)(\d{4}([-_./]?)\d\d\2\d\d|\d\d[-_.]\d\d[-_.]\d{4})(?!\d)")
_PERIOD_IN_NAME = re.compile(r"(?<!\d)(20\d\d(?:[-_]?[WwQq]\d\d?|[-_]\d\d))(?![-_]?\d)")
_NAMES_OF_DATES = SYNONYMS["date"].union(*DATE_PARTS.values())


def stacked(grids: list[Grid], names: list[str]) -> Grid:
    """Match columns by name, in any order. Where a file lacks one, its cells are blank."""
    positions = [_column_identities(grid) for grid in grids]
    titles: dict[object, str] = {}
    for grid, own in zip(grids, positions, strict=True):
        for identity, column in own.items():
            titles.setdefault(identity, grid.names[column])
    lengths = [len(grid) for grid in grids]
    limits.check_table(sum(lengths), len(titles))
    implied = sum(len(grid) * (len(titles) - len(grid.names)) for grid in grids)
    limits.check(implied, limits.MOST_IMPLIED_CELLS, "cells of columns that some files lack")

    files, columns = Files(names, np.cumsum([0, *lengths[:-1]])), []
    for column, identity in enumerate(titles):
        parts = []
        for name, grid, own in zip(names, grids, positions, strict=True):
            if identity in own:
                parts.append(grid.columns[own[identity]])
            elif len(grid):
                parts.append(_repeated([""], [len(grid)]))
                files.lacking.setdefault(column, name)
        columns.append(_joined(parts))

    def place(row: int) -> str:
        file = files.of_rows(row)
        return f"{grids[file].place(int(row - files.starts[file]))} of {printable(names[file])}"

    delimiter = next((grid.delimiter for grid in grids if grid.delimiter), None)
    return Grid(list(titles.values()), columns, place, delimiter, files)


def _column_identities(grid: Grid) -> dict[object, int]:
    """One file's only "Qty" is another's only "Quantity"."""
    roles = [next((r for r in SYNONYMS if key(name) in SYNONYMS[r]), None) for name in grid.names]
    counts, seen = Counter(roles), Counter[object]()
    identities: dict[object, int] = {}
    for column, (name, role) in enumerate(zip(grid.names, roles, strict=True)):
        # Names and codes are both items, but not the same ones.
        identity = role if role not in (None, "item") and counts[role] == 1 else words(name)
        seen[identity] += 1
        identities[identity, seen[identity]] = column
    return identities


def _joined(parts: list[pd.Series[Any]]) -> pd.Series[Any]:
    if len({str(part.dtype) for part in parts}) == 1 and parts[0].dtype.kind in "iufM":
        return pd.concat(parts, ignore_index=True)
    return Cells.stack([Cells.of(part) for part in parts]).series()


def _repeated(texts: list[str], counts: Any) -> pd.Series[Any]:
    codes = np.arange(len(texts), dtype=np.int32).repeat(counts)
    return Cells(codes, np.array(texts, dtype=object)).series()


def with_partition(grid: Grid, file: File) -> Grid:
    for name, value in file.partition.items():
        if name not in grid.names:
            grid = grid.with_column(len(grid.names), name, _repeated([value], [len(grid)]))
    return grid


def with_file_names(grid: Grid, options: Options) -> Grid:
    """A file's name can be its date, where the table has none, or part of its items' names."""
    if grid.files is None:
        return grid
    names, counts = grid.files.names, np.diff(grid.files.starts, append=len(grid))
    dates = _found_in_each(_DATE_IN_NAME, names) or _found_in_each(_PERIOD_IN_NAME, names)
    if dates and not _has_dates(grid):
        grid = grid.with_column(len(grid.names), "date", _repeated(dates, counts))
    if FILE_COLUMN in listed(options.item) and FILE_COLUMN not in map(key, grid.names):
        stems = [PurePath(name).stem for name in names]
        labels = stems if len(set(stems)) == len(names) else names
        grid = grid.with_column(len(grid.names), FILE_COLUMN, _repeated(labels, counts))
    return grid


def _found_in_each(pattern: re.Pattern[str], names: list[str]) -> list[str]:
    found = [match[1] for name in names if (match := pattern.search(name))]
    return found if len(found) == len(names) else []


def _has_dates(grid: Grid) -> bool:
    return any(
        key(name) in _NAMES_OF_DATES
        or any(
            looks_like_date(text) or looks_like_period(text)
            for text in [name, *grid.sample(column, 20)]
        )
        for column, name in enumerate(grid.names)
    )
