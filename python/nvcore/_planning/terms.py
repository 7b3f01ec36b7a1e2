"""What each item costs, and how it is supplied."""

from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from nvcore._model.costs import Costs
from nvcore._planning.histories import Histories, Mask
from nvcore._planning.lots import lots_for
from nvcore._planning.request import Request
from nvcore._support.arguments import Floats


@dataclass(frozen=True)
class Terms:
    """Each array has an entry per item."""

    costs: NDArray[np.object_]  # of Costs; items with equal costs share one
    lot: Floats  # 0 for divisible goods
    price: Floats  # NaN where unknown
    unit_cost: Floats  # NaN where unknown
    groups: dict[str, NDArray[np.object_]]  # labels by column, with "" for none

    @property
    def critical_ratio(self) -> Floats:
        return np.array([costs.critical_ratio for costs in self.costs])

    @property
    def shared_costs(self) -> Costs | None:
        """The costs of every item, or None if they differ."""
        first: Costs = self.costs[0]
        return first if all(costs is first for costs in self.costs) else None

    @property
    def perishes(self) -> Mask:
        """The items whose leftovers are thrown away at the end of each period."""
        return np.ones(len(self.lot), bool)

    def with_items(self, keep: Mask) -> Self:
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        arrays = {name: x[keep] for name, x in values.items() if isinstance(x, np.ndarray)}
        return replace(self, groups={k: x[keep] for k, x in self.groups.items()}, **arrays)


def terms_for(histories: Histories, request: Request) -> Terms:
    count = len(histories.items)
    unknown = np.full(count, np.nan)
    costs = np.full(count, request.costs, object)
    return Terms(costs, lots_for(request.lot, histories), unknown, unknown, {})
