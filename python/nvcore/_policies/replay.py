"""The way into the core's replay loop, for compiled policies and those written in Python."""

import inspect
import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from nvcore import _core
from nvcore._model.inventory import Inventory
from nvcore._policies.overrides import is_compiled
from nvcore._support.arguments import Floats

_NO_GAPS = np.empty(0)


class Trajectory(NamedTuple):
    """An entry per period with demand, as in `Period`.

    What was ordered or expired in a gap counts with the period after it.
    """

    order: Floats
    stock: Floats
    sales: Floats
    lost: Floats
    left: Floats
    expired: Floats
    overdue: Floats  # demand of earlier periods that was still waiting at the close


def replay(
    policy: Any,
    inventory: Inventory,
    demand: Floats,
    gaps: Floats = _NO_GAPS,
    *,
    by_leftovers: bool = False,
) -> Trajectory:
    """Play `demand` through the policy, which learns from it, and a copy of `inventory`.

    `gaps` counts the closed periods before each demand. `by_leftovers` is as in `python_calls`.
    """
    if is_compiled(policy, "skip"):
        return Trajectory(*_core.replay(policy, inventory, demand, gaps))
    calls = python_calls(policy, inventory, by_leftovers)
    return Trajectory(*_core.replay_python(calls, inventory, demand, gaps))


def python_calls(policy: Any, inventory: Inventory, by_leftovers: bool) -> _core.PythonCalls:
    """Return how the replay loop is to call a policy written in Python.

    If the user described the inventory `by_leftovers`, `order` gets the stock on hand, or nothing
    when it perishes. Otherwise it gets an `Inventory`, unless it takes no argument, or takes one
    called `on_hand` and there is no lead time.
    """
    if by_leftovers:
        takes_inventory, takes_on_hand = False, inventory.shelf_life is None
    else:
        first = next(iter(_parameters(policy.order)), None)
        takes_on_hand = (
            first == "on_hand" and inventory.lead_time == 0 and not _is_core(policy.order)
        )
        takes_inventory = first is not None and not takes_on_hand
    return _core.PythonCalls(
        policy.order,
        policy.observe,
        getattr(policy, "skip", None),
        inventory.__copy__() if takes_inventory else None,
        takes_on_hand,
        "stock" in _parameters(policy.observe),
        visible_lost_sales(getattr(policy, "feedback", "sales"), inventory),
    )


def visible_lost_sales(feedback: object, inventory: Inventory) -> float:
    """Customers who wait are all counted."""
    visible = _core.visible_lost_sales(feedback)
    return math.inf if inventory.backlog else visible


def _is_core(method: object) -> bool:
    return inspect.isbuiltin(method) and isinstance(method.__self__, _core.Policy)


def _parameters(method: Callable[..., object]) -> list[str]:
    try:
        return list(inspect.signature(method).parameters)
    except ValueError:  # compiled elsewhere, with no signature on show
        return ["args"]
