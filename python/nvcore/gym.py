"""The censored newsvendor as a Gymnasium environment. It needs the extra `gym`.

Importing this module registers the environment as "nvcore/Newsvendor-v0".
"""

import copy
from typing import Any

import numpy as np

from nvcore._model.costs import Costs, core_costs
from nvcore._model.demand import demand_source
from nvcore._model.inventory import Inventory, opening_inventory
from nvcore._policies.replay import visible_lost_sales
from nvcore._support.arguments import (
    MAX_WHOLE,
    Feedback,
    Floats,
    Leftovers,
    real_number,
    seed_number,
    whole_number,
)

try:
    import gymnasium
    from gymnasium import spaces
except ImportError as error:
    raise ImportError("nvcore.gym needs Gymnasium: pip install gymnasium") from error

__all__ = ["NewsvendorEnv"]

# An episode's demand is drawn at its start.
_MAX_HORIZON = 10**7
_ACTION_ROUNDING = 1e-6  # allows for float32


class NewsvendorEnv(gymnasium.Env[Floats, Any]):
    """Choose a stock level each period, and see only what the feedback shows of demand.

    The action is the level to stock up to: a `Discrete` one for whole demand, and otherwise a
    `Box` of one number. The observation is ``[on_hand, stock, sales, lost]``: what carries into
    the next period, then the last period's stock, sales and visible lost sales. `info` is empty.

    With a lead time, order days, a minimum order or a longer shelf life, the level counts what is
    on order, and `on_hand` is negative for a backlog. The observation then goes on with the rest
    of the inventory's state: stock by age, open orders, and the coming order days.

    The cost of a period would give its lost sales away. So the reward is the profit,
    ``stockout * sales - holding * (stock - sales)``. That, less any waste and older backlog, is
    minus the cost plus ``stockout * demand``. No action changes that term, so the best policy and
    every regret are the same.

    After ``reset(seed=s)``, episodes follow the demand paths of ``simulate(..., seed=s)``, one
    replication after another. The rows of a 2-D array are used in turn, and then again.

    Parameters
    ----------
    demand
        As for `simulate`: a SciPy distribution, `Pmf`, `Piecewise`, prior or array.
    max_order
        The highest level.
    horizon
        Periods until an episode is truncated. The default is the demand's length, or else 1,000.
    feedback
        "sales", "stockout" (`lost` is then 0 or 1), "demand", or how many lost sales are visible.
    leftovers
        "perish", "carry" or "backlog", as for `simulate`. Backlogged demand is seen in full.
    inventory
        Instead of `leftovers`, any `Inventory`. Each episode starts from a copy of it.

    Examples
    --------
    >>> from nvcore.gym import NewsvendorEnv
    >>> env = NewsvendorEnv(nv.Costs(1, 2), [9, 3], max_order=20)
    >>> _ = env.reset(seed=0)
    >>> env.step(5)
    (array([0., 5., 5., 0.]), 10.0, False, False, {})
    """

    def __init__(
        self,
        costs: Costs,
        demand: object,
        *,
        max_order: float,
        horizon: int | None = None,
        feedback: Feedback = "sales",
        leftovers: Leftovers = "perish",
        inventory: Inventory | None = None,
        render_mode: None = None,
    ) -> None:
        if render_mode is not None:
            raise ValueError(f"render_mode must be None, got {render_mode!r}")
        self.costs = costs
        self._opening = opening_inventory(inventory, leftovers)
        self._opening._rates(core_costs(costs))
        self._inventory = copy.copy(self._opening)
        self._visible = visible_lost_sales(feedback, self._opening)
        self._source = demand_source(demand)
        periods = self._source.periods
        self.horizon = whole_number(
            "horizon",
            (periods or 1000) if horizon is None else horizon,
            1,
            min(periods or _MAX_HORIZON, _MAX_HORIZON),
        )
        self._whole = self._source.build(core_costs(costs)).is_whole()
        self.max_order = self._quantity("max_order", max_order, MAX_WHOLE)
        if self.max_order == 0:
            raise ValueError(f"max_order must be positive, got {max_order!r}")

        top = self.max_order
        self.action_space = (
            spaces.Discrete(int(top) + 1) if self._whole else spaces.Box(0, top, (1,), np.float64)
        )
        # Gymnasium wants each upper bound above the lower one, and finite even as a float32.
        most_lost = min(max(self._visible, 1), MAX_WHOLE)
        self.observation_space = self._bounds(most_lost)
        self._seed: int | None = None
        self._episode = 0
        self._coming: list[float] = []  # the episode's remaining demand, last period first

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Floats, dict[str, Any]]:
        """Start the next episode, or the first of a new `seed`, from the opening stock."""
        seed = None if seed is None else seed_number(seed)
        super().reset(seed=seed)
        if seed is not None or self._seed is None:
            self._seed = int(self.np_random.integers(2**63)) if seed is None else seed
            self._episode = 0
        rows = self._source.rows
        replication = self._episode % rows if rows else self._episode
        demand = self._source.build(core_costs(self.costs))
        self._coming = demand.draw_path(self._seed, replication, self.horizon)[::-1].tolist()
        self._episode += 1
        self._inventory = copy.copy(self._opening)
        return self._observation(0, 0, 0), {}

    def step(self, action: Any) -> tuple[Floats, float, bool, bool, dict[str, Any]]:
        """Stock up to the level `action`, and play one period."""
        if not self._coming:
            raise gymnasium.error.ResetNeeded("no episode is under way: call reset()")
        if isinstance(action, np.ndarray | list | tuple) and np.size(action) == 1:
            action = np.asarray(action).item()
        level = self._quantity("action", self._clipped(action), self.max_order)
        stock, sales, lost, profit = self._inventory._play_level(
            level, self._coming.pop(), self._visible, core_costs(self.costs)
        )
        return self._observation(stock, sales, lost), profit, False, not self._coming, {}

    def _clipped(self, action: Any) -> Any:
        """Wrappers that rescale a `Box` can miss its ends by a rounding error."""
        if self._whole or not isinstance(action, float | np.floating):
            return action
        level = float(action)
        inside = min(max(level, 0), self.max_order)
        return inside if abs(inside - level) <= _ACTION_ROUNDING * self.max_order else level

    def _observation(self, stock: float, sales: float, lost: float) -> Floats:
        now = self._inventory
        if self._opening._is_instant():
            return np.array([max(now.on_hand, 0), stock, sales, lost], dtype=np.float64)
        due = (*now.on_order, *[0] * (len(self._opening.on_order) - len(now.on_order)))
        state = (*now.expiring, *due, *(now.order_days or ()))
        return np.array([now.on_hand, stock, sales, lost, *state], dtype=np.float64)

    def _bounds(self, most_lost: float) -> spaces.Space[Any]:
        opening = self._opening
        high = np.full(len(self._observation(0, 0, 0)), np.float64(self.max_order))
        low = np.zeros_like(high)
        if not opening._is_instant():
            high += opening.min_order + max(opening.on_hand, 0) + sum(opening.on_order)
            if opening.backlog:  # orders make up for a backlog, which has no bound
                low[0], high[:] = -most_lost, most_lost
            high[len(high) - len(opening.order_days or ()) :] = 1
        high = np.maximum(high, opening.on_hand)
        high[3] = most_lost
        return spaces.Box(low, high, dtype=np.float64)

    def _quantity(self, name: str, value: object, most: float) -> float:
        if self._whole:
            return whole_number(name, value, 0, int(most))
        if not 0 <= (number := real_number(name, value)) <= most:
            raise ValueError(f"{name} must be between 0 and {most:g}, got {value!r}")
        return number


gymnasium.register("nvcore/Newsvendor-v0", entry_point="nvcore.gym:NewsvendorEnv")
