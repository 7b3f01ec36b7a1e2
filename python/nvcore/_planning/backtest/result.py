"""What a backtest returns."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
import pandas as pd

from nvcore._model.costs import Costs
from nvcore._planning.backtest import report
from nvcore._planning.calendar import Calendar
from nvcore._planning.histories import Histories
from nvcore._support.arguments import Feedback, Floats, Leftovers

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_TOTALS = ["periods", "demand", "stock", "leftover", "short", "cost", "hindsight_cost"]


@dataclass(frozen=True, eq=False, repr=False)
class Backtest:
    """The scores of a backtest. Printing it shows a row per policy, and the notes.

    Attributes
    ----------
    costs, warmup, leftovers
        As they were passed.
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
    _stocks: Floats  # a line per policy
    _hindsight: Floats
    costs: Costs
    warmup: int
    leftovers: Leftovers
    notes: list[str]

    def to_frame(self, by: Literal["policy", "item", "day"] = "policy") -> pd.DataFrame:
        """Return a row per policy, per item and policy, or per policy, item and scored date.

        The first two have `cost`; `relative_cost`, which is `cost` over `hindsight_cost`, that of
        the best fixed order per item and weekday; `fill_rate`, the share of demand met at once;
        and `waste`, the share of stock thrown away. They also have the number of `periods` scored
        and the units of `demand`, `stock`, `leftover` and `short`.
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
            frame = self._with_ratios(groups[_TOTALS].sum().reset_index())
        frame.attrs["notes"] = list(self.notes)
        return frame

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw each policy's cost so far, less that of hindsight, and return the axes."""
        from nvcore._planning.backtest.plot import draw_excess_cost

        periods, index = np.unique(self._scored.period, return_inverse=True)
        hindsight = self._cost(self._hindsight)
        excess = {
            label: np.bincount(index, self._cost(stock) - hindsight).cumsum()
            for label, stock in zip(self._feedback, self._stocks, strict=True)
        }
        return draw_excess_cost(self._scored.calendar.dates(periods), excess, self._feedback, ax)

    def __repr__(self) -> str:
        return self._report(self.to_frame())

    # A pickle holds plain values, so that the private classes are free to change.
    def __getstate__(self) -> dict[str, Any]:
        return asdict(self) | {"costs": self.costs}

    def __setstate__(self, state: dict[str, Any]) -> None:
        scored = state["_scored"] | {"calendar": Calendar(**state["_scored"]["calendar"])}
        self.__dict__.update(state, _scored=Histories(**scored))

    def _report(self, scores: pd.DataFrame) -> str:
        return report.text(
            scores, self._scored, self.costs, self.warmup, self.leftovers, self.notes
        )

    def _cost(self, stock: Floats) -> Floats:
        spare = stock - self._scored.amount
        return np.where(spare < 0, -self.costs.stockout, self.costs.holding) * spare

    def _measures(self, stock: Floats) -> dict[str, Floats]:
        demand = self._scored.amount
        return {
            "demand": demand,
            "stock": stock,
            "leftover": np.maximum(stock - demand, 0),
            "short": np.maximum(demand - stock, 0),
            "cost": self._cost(stock),
        }

    def _days(self) -> Iterator[pd.DataFrame]:
        scored = self._scored
        keys = {
            "item": pd.Index(scored.items).repeat(scored.lengths),
            "date": scored.calendar.timestamps(scored.period),
        }
        for label, stock in zip(self._feedback, self._stocks, strict=True):
            yield pd.DataFrame({"policy": label, **keys, **self._measures(stock)})

    def _item_totals(self) -> Iterator[pd.DataFrame]:
        scored, starts = self._scored, self._scored.bounds[:-1]
        hindsight = np.add.reduceat(self._cost(self._hindsight), starts)
        for (label, feedback), stock in zip(self._feedback.items(), self._stocks, strict=True):
            keys = {"item": scored.items, "policy": label, "feedback": str(feedback)}
            sums = {name: np.add.reduceat(x, starts) for name, x in self._measures(stock).items()}
            yield pd.DataFrame(
                keys | sums | {"periods": scored.lengths, "hindsight_cost": hindsight}
            )

    def _with_ratios(self, totals: pd.DataFrame) -> pd.DataFrame:
        cost, hindsight = totals["cost"], totals["hindsight_cost"]
        wasted = totals["leftover"] * (self.leftovers == "perish")
        ratios = {
            "relative_cost": (cost / hindsight).where(cost != hindsight, 1.0),
            "fill_rate": (1 - totals["short"] / totals["demand"]).fillna(1.0),
            "waste": (wasted / totals["stock"]).fillna(0.0),
        }
        keys = [name for name in totals if name not in _TOTALS]
        rest = [name for name in _TOTALS if name != "cost"]
        return totals.assign(**ratios)[[*keys, "cost", *ratios, *rest]]
