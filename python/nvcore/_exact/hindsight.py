"""The best that could have been done, knowing the demand."""

import numpy as np
from numpy.typing import ArrayLike

from nvcore import _core
from nvcore._model.costs import Costs, core_costs
from nvcore._support.arguments import (
    Floats,
    Quantities,
    float_array,
    whole_if_possible,
    whole_number,
)


def best_fixed(
    demand_array: ArrayLike, costs: Costs, levels: ArrayLike | None = None
) -> tuple[float, float]:
    """Return the best single level for this demand, and its total cost.

    Of equally good levels it is the lowest. `levels` restricts the choice.

    Examples
    --------
    >>> nv.best_fixed([2, 9, 4], nv.Costs(1, 1))
    (4, 7.0)
    """
    demand = float_array("demand", demand_array)
    level, cost = _core.simulation.best_fixed(demand, core_costs(costs), _allowed(levels))
    return whole_if_possible(np.array([level])).item(), cost


def best_switching(
    demand_array: ArrayLike, costs: Costs, switches: int, levels: ArrayLike | None = None
) -> tuple[Quantities, float]:
    """Return the cheapest levels by period that change at most `switches` times, and their cost.

    This is the benchmark of tracking regret. `levels` restricts the choice. The dynamic programme
    takes ``periods * (switches + 1) * levels`` steps, and refuses more than 1e11.

    Examples
    --------
    >>> levels, cost = nv.best_switching([2, 2, 9, 8], nv.Costs(1, 2), switches=1)
    >>> levels.tolist(), cost
    ([2, 2, 9, 9], 1.0)
    """
    path, cost = _core.simulation.best_switching(
        float_array("demand", demand_array),
        core_costs(costs),
        whole_number("switches", switches),
        _allowed(levels),
    )
    return whole_if_possible(path), cost


def _allowed(levels: ArrayLike | None) -> Floats:
    if levels is None:
        return np.empty(0)
    if (allowed := float_array("levels", levels)).size == 0:
        raise ValueError("levels must not be empty")
    return allowed
