import numpy as np
from scipy import stats

import nvcore as nv

POISSON = stats.poisson(5)
GEOMETRIC = stats.geom(1 / 6, loc=-1)
# Gamma with shape 4, rounded and cut at 25.
GAMMA = nv.Pmf(np.diff([0, *stats.gamma(4).cdf(np.arange(25) + 0.5), 1]))


def mean_cost(policy, demand, inventory, periods=4000):
    """The cost per period. Every policy meets the same demand."""
    result = nv.simulate(policy, demand, periods, 1, inventory=inventory, threads=1)
    return result.cost[-1] / periods


def play(policy, inventory, demand):
    """Step a copy of the inventory as a user's loop would, and return orders and periods."""
    inventory, orders, periods = inventory.replace(), [], []
    for wanted in demand:
        orders.append(policy.order(inventory))
        periods.append(inventory.step(orders[-1], wanted))
        policy.observe(periods[-1].sales, stock=periods[-1].stock)
    return np.array(orders), nv.Period(*np.transpose(periods))
