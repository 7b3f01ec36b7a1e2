from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import Costs, Inventory, Policy

def plan_order(
    policy: Policy, inventory: Inventory, closed: list[bool], quantity: float | None, /
) -> tuple[Any, ...]: ...
def order_savings(
    policy: Policy, inventory: Inventory, quantities: NDArray[np.float64], closed: list[bool], /
) -> NDArray[np.float64]: ...
def solve(
    inventory: Inventory,
    probabilities: NDArray[np.float64],
    first: int,
    costs: Costs,
    lot: int,
    threads: int,
    report: Callable[[float], object],
    /,
) -> tuple[float, Policy, int]: ...
