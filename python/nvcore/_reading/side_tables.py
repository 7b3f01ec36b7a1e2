"""Tables beside the sales, such as a catalogue, read as tolerantly as a sales file."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd

from nvcore._reading import vocabulary
from nvcore._reading.arrays import Ints, first
from nvcore._reading.cells.dates import NO_DATE, parse_dates
from nvcore._reading.cells.labels import parse_items
from nvcore._reading.cells.values import parse_any, parse_figures
from nvcore._reading.files.sources import open_source, source_name
from nvcore._reading.grid import Grid
from nvcore._reading.notes import Notes, errors_about, quoted, quoted_list
from nvcore._reading.options import Options
from nvcore._reading.sales import timestamps
from nvcore._reading.vocabulary import key


@dataclass(frozen=True)
class Column:
    """What a column holds, and its other names, separated by spaces, best first."""

    kind: Literal["item", "text", "number", "date", "any"]
    other_names: str = ""
    required: bool = False

    def keys(self, name: str) -> list[frozenset[str]]:
        """Return the names that it may have, in order of preference."""
        ranks = [frozenset([key(each)]) for each in (name, *self.other_names.split())]
        if self.kind in ("item", "date"):
            ranks.append(vocabulary.SYNONYMS[self.kind])
            ranks += [frozenset([each]) for each in vocabulary.FALLBACKS[self.kind]]
        return ranks


@dataclass(frozen=True)
class SideTable:
    frame: pd.DataFrame
    place: Callable[[int], str]  # says where a row of the frame came from


def read_side_table(
    source: object,
    what: str,
    columns: Mapping[str, Column],
    notes: Notes,
    *,
    others: bool = False,
    item_parts: Sequence[str] = (),
    options: Options | None = None,
) -> SideTable:
    """Return those of `columns` that the table has, and with `others` the rest, as text.

    `item_parts` are the columns that named the sales table's items. A table that has them all
    names its items the same way.
    """
    options = options or Options()
    names = frozenset(map(key, item_parts)).union(
        *(rank for name, column in columns.items() for rank in column.keys(name))
    )
    own_notes = Notes()
    with errors_about(f"{what} {source_name(source)}".strip()):
        grid = open_source(source, options, own_notes, names)
        found = _match(grid, columns, item_parts)
        rows = _filled_rows(grid, found)
        cells = {
            name: _parse(grid, positions, columns[name], rows, options, own_notes)
            for name, positions in found.items()
        }
        taken = {c for positions in found.values() if len(positions) == 1 for c in positions}
        rest = {name: c for c, name in enumerate(grid.names) if c not in taken and name}
        if others:
            for name in [name for name in rest if name not in cells]:
                cells[name] = _parse(grid, [rest[name]], Column("text"), rows, options, own_notes)
        elif unused := [n for n, c in rest.items() if not any(c in p for p in found.values())]:
            own_notes.tell(f"Columns not used: {quoted_list(unused)}.")
    notes.adopt(own_notes, f"In the {what}: ")
    return SideTable(pd.DataFrame(cells), lambda row: f"{what}, {grid.place(int(rows[row]))}")


def _match(
    grid: Grid, columns: Mapping[str, Column], item_parts: Sequence[str]
) -> dict[str, list[int]]:
    keys = [key(name) for name in grid.names]
    parts = [key(part) for part in item_parts]
    found: dict[str, list[int]] = {}
    for name, column in columns.items():
        if column.kind == "item" and parts and set(parts) <= set(keys):
            found[name] = [keys.index(part) for part in parts]
    # Every column gets its own name before any takes another's.
    for last_rank in (1, None):
        for name, column in columns.items():
            for rank in column.keys(name)[:last_rank]:
                taken = {c for positions in found.values() for c in positions}
                matches = [c for c, each in enumerate(keys) if each in rank and c not in taken]
                if name in found or not matches:
                    continue
                if len(matches) > 1:
                    raise ValueError(
                        f"several columns could be the {name}: "
                        f"{quoted_list([grid.names[c] for c in matches])}. Call one {name!r}."
                    )
                found[name] = matches
    for name, column in columns.items():
        if column.required and name not in found:
            raise ValueError(f"there is no column {name!r} among {quoted_list(grid.names)}")
    return {name: found[name] for name in columns if name in found}


def _filled_rows(grid: Grid, found: dict[str, list[int]]) -> Ints:
    """Leave out blank rows and repeated headers."""
    filled, header = np.zeros(len(grid), bool), np.ones(len(grid), bool)
    for column in (c for positions in found.values() for c in positions):
        filled |= grid.cells(column).where(bool)
        header &= grid.cells(column).where(grid.names[column].__eq__)
    return np.flatnonzero(filled & ~header)


def _parse(
    grid: Grid, positions: list[int], column: Column, rows: Ints, options: Options, notes: Notes
) -> Any:
    def place(position: int) -> str:
        return grid.place(int(rows[position]))

    if column.kind in ("item", "text"):
        labels, codes = parse_items(grid, positions, rows)[:2]
        return np.array(labels, dtype=object)[codes]
    cells = grid.cells(positions[0]).at(rows)
    if column.kind != "date":
        parse = parse_figures if column.kind == "number" else parse_any
        return parse(grid, positions[0], cells, place, options.decimal, notes)
    days = parse_dates(grid.columns[positions[0]].iloc[rows], options.date_order, place, notes).days
    unknown = days == NO_DATE
    if (bad := unknown & cells.where(lambda text: column.required or text)).any():
        raise ValueError(
            f"{place(first(bad))}, column {quoted(grid.names[positions[0]])}: "
            f"{quoted(cells.text(first(bad)))} is not a date. Write dates like 2024-03-31."
        )
    return np.where(unknown, np.datetime64("NaT", "ns"), timestamps(np.where(unknown, 0, days)))
