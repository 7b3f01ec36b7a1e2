"""Exponential weights over the allocations of a warehouse."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nvcore import _core
from nvcore._model.costs import core_costs
from nvcore._model.demand import Builder
from nvcore._policies.policy import abbreviated
from nvcore._simulation.jobs import Experiment
from nvcore._simulation.runs import Job, Watcher
from nvcore._support.arguments import Floats, seed_number
from nvcore._support.overrides import overridden
from nvcore._support.saved import SavedAsJson, attributes_of
from nvcore._support.warn import warn_user
from nvcore._warehouse.chain import Warehouse, core_warehouse, described_warehouse, per_retailer
from nvcore._warehouse.demands import common_size, retailer_demands


class WarehouseExpWeights(SavedAsJson):
    """Learn from the retailers' sales how to share a warehouse's supply, for any demand.

    Each period, call `order`, then `observe` or `skip`. A call that is refused changes nothing.
    A period takes time in proportion to retailers x levels x supply.

    Parameters
    ----------
    warehouse
        The retailers, the supply and their costs.
    levels
        The distinct whole quantities that a retailer may be sent, 0 among them. Any above the
        supply are never sent, and have no effect on the others.
    horizon
        The number of periods to tune for; it may run longer. With None it retunes at each power
        of two and keeps what it has learned.
    eta, gamma
        Override the learning rate, and the share of periods that explore by sending one random
        level to one random retailer. The defaults are those of the paper's Theorem 3.

    References
    ----------
    Lugosi, Markakis and Neu, "On the Hardness of Inventory Management with Censored Demand
    Data", section 5. The numerator of the estimator is ``h*i - (h+b)*min(i, sales) + beta``, plus
    the fixed cost if i > 0. Beta is the top level times the largest holding or stockout cost.

    Examples
    --------
    >>> chain = nv.Warehouse([nv.Retailer(nv.Costs(1, 2)), nv.Retailer(nv.Costs(1, 4))], supply=5)
    >>> policy = nv.WarehouseExpWeights(chain, levels=range(5), horizon=50_000, seed=1)
    >>> policy.observe(np.minimum(policy.order(), [3, 3]))
    >>> stock = policy.run([[3, 3]] * 50_000)
    >>> policy.levels[policy.marginals().argmax(axis=1)].tolist()
    [2, 3]
    """

    __module__ = "nvcore"
    __slots__ = ("__weakref__", "_warehouse", "_weights")

    def __init__(
        self,
        warehouse: Warehouse,
        *,
        levels: Iterable[int],
        horizon: int | None = None,
        eta: float | None = None,
        gamma: float | None = None,
        seed: int | None = None,
    ) -> None:
        config: dict[str, object] = {"levels": levels, "horizon": horizon, "eta": eta}
        config |= {"gamma": gamma, "seed": str(seed_number(seed))}
        self._weights = _core.warehouse.Weights(core_warehouse(warehouse), config)
        self._warehouse = warehouse

    @property
    def warehouse(self) -> Warehouse:
        """The warehouse that it allocates for."""
        return self._warehouse

    @property
    def levels(self) -> NDArray[np.int64]:
        """The levels, in increasing order."""
        return np.array(self._weights.config()["levels"], dtype=np.int64)

    @property
    def horizon(self) -> int | None:
        """The `horizon` that the policy was built with."""
        horizon: int | None = self._weights.config()["horizon"]
        return horizon

    @property
    def seed(self) -> int:
        """The seed that it started from."""
        return int(self._weights.config()["seed"])

    @property
    def eta(self) -> float:
        """The learning rate now in force."""
        return self._weights.eta()

    @property
    def gamma(self) -> float:
        """The share of periods that now explore."""
        return self._weights.gamma()

    @property
    def periods(self) -> int:
        """The number of periods observed or skipped."""
        return self._weights.periods()

    def order(self) -> NDArray[np.int64]:
        """Return the units to send to each retailer. They hold until the period ends."""
        return self._weights.order().astype(np.int64)

    def observe(self, sales: ArrayLike) -> None:
        """End the period with each retailer's sales, out of what `order` sent it."""
        self._weights.observe(per_retailer(self._warehouse, "sales", sales, (1,)))

    def skip(self) -> None:
        """End the period and learn nothing, as when it was not stocked as `order` said."""
        self._weights.skip()

    def marginals(self) -> Floats:
        """Return the chance of each of `levels` in this period's draw, a row per retailer."""
        return self._weights.marginals().reshape(len(self._warehouse.retailers), -1)

    def run(self, demand: ArrayLike) -> NDArray[np.int64]:
        """Step through periods x retailers of demand, seeing only sales, and return the stock."""
        table = per_retailer(self._warehouse, "demand", demand, (2,))
        if overridden(self, "order", "observe"):
            return np.array([self._step(row) for row in table], np.int64).reshape(table.shape)
        return self._weights.run(table).astype(np.int64).reshape(table.shape)

    def _step(self, demand: Floats) -> NDArray[np.int64]:
        """Play a period through the methods of a subclass."""
        stock = self.order()
        if np.array_equal(stock, self._weights.order()):
            self.observe(np.minimum(stock, demand))
        else:
            warn_user(
                "order() changed the allocation that was drawn, so the period teaches nothing"
            )
            self.skip()
        return stock

    def reset(self, seed: int | None = None) -> None:
        """Forget everything. Without `seed`, it starts again from its own."""
        self._weights.reset(None if seed is None else seed_number(seed))

    def to_json(self) -> str:
        """Return the whole state, generator included, as text that `from_json` restores."""
        return self._weights.to_json()

    def _experiment(self, demand: object) -> Experiment:
        if own := overridden(self, "order", "observe"):
            raise TypeError(
                f"policy overrides {own[0]}, which a simulation of a warehouse would not call: "
                "step it with run, or in a loop of your own"
            )
        if overridden(self, "reseed"):
            warn_user("a simulation of a warehouse seeds its copies in C++, and never calls reseed")
        sources = retailer_demands(self._warehouse, demand)
        return Experiment(
            Job(partial(_simulate, self), [source.build for source in sources]),
            common_size("periods", [source.periods for source in sources]),
            common_size("rows", [source.rows for source in sources]),
        )

    def __repr__(self) -> str:
        config = self._weights.config() | {"seed": self.seed}
        names = ("levels", "horizon", "eta", "gamma", "seed")
        shown = [
            f"{name}={abbreviated(config[name])}" for name in names if config[name] is not None
        ]
        return f"{type(self).__name__}({self._warehouse!r}, {', '.join(shown)})"

    def _adopt(self, core: Any) -> None:
        if not isinstance(core, _core.warehouse.Weights):
            raise ValueError("only a saved WarehouseExpWeights can be restored as one")
        self._weights = core
        self._warehouse = described_warehouse(core.warehouse())

    def _added_attributes(self) -> dict[str, Any]:
        own = WarehouseExpWeights.__slots__
        return {name: value for name, value in attributes_of(self).items() if name not in own}


def _simulate(
    policy: WarehouseExpWeights,
    builders: Sequence[Builder],
    settings: "_core.simulation.Settings",
    progress: Watcher,
) -> tuple[Floats, Floats, Floats]:
    pairs = zip(builders, policy.warehouse.retailers, strict=True)
    demands = [build(core_costs(retailer.costs)) for build, retailer in pairs]
    return policy._weights.simulate(demands, settings, progress)
