"""What Adaptive's order rule expects of an order. Nothing here changes the policy."""

from collections.abc import Iterable
from typing import NamedTuple

from numpy.typing import ArrayLike

from nvcore import _core
from nvcore._model.inventory import Inventory
from nvcore._policies.adaptive import Adaptive
from nvcore._support.arguments import Floats, float_array


class OrderPlan(NamedTuple):
    """An order, and what to expect over the periods from its arrival until the next delivery."""

    order: float
    arrives: int  # in periods after the coming one
    lasts: int
    demand: float
    shortage: float
    waste: float  # with what the order adds to later waste
    sell_out: float  # the chance of any shortage
    service: float  # the mean chance of none, in an open period


def plan_order(
    policy: Adaptive,
    inventory: Inventory,
    closed: Iterable[object] = (),
    quantity: float | None = None,
) -> OrderPlan:
    """Return the plan for the policy's own order, or for `quantity`.

    `closed` marks those of the coming periods that will have no demand.
    """
    flags = [bool(flag) for flag in closed]
    return OrderPlan(*_core.ordering.plan_order(policy, inventory, flags, quantity))


def order_savings(
    policy: Adaptive, inventory: Inventory, quantities: ArrayLike, closed: Iterable[object] = ()
) -> Floats:
    """Return the expected cost that each of the ascending `quantities` saves against no order."""
    orders, flags = float_array("quantities", quantities), [bool(flag) for flag in closed]
    return _core.ordering.order_savings(policy, inventory, orders, flags)
