"""The catalogue: a row per item, with its own costs, terms of supply and groups."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from nvcore._planning.calendar import Ints
from nvcore._planning.catalogue_columns import DURATIONS, TERMS, in_periods, note_groups
from nvcore._planning.histories import Histories
from nvcore._planning.item_names import matched_names
from nvcore._planning.text import some_items
from nvcore._reading.notes import Notes, quoted, quoted_list
from nvcore._reading.side_tables import Column, read_side_table

Objects = NDArray[np.object_]


@dataclass(frozen=True)
class Catalogue:
    """An entry per item of the sales table, and then one per new item. It may have no columns."""

    items: list[str]
    columns: dict[str, NDArray[Any]] = field(default_factory=dict)  # NaN or "" where blank
    groups: dict[str, Objects] = field(default_factory=dict)
    place: Callable[[int], str] = lambda item: ""
    # The columns that any row fills, even a row for an item in another part of the table.
    filled: frozenset[str] = frozenset()

    def numbers(self, name: str, default: float) -> NDArray[np.float64]:
        values = self.columns.get(name, np.full(len(self.items), np.nan))
        return np.where(np.isnan(values), default, values)

    def has_any(self, *names: str) -> bool:
        """Whether any item has a value in one of these columns."""
        return not self.filled.isdisjoint(names)

    def apply(
        self, names: Sequence[str], build: Callable[[dict[str, Any]], object], **more: NDArray[Any]
    ) -> Objects:
        """Build something from each item's cells in these columns, once for each distinct row."""
        columns = {name: self.columns[name] for name in names if name in self.columns} | more
        frame = pd.DataFrame(columns)
        kinds: NDArray[Any] = np.zeros(len(self.items), np.int64)
        if frame.shape[1]:
            kinds = frame.groupby(list(frame), dropna=False, sort=False).ngroup().to_numpy(np.int64)
        firsts = np.unique(kinds, return_index=True)[1]
        built = np.empty(len(firsts), object)
        cells = {name: values[firsts].tolist() for name, values in columns.items()}
        for kind, item in enumerate(firsts.tolist()):
            try:
                built[kind] = build({n: x[kind] for n, x in cells.items() if _is_filled(x[kind])})
            except ValueError as error:
                if not (place := self.place(item)):
                    raise
                raise ValueError(f"{place}: {error}") from None
        by_item: Objects = built[kinds]
        return by_item


def for_each_distinct(objects: Objects, function: Callable[[Any], object]) -> Objects:
    """Return the function of each object, calling it once for an object that is shared."""
    identities = np.fromiter(map(id, objects), np.uint64, len(objects))
    _, firsts, kinds = np.unique(identities, return_index=True, return_inverse=True)
    return np.fromiter(map(function, objects[firsts]), object, len(firsts))[kinds]


def read_catalogue(
    source: object,
    histories: Histories,
    name_parts: Mapping[str, Sequence[str]],
    notes: Notes,
    elsewhere: frozenset[str] = frozenset(),
) -> Catalogue:
    """`name_parts` are the columns that named the items. Where there are several, each groups.

    `elsewhere` is as in `Request`.
    """
    items = histories.items
    parts = {k: np.array(x, object) for k, x in name_parts.items() if len(name_parts) > 1}
    if source is None:
        return Catalogue(items, groups=parts)
    columns = {"item": Column("item", required=items != [""])} | TERMS | DURATIONS
    table = read_side_table(
        source, "catalogue", columns, notes, others=True, item_parts=list(name_parts)
    )
    frame = in_periods(table.frame, histories.calendar, notes)
    frame = _one_row_per_item(frame, items, table.place, notes)
    known = set(items)
    new = [name for name in frame["item"].tolist() if name not in known and name not in elsewhere]
    everything = items + new
    position = pd.Index(frame["item"]).get_indexer(pd.Index(everything))
    if known.isdisjoint(frame["item"]) and elsewhere.isdisjoint(frame["item"]):
        raise ValueError(
            "the catalogue has none of the table's items: it has "
            f"{quoted_list(list(frame['item'][:3])) or 'none'}, and the table has "
            f"{quoted_list(items[:3])}"
        )
    if unlisted := [items[item] for item in np.flatnonzero(position < 0)]:
        notes.tell(f"{some_items(unlisted)}: not in the catalogue, so the common terms apply.")

    groups = {str(k): _spread(x.to_numpy(), position) for k, x in frame.items() if k != "item"}
    terms = {name: groups.pop(name) for name in TERMS if name in groups}
    note_groups([name for name in groups if name not in name_parts], notes)
    for name, labels in parts.items():
        groups.setdefault(name, np.append(labels, np.full(len(new), "", object)))

    def place(item: int) -> str:
        if position[item] < 0:
            return f"{quoted(everything[item])} is not in the catalogue"
        return f"{table.place(frame.index[position[item]])} ({quoted(everything[item])})"

    filled = frozenset(name for name in terms if any(map(_is_filled, frame[name].tolist())))
    return Catalogue(everything, terms, groups, place, filled)


def _one_row_per_item(
    frame: pd.DataFrame, items: list[str], place: Callable[[int], str], notes: Notes
) -> pd.DataFrame:
    frame = frame.assign(item=matched_names(frame, items, "catalogue", place, notes))
    frame = frame.drop_duplicates()
    if (repeated := frame["item"].duplicated()).any():
        row = int(frame.index[repeated][0])
        raise ValueError(
            f"{place(row)}: {quoted(frame['item'][row])} is listed again, with other values"
        )
    return frame


def _is_filled(cell: object) -> bool:
    return cell == cell and cell != ""  # NaN differs from itself


def _spread(values: NDArray[Any], position: Ints) -> NDArray[Any]:
    """Position -1 picks the blank."""
    if values.dtype.kind == "f":
        return np.append(values, np.nan)[position]
    return np.append(values.astype(object), "")[position]
