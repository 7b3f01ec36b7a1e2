"""What a backtest returns."""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
import pandas as pd

from nvcore import _core
from nvcore._model.costs import Costs
from nvcore._model.inventory import Inventory
from nvcore._planning.backtest import report
from nvcore._planning.backtest.outcome import Outcome
from nvcore._planning.backtest.stored import restored, stored
from nvcore._planning.histories import Histories
from nvcore._support.arguments import Feedback, Floats, Leftovers

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_TOTALS = ["periods", "demand", "stock", "leftover", "short", "cost", "hindsight_cost", "expired"]
_ITEMS_AT_ONCE = 256  # so that the measures of every row are never held together


@dataclass(frozen=True, eq=False, repr=False)
class Backtest:
    """The scores of a backtest. Printing it shows a row per policy, and the notes.

    Attributes
    ----------
    warmup, start, leftovers
        As they were passed. With an inventory, `leftovers` is the nearest of its three cases.
    costs, inventory
        Those of every item, or None where items differ or no inventory was given.
    notes
        What was assumed or left out.

    Examples
    --------
    >>> import pandas as pd
    >>> table = pd.DataFrame({"date": pd.date_range("2024-01-01", periods=16), "demand": 4})
    >>> result = nv.backtest(table, nv.Costs(1, 3), "KaplanMeier")
    >>> result.to_frame(by="day")[["date", "demand", "stock", "cost"]]
            date  demand  stock  cost
    0 2024-01-15     4.0    4.0   0.0
    1 2024-01-16     4.0    4.0   0.0
    """

    __module__ = "nvcore"

    _scored: Histories
    _feedback: dict[str, Feedback]  # by label
    _outcomes: dict[str, Outcome]  # by label
    _hindsight: Outcome
    _rates: Floats  # a line per item: what a unit left, a unit short and a unit expired cost
    costs: Costs | None
    warmup: int
    leftovers: Leftovers
    notes: list[str]
    inventory: Inventory | None
    start: datetime.date | None

    def to_frame(self, by: Literal["policy", "item", "day"] = "policy") -> pd.DataFrame:
        """Return a row per policy, per item and policy, or per policy, item and scored date.

        The first two have `cost`; `relative_cost`, which is `cost` over `hindsight_cost`;
        `fill_rate`, the share of demand met at once; `service_level`, the share of periods without
        a shortage; and `waste`, the share of stock thrown away. They also have the number of
        `periods` scored and the units of `demand`, `stock`, `leftover`, `short` and `expired`.

        Hindsight is the best fixed order per item and weekday. With a lead time, a shelf life,
        order days or a minimum order, it is each item's best base stock, and a date's row has its
        `order` too.
        """
        if by not in ("policy", "item", "day"):
            raise ValueError(f'by must be "policy", "item" or "day", got {by!r}')
        if by == "day":
            frame = pd.concat(self._days(), ignore_index=True)
        elif by == "item":
            totals = pd.concat(self._item_totals()).sort_index(kind="stable")
            frame = self._with_ratios(totals.reset_index(drop=True))
        else:
            groups = pd.concat(self._item_totals()).groupby(["policy", "feedback"], sort=False)
            frame = self._with_ratios(groups[[*_TOTALS, "served"]].sum().reset_index())
        frame.attrs["notes"] = list(self.notes)
        return frame

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw each policy's cost so far, less that of hindsight, and return the axes."""
        from nvcore._planning.backtest.plot import draw_excess_cost

        periods, index = np.unique(self._scored.period, return_inverse=True)
        hindsight = self._measures(self._hindsight)["cost"]
        excess = {
            label: np.bincount(index, self._measures(outcome)["cost"] - hindsight).cumsum()
            for label, outcome in self._outcomes.items()
        }
        dates = self._scored.calendar.dates(periods)
        return draw_excess_cost(dates, excess, self._feedback, self._benchmark, ax)

    def __repr__(self) -> str:
        return report.text(self, self.to_frame())

    def __getstate__(self) -> dict[str, Any]:
        return stored(self)

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(restored(state))

    @property
    def _is_instant(self) -> bool:
        """Whether the inventory is one of the papers' three."""
        return self._hindsight.order is None

    @property
    def _benchmark(self) -> str:
        if not self._is_instant:
            return "the best base stock"
        return f"the best fixed order{' per weekday' if self._scored.calendar.is_daily else ''}"

    def _measures(self, outcome: Outcome, items: slice = slice(None)) -> dict[str, Floats]:
        """Return the units and cost of each scored row of these items."""
        bounds, lengths = self._scored.bounds, self._scored.lengths[items]
        rows = slice(bounds[:-1][items][0], bounds[1:][items][-1])
        demand, outcome = self._scored.amount[rows], outcome.of_rows(rows)
        left, lost = _core.left_and_lost(outcome.stock, demand)
        expired = (
            left * (self.leftovers == "perish") if outcome.expired is None else outcome.expired
        )
        waiting = lost if outcome.overdue is None else lost + outcome.overdue
        holding, stockout, waste = (rate.repeat(lengths) for rate in self._rates[items].T)
        return {
            "demand": demand,
            "stock": outcome.stock,
            "leftover": left,
            "short": lost,
            "cost": holding * left + stockout * waiting + waste * expired,
            "expired": expired,
        }

    def _days(self) -> Iterator[pd.DataFrame]:
        scored = self._scored
        keys = {
            "item": pd.Index(scored.items).repeat(scored.lengths),
            "date": scored.calendar.timestamps(scored.period),
        }
        for label, outcome in self._outcomes.items():
            orders = {} if outcome.order is None else {"order": outcome.order}
            yield pd.DataFrame({"policy": label, **keys, **self._measures(outcome), **orders})

    def _item_totals(self) -> Iterator[pd.DataFrame]:
        scored, hindsight = self._scored, self._sums(self._hindsight)["cost"]
        for label, outcome in self._outcomes.items():
            keys = {"item": scored.items, "policy": label, "feedback": str(self._feedback[label])}
            others = {"periods": scored.lengths, "hindsight_cost": hindsight}
            yield pd.DataFrame(keys | self._sums(outcome) | others)

    def _sums(self, outcome: Outcome) -> dict[str, Floats]:
        """Return each item's measures, and the number of periods that it `served` in full."""
        starts, parts = self._scored.bounds[:-1], []
        for first in range(0, len(starts), _ITEMS_AT_ONCE):
            items = slice(first, first + _ITEMS_AT_ONCE)
            measures, offsets = self._measures(outcome, items), starts[items] - starts[first]
            measures["served"] = (measures["short"] == 0).astype(np.float64)
            parts.append({name: np.add.reduceat(x, offsets) for name, x in measures.items()})
        return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}

    def _with_ratios(self, totals: pd.DataFrame) -> pd.DataFrame:
        cost, hindsight, expired = totals["cost"], totals["hindsight_cost"], totals["expired"]
        # Stock that is kept would count on each day.
        used_up = totals["stock"] - (totals["leftover"] - expired)
        ratios = {
            "relative_cost": (cost / hindsight).where(cost != hindsight, 1.0),
            "fill_rate": (1 - totals["short"] / totals["demand"]).fillna(1.0),
            "waste": (expired / used_up).fillna(0.0),
        }
        service = totals.pop("served") / totals["periods"]
        keys = [name for name in totals if name not in _TOTALS]
        rest = [name for name in _TOTALS if name != "cost"]
        return totals.assign(**ratios)[[*keys, "cost", *ratios, *rest]].assign(
            service_level=service
        )
