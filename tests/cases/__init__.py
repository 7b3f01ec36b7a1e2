"""The rows of the conformance suite: each module here lists its family's in `CASES`."""

import pkgutil
from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module

import numpy as np

import nvcore as nv

COSTS = nv.Costs(holding=1, stockout=2)


@dataclass(frozen=True)
class Case:
    name: str  # also names its saved sample, so it never changes
    build: Callable  # from a seed to a new policy
    whole: bool = True  # whether it refuses fractions
    random: bool = False
    fractional_demand: bool = False

    def demand(self, periods, seed=0):
        generator = np.random.default_rng(seed)
        demand = generator.binomial(30, 0.5, periods)
        return demand + generator.random(periods) if self.fractional_demand else demand


def all_cases():
    modules = [
        import_module(f"{__name__}.{found.name}") for found in pkgutil.iter_modules(__path__)
    ]
    return [case for module in modules for case in module.CASES]


def visible(policy):
    return {"sales": 0, "stockout": 1, "demand": np.inf}.get(policy.feedback, policy.feedback)


def step(policy, demand, carry=False):
    """Play through order and observe, as a user's loop would, and return the stock levels."""
    stocks, on_hand = [], 0
    for wanted in np.asarray(demand).tolist():
        stock = on_hand + policy.order(on_hand)
        sales = min(wanted, stock)
        policy.observe(sales, wanted - sales)
        stocks.append(stock)
        on_hand = stock - sales if carry else 0
    return stocks


def subclassed(original, mix_in):
    """Return a copy of a policy whose class is a user's subclass, with the methods of `mix_in`."""
    kind = type(original)
    subclass = type(kind)("Subclass", (mix_in, kind), {"__module__": __name__})
    child = subclass.__new__(subclass)
    kind.__setstate__(child, original.__reduce__()[2])
    return child
