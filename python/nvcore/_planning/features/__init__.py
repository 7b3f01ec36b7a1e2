"""What is known in advance about each period: features, holidays and closed days."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from nvcore._planning.calendar import Ints
from nvcore._planning.features.closures import closed_holidays
from nvcore._planning.features.columns import feature_names, table_features
from nvcore._planning.features.feature import Feature
from nvcore._planning.features.future import read_future, with_usual_values
from nvcore._planning.features.holidays import Holidays, holiday_features
from nvcore._planning.histories import Histories, Mask
from nvcore._planning.text import some_items
from nvcore._reading.notes import Notes
from nvcore._reading.sales import Sales

__all__ = ["Features", "Holidays", "feature_names", "read_features"]

_MOST_DATES_NAMED = 5


@dataclass(frozen=True)
class Features:
    columns: tuple[Feature, ...] = ()
    holidays: tuple[Feature, ...] = ()  # none, or as `holiday_features` returns them
    closed: Mask | None = None  # a line per period from 1, and a column per item
    horizon: int = 1  # the last period whose effects are wanted

    @property
    def all(self) -> tuple[Feature, ...]:
        return self.columns + self.holidays

    def is_closed(self, periods: Ints) -> Mask:
        """Whether a holiday, or `future`, closes the shop. `periods` has a line per item."""
        if self.closed is None:
            return np.zeros(periods.shape, bool)
        line, item = np.minimum(periods, len(self.closed)) - 1, np.arange(len(periods))[:, None]
        return np.asarray(self.closed[line, item] & (periods <= len(self.closed)))

    def with_items(self, keep: Mask) -> Self:
        columns = tuple(feature.with_items(keep) for feature in self.columns)
        closed = None if self.closed is None else self.closed[:, keep]
        return replace(self, columns=columns, closed=closed)

    def planned(self, histories: Histories, needed: Mask, notes: Notes) -> Self:
        """Settle every coming value, and say what was assumed.

        `needed` has a line per period from 1 and a column per item, and marks what orders rest on.
        """
        if not self.all and self.closed is None:
            return replace(self, horizon=len(needed))
        closed = closed_holidays(self.all, histories, len(needed))
        _note_closures(closed & needed, histories, notes)
        if self.closed is not None:
            stated = self.closed[: len(needed)]
            closed[: len(stated)] |= stated
        columns = tuple(
            with_usual_values(feature, needed & ~closed, histories, notes)
            for feature in self.columns
        )
        return replace(self, columns=columns, closed=closed, horizon=len(needed))


def read_features(
    sales: Sales,
    histories: Histories,
    is_sampled: Mask,
    future: object,
    holidays: Holidays,
    elsewhere: frozenset[str],
    notes: Notes,
) -> Features:
    """The features are the columns that `sales` has kept."""
    names = [] if sales.kept is None else list(sales.kept.columns.drop(["item", "date"]))
    coming = read_future(future, names, histories, [*sales.name_parts], elsewhere, notes)
    columns = (
        []
        if sales.kept is None
        else table_features(sales.kept, coming, histories, is_sampled, notes)
    )
    of_holidays: tuple[Feature, ...] = ()
    if holidays is not None:
        first = int(histories.period.min())
        of_holidays = holiday_features(holidays, first, histories.calendar, notes)
    closed = coming.closures(len(histories.items)) if coming else None
    return Features(tuple(columns), of_holidays, closed)


def _note_closures(closed: Mask, histories: Histories, notes: Notes) -> None:
    if not closed.any():
        return
    dates = histories.calendar.dates(np.flatnonzero(closed.any(axis=1)) + 1).astype(str).tolist()
    shown = ", ".join(dates[:_MOST_DATES_NAMED]) + (", ..." * (len(dates) > _MOST_DATES_NAMED))
    items = closed.max(axis=0)
    which = "" if items.all() else f" for {some_items(histories.names(items))}"
    notes.assume(
        f"Nothing has ever sold on such a holiday, so the shop is taken to be closed{which} on "
        f"{shown}."
    )
