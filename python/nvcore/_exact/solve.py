"""The least long-run cost of an inventory whose demand is known."""

from dataclasses import dataclass
from typing import Any

from nvcore import _core
from nvcore._model.costs import Costs, core_costs
from nvcore._model.demand import distribution_table
from nvcore._model.inventory import Inventory, opening_inventory
from nvcore._model.scipy_tables import as_lattice
from nvcore._policies.policy import Policy
from nvcore._simulation.runs import thread_count
from nvcore._support.arguments import whole_number
from nvcore._support.progress import Progress, progress_reporter


class SolvedPolicy(Policy):
    """The optimal order in each state of one kind of inventory. It comes from `solve`.

    It orders for any `Inventory` with the terms that it was solved for, and learns nothing. If an
    opening stock lies outside its table, what that has beyond the nearest state is taken off that
    state's order.
    """

    __module__ = "nvcore"
    __slots__ = ()

    def __init__(self) -> None:
        raise TypeError("a SolvedPolicy cannot be built itself: use solve(...).policy")

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.costs!r}, feedback={self.feedback!r})"


@dataclass(frozen=True)
class Solution:
    """What `solve` found.

    Attributes
    ----------
    cost
        The least long-run cost per period, to about seven digits.
    policy
        A policy that attains it.
    states
        The number of states that were numbered.
    """

    __module__ = "nvcore"

    cost: float
    policy: SolvedPolicy
    states: int


def solve(
    inventory: Inventory,
    distribution: Any,
    costs: Costs,
    *,
    lot: int = 1,
    threads: int | None = None,
    progress: Progress = None,
) -> Solution:
    """Return the least long-run cost and a policy that attains it, by relative value iteration.

    The states multiply with each period of lead time and of shelf life. A problem that would not
    fit in 2 GB is refused at once, with their number.

    Parameters
    ----------
    inventory
        The terms. The long run does not depend on its stock.
    distribution
        Each period's demand, independently: a SciPy distribution of whole units, or a `Pmf`.
    lot
        Orders are multiples of it.
    threads
        By default all cores. The result does not depend on it.
    progress
        True, False, or a function of the share done. By default, a bar in a terminal.

    Examples
    --------
    >>> from scipy import stats
    >>> best = nv.solve(nv.Inventory(lead_time=2), stats.poisson(5), nv.Costs(1, 9))
    >>> round(best.cost, 4)
    6.0936
    >>> best.policy.order(nv.Inventory(lead_time=2, on_hand=6, on_order=[4, 5]))
    4
    """
    if inventory is None:
        raise TypeError("inventory must be an nvcore.Inventory, got None")
    terms, rates = opening_inventory(inventory), core_costs(costs)
    demand = as_lattice(distribution_table(distribution, "distribution"), "distribution")
    pack, cores = whole_number("lot", lot, 1), thread_count(threads)
    with progress_reporter(progress, "solve") as report:
        cost, policy, states = _core.ordering.solve(
            terms, demand.probabilities, int(demand.first), rates, pack, cores, report
        )
    return Solution(cost, SolvedPolicy._over(policy), states)
