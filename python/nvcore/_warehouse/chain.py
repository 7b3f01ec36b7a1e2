"""A warehouse and its retailers, what a period costs them, and their best fixed allocation."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nvcore import _core
from nvcore._model.costs import Costs, core_costs, described_costs
from nvcore._support.arguments import Floats, float_array, real_number, whole_number

MAX_RETAILERS = 100_000


@dataclass(frozen=True)
class Retailer:
    """A shop that a `Warehouse` supplies.

    Parameters
    ----------
    costs
        What a unit left over and a unit short cost there.
    fixed_cost
        The cost of a delivery, paid in each period that it is sent anything.

    Examples
    --------
    >>> nv.Retailer(nv.Costs(1, 4), fixed_cost=3).fixed_cost
    3.0
    """

    __module__ = "nvcore"

    costs: Costs
    fixed_cost: float = 0.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "fixed_cost", real_number("fixed_cost", self.fixed_cost))
        _core.warehouse.Retailer(core_costs(self.costs), self.fixed_cost)


@dataclass(frozen=True, repr=False)
class Warehouse:
    """A supply of perishable goods to be shared among retailers each period.

    Parameters
    ----------
    retailers
        From 1 to 100,000 `Retailer` objects.
    supply
        The most units that can be sent out in a period.
    holding
        The cost of a unit of the supply that is not sent out, in push mode.
    fixed_cost
        The cost of the warehouse's own delivery.
    mode
        With "push" the whole supply arrives every period. With "pull" only what is sent out is
        bought: there is no holding cost, and no fixed cost if nothing is sent.

    References
    ----------
    Lugosi, Markakis and Neu, "On the Hardness of Inventory Management with Censored Demand
    Data", section 5.

    Examples
    --------
    >>> shop = nv.Retailer(nv.Costs(1, 4), fixed_cost=3)
    >>> chain = nv.Warehouse([shop, shop], supply=10, holding=0.5)
    >>> chain.cost([6, 0], demand=[5, 2])
    14.0
    """

    __module__ = "nvcore"

    retailers: Sequence[Retailer]
    supply: int
    holding: float = 0.0
    fixed_cost: float = 0.0
    mode: Literal["push", "pull"] = "push"

    def __post_init__(self) -> None:
        object.__setattr__(self, "retailers", _retailer_tuple(self.retailers))
        object.__setattr__(self, "supply", whole_number("supply", self.supply, 1))
        for name in ("holding", "fixed_cost"):
            object.__setattr__(self, name, real_number(name, getattr(self, name)))
        core_warehouse(self)

    def cost(self, allocation: ArrayLike, demand: ArrayLike) -> float | Floats:
        """Return the cost of a period to the warehouse and all its retailers.

        Each argument has an entry per retailer. If either has a row per period, so has the result.
        """
        sent = per_retailer(self, "allocation", allocation, (1, 2))
        wanted = per_retailer(self, "demand", demand, (1, 2))
        if sent.ndim == wanted.ndim and sent.shape != wanted.shape:
            raise ValueError(
                f"allocation must have the periods of demand ({len(wanted)}), got {len(sent)}"
            )
        costs = core_warehouse(self).costs(*np.broadcast_arrays(sent, wanted))
        return float(costs[0]) if sent.ndim == wanted.ndim == 1 else costs

    def __repr__(self) -> str:
        count = len(self.retailers)
        retailers = repr(list(self.retailers)) if count <= 3 else f"<{count} retailers>"
        return (
            f"Warehouse({retailers}, supply={self.supply}, holding={self.holding}, "
            f"fixed_cost={self.fixed_cost}, mode={self.mode!r})"
        )


def best_allocation(
    warehouse: Warehouse, demand_array: ArrayLike, levels: Iterable[int]
) -> tuple[NDArray[np.int64], float]:
    """Return the best fixed allocation for this demand, and its total cost.

    Of equally good allocations it is one that sends the least.

    Parameters
    ----------
    demand_array
        A row per period and a column per retailer.
    levels
        The whole quantities that a retailer may be sent, 0 among them.

    Examples
    --------
    >>> chain = nv.Warehouse([nv.Retailer(nv.Costs(1, 2)), nv.Retailer(nv.Costs(1, 5))], supply=7)
    >>> allocation, cost = nv.best_allocation(chain, [[4, 5], [4, 5]], range(8))
    >>> allocation.tolist(), cost
    ([2, 5], 8.0)
    """
    core = core_warehouse(warehouse)
    demand = per_retailer(warehouse, "demand", demand_array, (2,))
    allocation, cost = _core.warehouse.best_allocation(core, demand, levels)
    return allocation.astype(np.int64), cost


def per_retailer(
    warehouse: Warehouse, name: str, values: ArrayLike, dimensions: tuple[int, ...]
) -> Floats:
    """Return an array whose last axis runs over the retailers."""
    array = float_array(name, values, dimensions)
    if array.shape[-1] != len(warehouse.retailers):
        part = "an entry" if array.ndim == 1 else "a column"
        raise ValueError(
            f"{name} must have {part} per retailer ({len(warehouse.retailers)}), "
            f"got shape {array.shape}"
        )
    return array


def core_warehouse(warehouse: object) -> "_core.warehouse.Warehouse":
    if not isinstance(warehouse, Warehouse):
        raise TypeError(f"warehouse must be an nvcore.Warehouse, got {warehouse!r}")
    retailers = [
        core_costs(r.costs).describe() | {"fixed_cost": r.fixed_cost} for r in warehouse.retailers
    ]
    own = {name: getattr(warehouse, name) for name in ("supply", "holding", "fixed_cost", "mode")}
    return _core.warehouse.Warehouse(own | {"retailers": retailers})


def described_warehouse(description: dict[str, Any]) -> Warehouse:
    """Return the warehouse that the core describes."""
    retailers = [
        Retailer(described_costs(each), each["fixed_cost"]) for each in description["retailers"]
    ]
    arguments: dict[str, Any] = description | {"retailers": retailers}
    return Warehouse(**arguments)


def _retailer_tuple(retailers: object) -> tuple[Retailer, ...]:
    if not isinstance(retailers, Iterable):
        raise TypeError(f"retailers must be a list of nvcore.Retailer, got {retailers!r}")
    listed = tuple(islice(retailers, MAX_RETAILERS + 1))
    if len(listed) > MAX_RETAILERS:
        raise ValueError(f"retailers must number at most {MAX_RETAILERS:,}")
    for index, retailer in enumerate(listed):
        if not isinstance(retailer, Retailer):
            raise TypeError(f"retailers[{index}] must be an nvcore.Retailer, got {retailer!r}")
    return listed
