"""Recommended orders, with all that lies behind them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from nvcore._planning.forecasts import Forecasts
from nvcore._planning.histories import Histories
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

    def reasons(self, row: int) -> list[str]:
        """Return the sentences that explain one row of `orders`."""
        values = {name: column.iat[row] for name, column in self.orders.items()}
        values["shortage_chance"] = self.shortage_chance[row]
        item, date = row // self.days, np.array([values["date"]], "datetime64[D]")
        effects = self.forecasts.effects_on(item, int(self.histories.calendar.periods(date)[0]))
        known = [f"Known in advance: {'; '.join(effects)}."] if effects else []
        return reasons(values, self.terms, item, self.histories.calendar.unit) + known
