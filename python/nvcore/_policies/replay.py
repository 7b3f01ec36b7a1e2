"""The way into the core's replay loop, for compiled policies and those written in Python."""

import inspect
import math
from collections.abc import Callable
from typing import Any, Literal, NamedTuple

import numpy as np

from nvcore import _core
from nvcore._model.inventory import Inventory
from nvcore._support.arguments import Floats
from nvcore._support.overrides import is_compiled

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
    policy: Any, inventory: Inventory, demand: Floats, gaps: Floats = _NO_GAPS
) -> Trajectory:
    """Play `demand` through the policy, which learns from it, and a copy of `inventory`.

    `gaps` counts the closed periods before each demand.
    """
    if is_compiled(policy, "skip"):
        return Trajectory(*_core.replay(policy, inventory, demand, gaps))
    calls = python_calls(policy, inventory)
    return Trajectory(*_core.replay_python(calls, inventory, demand, gaps))


def python_calls(policy: Any, inventory: Inventory) -> _core.PythonCalls:
    """Return how the replay loop is to call a policy written in Python."""
    built_in = _built_in_behind(policy)
    argument = _order_argument(policy, inventory)
    visible = visible_lost_sales(getattr(policy, "feedback", "sales"), inventory)
    # A built-in policy is told what happened even if its subclass's observe cannot pass it on.
    takes_lost = visible > 0 and (built_in is None or _accepts(policy.observe, 0, 0))
    seen = (0, 0) if takes_lost else (0,)
    names_stock = "stock" in _parameters(policy.observe)
    takes_stock = (names_stock or built_in is None) and _accepts(policy.observe, *seen, stock=0)
    return _core.PythonCalls(
        policy.order,
        policy.observe,
        getattr(policy, "skip", None),
        inventory.__copy__() if argument == "inventory" else None,
        argument == "on_hand",
        takes_lost,
        takes_stock,
        visible,
        built_in,
    )


def visible_lost_sales(feedback: object, inventory: Inventory) -> float:
    """Customers who wait are all counted."""
    visible = _core.visible_lost_sales(feedback)
    return math.inf if inventory.backlog else visible


def _order_argument(policy: Any, inventory: Inventory) -> Literal["inventory", "on_hand"] | None:
    """Return what `order` is given.

    Under `leftovers` that is the stock on hand, or nothing if it perishes. Otherwise it is an
    `Inventory`, unless `order` takes no argument, or takes `on_hand` and that says enough. A
    built-in rule that needs more than the stock on hand always gets the `Inventory`.
    """
    perishes = inventory.shelf_life == 1 and inventory._is_instant()
    built_in = _built_in_behind(policy)
    number_will_do = inventory.lead_time == 0 and (built_in is None or built_in._tops_up(inventory))
    if inventory._is_from_leftovers() and (perishes or number_will_do):
        return None if perishes else "on_hand"
    first = next(iter(_parameters(policy.order)), None)
    if first is None and built_in is policy and not perishes:
        raise TypeError(
            f"{type(policy).__name__}.order must take the inventory, and pass it to "
            "super().order: without it, stock on hand and on order would be ordered again"
        )
    if first is None:
        return None
    return "on_hand" if first == "on_hand" and number_will_do else "inventory"


def _built_in_behind(policy: Any) -> _core.Policy | None:
    """Return a subclass's instance, or the policy whose `observe` a wrapper has stored."""
    owner = (
        policy if isinstance(policy, _core.Policy) else getattr(policy.observe, "__self__", None)
    )
    return owner if isinstance(owner, _core.Policy) else None


def _parameters(method: Callable[..., object]) -> list[str]:
    try:
        return list(inspect.signature(method).parameters)
    except ValueError:  # compiled elsewhere, with no signature on show
        return ["args"]


def _accepts(method: Callable[..., object], *arguments: object, **keywords: object) -> bool:
    try:
        inspect.signature(method).bind(*arguments, **keywords)
    except (TypeError, ValueError):
        return False
    return True
