"""Recommended orders, with all that lies behind them."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from nvcore._planning.calendar import Ints
from nvcore._planning.forecasts import Forecasts
from nvcore._planning.histories import Histories, Mask
from nvcore._planning.recommend.reasons import reasons
from nvcore._planning.terms import Terms
from nvcore._support.arguments import Floats


@dataclass(frozen=True)
class Recommendation:
    """`orders` has the same number of rows for each item, in the order of `histories.items`."""

    orders: pd.DataFrame  # what `recommend` returns
    histories: Histories  # what the orders were learned from
    terms: Terms
    forecasts: Forecasts
    shortage_chance: Floats  # by row: that some demand goes unmet, which a sell-out need not mean
    records: Histories  # the same items, with their empty shelves and closed days

    @property
    def notes(self) -> list[str]:
        notes: list[str] = self.orders.attrs["notes"]
        return notes

    @property
    def days(self) -> int:
        """The number of rows for each item."""
        return len(self.orders) // len(self.histories.items)

    @cached_property
    def periods(self) -> Ints:
        """A line per item: the periods of its rows."""
        return self.histories.calendar.periods(self.orders["date"].to_numpy()).reshape(
            -1, self.days
        )

    def with_items(self, keep: Mask) -> Self:
        rows = keep.repeat(self.days)
        return replace(
            self,
            orders=self.orders[rows].reset_index(drop=True),
            histories=self.histories.with_items(keep),
            terms=self.terms.with_items(keep),
            forecasts=self.forecasts.with_items(keep),
            shortage_chance=self.shortage_chance[rows],
            records=self.records.with_items(keep),
        )

    def reasons(self) -> list[list[str]]:
        """Return the sentences that explain each row of `orders`."""
        rows = self.orders.assign(shortage_chance=self.shortage_chance).to_dict("records")
        unit, explained = self.histories.calendar.unit, []
        for row, ((item, _), period) in zip(rows, np.ndenumerate(self.periods), strict=True):
            effects = self.forecasts.effects_on(item, int(period))
            known = [f"Known in advance: {'; '.join(effects)}."] if effects else []
            explained.append(reasons(row, self.terms, item, unit) + known)
        return explained
