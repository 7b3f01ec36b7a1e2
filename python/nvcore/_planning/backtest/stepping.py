"""Step a policy written in Python, making the calls that `simulate` makes."""

import math
from typing import Any

import numpy as np

from nvcore import _core
from nvcore._support.arguments import Floats, Leftovers, real_number, whole_if_possible


def fit_in_python(policy: Any, demand: Floats, gaps: Floats) -> None:
    """Give it each unbroken stretch, or everything at once if it cannot skip."""
    breaks = np.flatnonzero(gaps).tolist() if hasattr(policy, "skip") else []
    for start, stop in zip([0, *breaks], [*breaks, len(demand)], strict=True):
        _skip(policy, gaps[start])
        policy.fit(whole_if_possible(demand[start:stop].copy()))


def run_in_python(policy: Any, demand: Floats, gaps: Floats, leftovers: Leftovers) -> Floats:
    """Return each period's stock."""
    feedback = "demand" if leftovers == "backlog" else getattr(policy, "feedback", "sales")
    visible = _core.visible_lost_sales(feedback)
    stocks = np.empty(len(demand))
    on_hand = 0.0
    for period, (wanted, gap) in enumerate(zip(demand.tolist(), gaps.tolist(), strict=True)):
        _skip(policy, gap)
        order = policy.order() if leftovers == "perish" else policy.order(_plain(on_hand))
        stock = stocks[period] = on_hand + _quantity(order)
        sales = min(wanted, stock)
        if visible == 0:
            policy.observe(_plain(sales))
        else:
            lost = float(wanted > stock) if visible == 1 else min(wanted - sales, visible)
            policy.observe(_plain(sales), _plain(lost))
        if leftovers != "perish":
            on_hand = stock - sales
    return stocks


def _skip(policy: Any, periods: float) -> None:
    if periods and hasattr(policy, "skip"):
        for _ in range(int(periods)):
            policy.skip()


def _quantity(order: object) -> float:
    quantity = real_number("the result of order()", order)
    if not 0 <= quantity < math.inf:
        raise ValueError(f"the result of order() must be finite and not negative, got {order!r}")
    return quantity


def _plain(quantity: float) -> float:
    return int(quantity) if quantity.is_integer() else quantity
