"""The censored newsvendor as a Gymnasium environment. It needs the extra `gym`.

Importing this module registers the environment as "nvcore/Newsvendor-v0".
"""

import sys
from typing import Any

import numpy as np

from nvcore import _core
from nvcore._model.costs import Costs, core_costs
from nvcore._model.demand import demand_source
from nvcore._simulation.runs import Plan
from nvcore._support.arguments import (
    MAX_WHOLE,
    Feedback,
    Floats,
    Leftovers,
    leftovers_mode,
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


class NewsvendorEnv(gymnasium.Env[Floats, Any]):
    """Choose a stock level each period, and see only what the feedback shows of demand.

    The action is the level to stock up to: a `Discrete` one for whole demand, and otherwise a
    `Box` of one number. The observation is ``[on_hand, stock, sales, lost]``: what carries into
    the next period, then the last period's stock, sales and visible lost sales. `info` is empty.

    The cost of a period would give its lost sales away. So the reward is the profit,
    ``stockout * sales - holding * (stock - sales)``. That is minus the cost, plus ``stockout *
    demand``, which no action changes: the best policy and every regret are the same.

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
        render_mode: None = None,
    ) -> None:
        if render_mode is not None:
            raise ValueError(f"render_mode must be None, got {render_mode!r}")
        leftovers_mode(leftovers)
        visible = _core.visible_lost_sales(feedback)
        self.costs = costs
        self._visible = np.inf if leftovers == "backlog" else visible
        self._carries = leftovers != "perish"
        self._source = demand_source(demand)
        periods = self._source.periods
        self.horizon = whole_number(
            "horizon",
            (periods or 1000) if horizon is None else horizon,
            1,
            min(periods or _MAX_HORIZON, _MAX_HORIZON),
        )
        self._whole = isinstance(self._draw(seed=0, replication=0, periods=1)[0], int)
        self.max_order = self._quantity("max_order", max_order, MAX_WHOLE)
        if self.max_order == 0:
            raise ValueError(f"max_order must be positive, got {max_order!r}")

        top = self.max_order
        self.action_space = (
            spaces.Discrete(int(top) + 1) if self._whole else spaces.Box(0, top, (1,), np.float64)
        )
        # Gymnasium wants each upper bound finite, and above the lower one.
        most_lost = min(max(self._visible, 1), sys.float_info.max)
        self.observation_space = spaces.Box(0, np.array([top] * 3 + [most_lost]), dtype=np.float64)
        self._seed: int | None = None
        self._episode = 0
        self._on_hand = 0.0
        self._coming: list[float] = []  # the episode's remaining demand, last period first

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Floats, dict[str, Any]]:
        """Start the next episode, or the first of a new `seed`, with nothing in stock."""
        seed = None if seed is None else seed_number(seed)
        super().reset(seed=seed)
        if seed is not None or self._seed is None:
            self._seed = int(self.np_random.integers(2**63)) if seed is None else seed
            self._episode = 0
        rows = self._source.rows
        replication = self._episode % rows if rows else self._episode
        self._coming = self._draw(self._seed, replication, self.horizon)[::-1]
        self._episode += 1
        self._on_hand = 0.0
        return np.zeros(4), {}

    def step(self, action: Any) -> tuple[Floats, float, bool, bool, dict[str, Any]]:
        """Stock up to the level `action`, and play one period."""
        if not self._coming:
            raise gymnasium.error.ResetNeeded("no episode is under way: call reset()")
        if isinstance(action, np.ndarray | list | tuple) and np.size(action) == 1:
            action = np.asarray(action).item()
        stock = max(self._quantity("action", action, self.max_order), self._on_hand)
        demand = self._coming.pop()
        sales = min(demand, stock)
        lost = demand > stock if self._visible == 1 else min(demand - sales, self._visible)
        self._on_hand = stock - sales if self._carries else 0.0
        observation = np.array([self._on_hand, stock, sales, lost], dtype=np.float64)
        reward = self.costs.stockout * sales - self.costs.holding * (stock - sales)
        return observation, reward, False, not self._coming, {}

    def _quantity(self, name: str, value: object, most: float) -> float:
        if self._whole:
            return whole_number(name, value, 0, int(most))
        if not 0 <= (number := real_number(name, value)) <= most:
            raise ValueError(f"{name} must be between 0 and {most:g}, got {value!r}")
        return number

    def _draw(self, seed: int, replication: int, periods: int) -> list[float]:
        """Return one of the simulator's demand paths: ints if the demand counts whole units."""
        recorder, costs = _Recorder(), core_costs(self.costs)
        plan = Plan(np.array([periods]), 1, seed, "perish", 1, first_replication=replication)
        _core.simulation.simulate_python(
            lambda *_: recorder, costs, np.inf, self._source.build(costs), plan.to_core(), None
        )
        return recorder.demand


class _Recorder:
    """A policy that stocks nothing, so that its lost sales are the demand."""

    def __init__(self) -> None:
        self.demand: list[float] = []

    def order(self) -> int:
        return 0

    def observe(self, sales: float, lost: float) -> None:
        self.demand.append(lost)


gymnasium.register("nvcore/Newsvendor-v0", entry_point="nvcore.gym:NewsvendorEnv")
