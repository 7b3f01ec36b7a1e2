"""Relative value iteration for a shelf life of 4 and a lead time of 2, as a plain Numba loop."""

import numba
import numpy as np
from scipy import stats

import nvcore as nv

COSTS = nv.Costs(holding=0.1, stockout=10, waste=10)
INVENTORY = nv.Inventory(lead_time=2, shelf_life=4)
# Gamma with shape 4, rounded and cut at 25.
DEMAND = nv.Pmf(np.diff([0, *stats.gamma(4).cdf(np.arange(25) + 0.5), 1]))
ORDERS = 11  # 0 to 10, which makes 161,051 states


@numba.njit
def _sweep(values, swept, chances, holding, stockout, waste):
    after = np.empty(ORDERS)
    for state in np.ndindex(values.shape):
        after[:] = cost = 0.0
        for demand, chance in enumerate(chances):
            oldest, second, third, newest, due = state
            oldest, wanted = max(oldest - demand, 0), max(demand - oldest, 0)
            second, wanted = max(second - wanted, 0), max(wanted - second, 0)
            third, wanted = max(third - wanted, 0), max(wanted - third, 0)
            newest, wanted = max(newest - wanted, 0), max(wanted - newest, 0)
            left = oldest + second + third + newest
            cost += chance * (holding * left + stockout * wanted + waste * oldest)
            for order in range(ORDERS):
                after[order] += chance * values[second, third, newest, due, order]
        swept[state] = cost + after.min()


def with_numba():
    """Return the least cost, to the tolerance of `solve`."""
    values = np.zeros((ORDERS,) * 5)
    swept = values.copy()
    while True:
        _sweep(values, swept, DEMAND.probabilities, COSTS.holding, COSTS.stockout, COSTS.waste)
        gains = swept - values
        if gains.max() - gains.min() <= 1e-7 * gains.max():
            return (gains.min() + gains.max()) / 2
        values = swept - swept.flat[0]


def with_nvcore(threads=1):
    return nv.solve(INVENTORY, DEMAND, COSTS, threads=threads).cost
