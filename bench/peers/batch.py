"""A shop of many items, stepped by `Batch` and by a Python loop over the same policies."""

import time

import numpy as np

import nvcore as nv

ITEMS = 10_000
COSTS = nv.Costs(1, 2)
POLICIES = {
    "EmpiricalQuantile": lambda item: nv.EmpiricalQuantile(COSTS, initial=20),
    "ExploreExploit": lambda item: nv.ExploreExploit(COSTS, initial=20),
    "StochasticGradient": lambda item: nv.StochasticGradient(COSTS, max_order=30, seed=item),
    "UpAndDown": lambda item: nv.UpAndDown(COSTS, max_order=30, seed=item),
}


def policies(name, items=ITEMS):
    return [POLICIES[name](item) for item in range(items)]


def demand(periods, items=ITEMS):
    return np.random.default_rng(0).binomial(30, 0.5, (periods, items))


class Loop:
    """The quickest plain loop: on lists of ints, with no NumPy scalar in sight."""

    def __init__(self, members):
        self.members = members

    def order(self):
        return [policy.order() for policy in self.members]

    def observe(self, sales, lost):
        for policy, sold, missed in zip(self.members, sales, lost, strict=True):
            policy.observe(sold, missed)


def play(shop, demands):
    """Return the last orders, and the seconds per item that order and observe took each period."""
    seconds = []
    for wanted in demands:
        start = time.perf_counter()
        orders = shop.order()
        ordering = time.perf_counter() - start
        sales = np.minimum(orders, wanted)
        seen = (sales, wanted - sales)
        if isinstance(shop, Loop):
            seen = [values.tolist() for values in seen]
        start = time.perf_counter()
        shop.observe(*seen)
        seconds.append(ordering + time.perf_counter() - start)
    return np.asarray(orders), np.array(seconds) / demands.shape[1]
