"""The base-stock level, and cap, that would have cost least on recorded demand."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from nvcore._model.costs import Costs
from nvcore._model.inventory import Inventory, rates_for
from nvcore._policies.replay import Trajectory, replay
from nvcore._policies.simple import BaseStock, CappedBaseStock
from nvcore._support.arguments import MAX_WHOLE, Floats, are_whole

# Cost is near enough convex in the level for a grid that closes in on its best point.
_FIRST_GRID = 33
_LATER_GRIDS = 9
_PRECISION = 1e-4  # for divisible goods, as a share of the highest level tried
# Caps to try, as multiples of the mean demand from one order day to the next.
_CAPS = (1, 1.1, 1.25, 1.5, 2)


@dataclass(frozen=True)
class BaseStockSearch:
    """Each candidate is replayed on the demand. Of equally good levels, the lowest wins."""

    demand: Floats
    gaps: Floats
    inventory: Inventory
    costs: Costs

    def best_level(self) -> float:
        return self._uncapped[1]

    def best_level_and_cap(self) -> tuple[float, float]:
        between_orders = float(self.demand.mean()) * self._longest_review()
        caps = np.maximum(between_orders * np.array(_CAPS), self.inventory.min_order)
        caps = np.ceil(caps) if are_whole(self.demand) else caps
        cost, level = self._uncapped
        loose = cost, level, max(level, self.inventory.min_order, 1)
        capped = [(*self._best(cap), cap) for cap in np.unique(caps[caps > 0]).tolist()]
        return min([loose, *capped])[1:]

    def play(self, level: float, cap: float | None = None) -> Trajectory:
        policy = (
            BaseStock(self.costs, level=level)
            if cap is None
            else CappedBaseStock(self.costs, level=level, cap=cap)
        )
        return replay(policy, self.inventory, self.demand, self.gaps)

    @cached_property
    def _uncapped(self) -> tuple[float, float]:
        return self._best(None)

    def _best(self, cap: float | None) -> tuple[float, float]:
        rates, is_whole = rates_for(self.costs, self.inventory), are_whole(self.demand)
        periods = self.inventory.lead_time + self._longest_review()
        top = min(periods * float(self.demand.max()), MAX_WHOLE)
        low, high, points, cost_at = 0.0, top, _FIRST_GRID, dict[float, float]()
        while True:
            levels = np.linspace(low, high, points)
            for level in (levels.round() if is_whole else levels).tolist():
                if level not in cost_at:
                    cost_at[level] = _cost(self.play(level, cap), rates)
            cost, best = min((cost, level) for level, cost in cost_at.items())
            if (step := (high - low) / (points - 1)) <= (1 if is_whole else _PRECISION * top):
                return cost, best
            low, high, points = max(best - step, 0), min(best + step, top), _LATER_GRIDS

    def _longest_review(self) -> int:
        days = self.inventory.order_days or (True,)
        return int(np.diff(np.flatnonzero(days * 2)).max())


def _cost(played: Trajectory, rates: Costs) -> float:
    short = played.lost.sum() + played.overdue.sum()
    return float(
        rates.holding * played.left.sum()
        + rates.stockout * short
        + rates.waste * played.expired.sum()
    )
