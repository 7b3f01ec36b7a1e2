"""The many ways to state a limit, reduced to one."""

import math
import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from nvcore._planning.calendar import Ints
from nvcore._planning.catalogue import Objects
from nvcore._planning.terms import Terms
from nvcore._planning.text import some_items
from nvcore._reading.notes import Notes, quoted, quoted_list
from nvcore._reading.side_tables import Column, read_side_table
from nvcore._support.arguments import Floats, real_number

Groups = Mapping[str, Objects]


@dataclass(frozen=True)
class Limit:
    """One amount for the total, or one for each of some groups of a column."""

    kind: str  # "capacity" or "budget"
    names: list[str]  # of the groups; "" for the total
    amounts: Floats
    group: Ints  # each item's, or -1 if it has no limit
    use: Floats  # how much of it a unit of each item takes


def limits_for(
    capacity: object, budget: object, items: list[str], terms: Terms, notes: Notes
) -> list[Limit]:
    groups = {"item": np.array(items, object), **terms.groups}
    limits = []
    for kind, given in ("capacity", capacity), ("budget", budget):
        use = terms.unit_cost if kind == "budget" else np.ones(len(items))
        for column, amounts in _stated(kind, given, groups, notes):
            labels = groups[column] if column else np.full(len(items), "", object)
            group = pd.Index(list(amounts)).get_indexer(pd.Index(labels))
            if (unpriced := np.flatnonzero((group >= 0) & np.isnan(use))).size:
                raise ValueError(
                    "a budget needs each item's cost, from the catalogue's column 'cost' or from "
                    f"prices (--cost); none is known for {some_items([items[i] for i in unpriced])}"
                )
            names = [f"{column} {quoted(label)}" if column else "" for label in amounts]
            limits.append(Limit(kind, names, np.array(list(amounts.values())), group, use))
    return limits


def _stated(
    kind: str, given: object, groups: Groups, notes: Notes
) -> Iterator[tuple[str, dict[str, float]]]:
    """Yield a column, or "" for the total, with the amount for each of its labels."""
    if isinstance(given, list | tuple):
        for each in given:
            yield from _stated(kind, each, groups, notes)
    elif isinstance(given, Mapping | pd.Series):
        yield from _by_group(kind, {str(key): x for key, x in given.items()}, groups, notes)
    elif isinstance(given, str | os.PathLike) or hasattr(given, "columns"):
        yield from _by_group(kind, _read_limits(kind, given, groups, notes), groups, notes)
    elif given is not None:
        yield "", {"": _amount(kind, given)}


def _by_group(
    kind: str, given: dict[str, Any], groups: Groups, notes: Notes
) -> Iterator[tuple[str, dict[str, float]]]:
    by_column = {key: value for key, value in given.items() if key in groups}
    if by_label := {key: value for key, value in given.items() if key not in groups}:
        yield from _by_group(kind, {_column_of(kind, [*by_label], groups): by_label}, groups, notes)
    for column, value in by_column.items():
        labels = dict.fromkeys(label for label in groups[column] if label)
        if not isinstance(value, Mapping | pd.Series):
            yield column, dict.fromkeys(labels, _amount(f"{kind}[{column!r}]", value))
            continue
        amounts = {str(k): _amount(f"{kind}[{quoted(k)}]", x) for k, x in value.items()}
        if unknown := [label for label in amounts if label not in labels]:
            notes.assume(f"The {kind} names {column} {quoted_list(unknown)}, which no item has.")
        yield column, amounts


def _column_of(kind: str, labels: list[str], groups: Groups) -> str:
    members = {column: set(values) for column, values in groups.items()}
    columns = [column for column, known in members.items() if known.issuperset(labels)]
    # A column may repeat another, as a product's name does the item in a single shop.
    if columns and all(np.array_equal(groups[columns[0]], groups[other]) for other in columns):
        return columns[0]
    example = f"{{'COLUMN': {{{labels[0]!r}: 100}}}} (--{kind} COLUMN:{labels[0]}=100)"
    if columns:
        raise ValueError(
            f"{kind} names {quoted_list(labels)}, which the columns {quoted_list(columns)} all "
            f"have; say which, as in {example}"
        )
    for label in labels:
        if not any(label in known for known in members.values()):
            raise ValueError(
                f"{kind} names {quoted(label)}, which is no group and no column of groups; the "
                f"columns are {quoted_list([*groups])}, and a catalogue can add more"
            )
    raise ValueError(f"{kind} names groups of several columns; say which, as in {example}")


def _read_limits(kind: str, source: object, groups: Groups, notes: Notes) -> dict[str, Any]:
    columns = {name: Column("text") for name in groups}
    columns[kind] = Column("number", "limit available supply quantity amount", required=True)
    table = read_side_table(source, f"table of {kind}", columns, notes)
    if len(named := [name for name in table.frame if name != kind]) != 1:
        raise ValueError(f"the table of {kind} needs one of the columns {quoted_list([*groups])}")
    amounts = table.frame.dropna().set_index(named[0])[kind]
    for label in amounts.index[amounts.index.duplicated()]:
        raise ValueError(f"the table of {kind} lists {quoted(label)} more than once")
    return {str(named[0]): amounts}


def _amount(name: str, value: object) -> float:
    if math.isnan(amount := real_number(name, value)) or amount < 0:
        raise ValueError(f"{name} must be at least 0, got {value!r}")
    return amount
