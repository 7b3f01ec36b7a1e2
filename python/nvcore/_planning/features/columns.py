"""From the columns of the sales table and of `future` to features."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from nvcore import _core
from nvcore._planning.calendar import Ints
from nvcore._planning.features.feature import Feature, Kind, farthest_period
from nvcore._planning.features.future import Future
from nvcore._planning.histories import Histories, Mask
from nvcore._reading.notes import Notes, counted, quoted, quoted_list
from nvcore._support.arguments import Floats

MOST_FEATURES = 50
_MOST_LABELS = 1000
_MOST_CELLS = 1e9
_FEWEST_AGREEING = 3


def feature_names(features: object) -> list[str]:
    """Check the argument `features`."""
    if features is None:
        return []
    names = [features] if isinstance(features, str) else features
    listed = list(names) if isinstance(names, Sequence | pd.Index | np.ndarray) else [None]
    if not all(isinstance(name, str) for name in listed):
        raise TypeError(f"features must be a list of column names, got {features!r}")
    if len(listed) > MOST_FEATURES:
        raise ValueError(f"features must name at most {MOST_FEATURES} columns, got {len(listed)}")
    return list(dict.fromkeys(map(str, listed)))


def table_features(
    kept: pd.DataFrame, future: Future | None, histories: Histories, is_sampled: Mask, notes: Notes
) -> list[Feature]:
    """`kept` is as in `Sales`. Its rows after the last sale are coming values too."""
    calendar, items = histories.calendar, len(histories.items)
    period = calendar.periods(kept["date"].to_numpy())
    first = min(int(period.min()), int(histories.period.min()))
    last = max(int(period.max()), future.last if future else 0, 0)
    shape = (last - first + 1, items)
    if shape[0] * items > _MOST_CELLS:
        raise ValueError(
            f"with features, items times periods must be at most {_MOST_CELLS:,.0f}, got "
            f"{counted(items, 'item')} and {counted(shape[0], calendar.unit)}"
        )
    cell = (period - first) * items + kept["item"].to_numpy()
    features = []
    for name in kept.columns.drop(["item", "date"]):
        coming = future.column(name) if future else None
        labels = _labels(name, kept[name], coming, notes)
        own = _codes(kept[name], labels) if labels else _numbers(name, kept[name], notes)
        kind = Kind.CATEGORY if labels else _kind(name, own)
        values = _by_period(own, cell, shape)
        _fill_from_other_items(values[: 1 - first], is_sampled)
        if future and coming is not None:
            given = _codes(coming, labels) if labels else coming.to_numpy(np.float64)
            values = future.written_over(values, first, name, given)
        if kind is Kind.PRICE:
            values[values <= 0] = np.nan
        values = values[: farthest_period(calendar) - first + 1]
        is_holiday = _core.pooling.names_a_holiday(name) and kind in (Kind.FLAG, Kind.CATEGORY)
        features.append(Feature(name, kind, is_holiday, first, values, labels))
        _note_blanks(features[-1], histories, notes)
    return features


def _labels(
    name: str, past: "pd.Series[Any]", coming: "pd.Series[Any] | None", notes: Notes
) -> tuple[str, ...]:
    """Return a category's labels, or none for a column of numbers."""
    is_text = coming is not None and isinstance(coming.dtype, pd.CategoricalDtype)
    if not isinstance(past.dtype, pd.CategoricalDtype):
        if is_text and past.notna().any():
            raise ValueError(f"future: {quoted(name)} has text, but in the sales table has numbers")
        if not is_text:
            return ()
    seen = set(_texts(past).dropna().unique())
    if len(seen) > _MOST_LABELS:
        raise ValueError(
            f"the feature {quoted(name)} has {len(seen):,} different texts, and a category may "
            f"have at most {_MOST_LABELS:,}"
        )
    new = set() if coming is None else set(_texts(coming).dropna().unique()) - seen
    if new:
        notes.assume(
            f"The history has no {name} called {quoted_list(sorted(new))}, so that is planned "
            f"like any {name}."
        )
    return ("", *sorted(seen), *sorted(new))


def _texts(column: "pd.Series[Any]") -> "pd.Series[Any]":
    """A column whose only labels are such as 1 and 2 has been read as numbers."""
    if isinstance(column.dtype, pd.CategoricalDtype):
        return column
    return column.astype("category").cat.rename_categories("{:.15g}".format)


def _codes(column: "pd.Series[Any]", labels: tuple[str, ...]) -> Floats:
    codes = _texts(column).cat.set_categories(labels).cat.codes.to_numpy()
    return np.maximum(codes, 0).astype(np.float64)


def _numbers(name: str, column: "pd.Series[float]", notes: Notes) -> Floats:
    """A column that is filled in only while something is on, such as a discount, has no zeros."""
    numbers = np.asarray(column, np.float64)
    blank = np.isnan(numbers)
    filled = numbers[~blank]
    is_sparse = blank.mean() > 0.5 and filled.all() and not _core.pooling.names_a_price(name)
    if blank.any() and len(filled) and (is_sparse or (filled == 1).all()):
        notes.tell(f"{quoted(name)} is never 0 but is often blank, so a blank was read as 0.")
        return np.where(blank, 0, numbers)
    return numbers


def _kind(name: str, numbers: Floats) -> Kind:
    filled = numbers[~np.isnan(numbers)]
    if ((filled == 0) | (filled == 1)).all():
        return Kind.FLAG
    # A change in price, or a price cut, is often zero or less.
    is_price = _core.pooling.names_a_price(name) and (filled > 0).mean() > 0.9
    return Kind.PRICE if is_price else Kind.NUMBER


def _by_period(own: Floats, cell: Ints, shape: tuple[int, int]) -> Floats:
    values = np.full(shape, np.nan)
    values.ravel()[cell] = own
    return values


def _fill_from_other_items(history: Floats, is_sampled: Mask) -> None:
    """A log has no row, and so no weather, for an item that did not sell. The other items have.

    A feature counts as common to all items until the first period in which they differ.
    """
    if not (blank := np.isnan(history)).any():
        return
    seen = history[:, is_sampled]
    lowest, highest = np.fmin.reduce(seen, axis=1), np.fmax.reduce(seen, axis=1)
    is_common = ~np.logical_or.accumulate(lowest < highest)
    is_common &= (~np.isnan(seen)).sum(axis=1) >= _FEWEST_AGREEING
    np.copyto(history, lowest[:, None], where=blank & is_common[:, None])


def _note_blanks(feature: Feature, histories: Histories, notes: Notes) -> None:
    blank = np.isnan(feature.values)
    if not blank[: 1 - feature.first].any():
        return
    item = np.arange(len(histories.items)).repeat(histories.lengths)
    if count := int(blank[histories.period - feature.first, item].sum()):
        notes.tell(
            f"{quoted(feature.name)} is unknown for {counted(count, 'record')}, where it was "
            "taken to have its usual value."
        )
