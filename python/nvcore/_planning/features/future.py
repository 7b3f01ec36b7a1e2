"""The argument `future`, and what is assumed where it is silent."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from nvcore._planning.calendar import Calendar, Ints
from nvcore._planning.features.feature import Feature, Kind, days_per_period, farthest_period
from nvcore._planning.histories import Histories, Mask
from nvcore._planning.item_names import respelled
from nvcore._planning.text import number, some_items
from nvcore._reading import vocabulary
from nvcore._reading.notes import Notes, quoted
from nvcore._reading.side_tables import Column, read_side_table
from nvcore._support.arguments import Floats

_EVERY_ITEM = -1
# A usual value is that of the latest records: as many as there are in four weeks, and at least 5.
_USUAL_DAYS, _FEWEST_USUAL = 28, 5


@dataclass(frozen=True)
class Future:
    """The rows that are about a known item, or every item, in a coming period."""

    frame: pd.DataFrame
    period: Ints
    item: Ints
    place: Callable[[int], str]  # takes a label of the frame's index

    @property
    def last(self) -> int:
        return int(self.period.max(initial=0))

    def column(self, name: str) -> "pd.Series[Any] | None":
        return self.frame.get(name)

    def written_over(self, values: Floats, first: int, name: str, given: Floats) -> Floats:
        """`values` has a line per period from `first`. A row for one item outranks one for all."""
        rows = np.flatnonzero(~np.isnan(given))
        rows = rows[np.lexsort((self.item[rows], self.period[rows]))]
        period, item, value = self.period[rows] - first, self.item[rows], given[rows]
        clash = (np.diff(period) == 0) & (np.diff(item) == 0) & (np.diff(value) != 0)
        if clash.any():
            place = self.place(self.frame.index[rows[1:][clash][0]])
            raise ValueError(
                f"{place}: an earlier row gives another {quoted(name)} for that period"
            )
        shared = item == _EVERY_ITEM
        values[period[shared]] = value[shared, None]
        values[period[~shared], item[~shared]] = value[~shared]
        return values

    def closures(self, items: int) -> Mask | None:
        """Return a line per period from 1, if a column says when the shop is open or closed."""
        closed = np.full((self.last, items), np.nan)
        names = [name for name in ("open", "closed") if name in self.frame]
        for name in names:
            flags = self.frame[name]
            if flags.dtype != np.float64 or not flags.dropna().isin([0, 1]).all():
                raise ValueError(f"future: the column {name!r} must say yes or no, or 1 or 0")
            given = flags.to_numpy() if name == "closed" else 1 - flags.to_numpy()
            closed = self.written_over(closed, 1, name, given)
        return np.asarray(closed == 1) if names else None


def read_future(
    source: object,
    names: Sequence[str],
    histories: Histories,
    parts: Sequence[str],
    elsewhere: frozenset[str],
    notes: Notes,
) -> Future | None:
    """`parts` are the columns that name items, and `elsewhere` is as in `Request`."""
    if source is None:
        return None
    columns = {name: Column("any") for name in names} | {
        "date": Column("date", required=True),
        "item": Column("item"),
        "open": Column("any", " ".join(vocabulary.OPEN)),
        "closed": Column("any", " ".join(vocabulary.CLOSED)),
    }
    table = read_side_table(source, "future", columns, notes, item_parts=parts)
    frame, calendar = table.frame, histories.calendar
    if frame.columns.isin(["date", "item"]).all():
        raise ValueError(
            "future: no column is one of the features, or says when the shop is closed. Name the "
            "columns to learn from in features= (--features)."
        )
    period = calendar.periods(frame["date"].to_numpy())
    wanted = (period > 0) & (period <= farthest_period(calendar))
    item = np.full(len(frame), _EVERY_ITEM)
    if "item" in frame and histories.items != [""]:
        named = pd.Index(respelled(frame["item"].tolist(), histories.items, "future", notes))
        item = pd.Index(histories.items).get_indexer(named)
        unknown = wanted & (item < 0) & (named != "")
        if missing := sorted(set(named[unknown]) - elsewhere):
            strangers = some_items(missing)
            notes.assume(f"Left out the coming values of {strangers} that the sales table lacks.")
        wanted &= ~unknown
    return Future(frame[wanted], period[wanted], item[wanted], table.place)


def with_usual_values(
    feature: Feature, needed: Mask, histories: Histories, notes: Notes
) -> Feature:
    """Fill what is unknown of the coming periods, and say so where it was `needed`.

    `needed` has a line per period from 1 and a column per item.
    """
    coming = feature.between(1, len(needed))
    missing = np.isnan(coming)
    if not missing.any():
        return feature
    usual = _usual(feature, histories.calendar)
    if (lacking := missing & needed).any():
        notes.assume(_assumption(feature, usual, lacking, histories))
    later = feature.values[len(feature.history) + len(coming) :]
    values = np.vstack([feature.history, np.where(missing, usual, coming), later])
    return replace(feature, values=values)


def _usual(feature: Feature, calendar: Calendar) -> Floats:
    """Return each column's median of late, or for a category its most common value."""
    count = max(round(_USUAL_DAYS / days_per_period(calendar)), _FEWEST_USUAL)
    latest_first = feature.history[::-1]
    known = ~np.isnan(latest_first)
    known &= known.cumsum(axis=0, dtype=np.int32) <= count
    depth = len(known) - int(known.max(axis=1)[::-1].argmax())
    recent = np.sort(np.where(known[:depth], latest_first[:depth], np.nan), axis=0)[:count]
    if feature.kind is Kind.CATEGORY:
        line = np.array([(recent == each).sum(axis=0) for each in recent]).argmax(axis=0)
    else:
        line = np.maximum(known.sum(axis=0) - 1, 0) // 2
    usual: Floats = recent[line, np.arange(recent.shape[1])]
    return usual


def _assumption(feature: Feature, usual: Floats, lacking: Mask, histories: Histories) -> str:
    items = lacking.max(axis=0)
    date = histories.calendar.dates(np.flatnonzero(lacking.any(axis=1))[:1] + 1)[0]
    when = f"on {date}" + (" and later" if lacking.any(axis=1).sum() > 1 else "")
    which = "" if items.all() else f" for {some_items(histories.names(items))}"
    values = np.unique(usual[items & ~np.isnan(usual)])
    value = "each item's usual value of late"
    if len(values) == 1:
        shown = number(values[0])
        if feature.kind is Kind.FLAG:
            shown = "on" if values[0] else "off"
        elif feature.kind is Kind.CATEGORY:
            shown = quoted(feature.labels[int(values[0])]) if values[0] else "blank"
        value = f"{shown}, its usual value of late"
    return (
        f"{quoted(feature.name)} is not known{which} {when}, so it was assumed to be {value}. "
        "Give coming values in future= (--future)."
    )
