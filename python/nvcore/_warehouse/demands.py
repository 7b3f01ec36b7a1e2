"""The forms in which a simulation takes a demand for each retailer."""

from typing import Any

import numpy as np

from nvcore._model.demand import DemandSource, demand_source
from nvcore._warehouse.chain import Warehouse, per_retailer


def retailer_demands(warehouse: Warehouse, demand: Any) -> list[DemandSource]:
    count = len(warehouse.retailers)
    if hasattr(demand, "__array__"):
        array = np.asanyarray(demand)
        if array.dtype == object and array.ndim == 1:
            demand = list(array)
        else:
            demand = list(np.moveaxis(per_retailer(warehouse, "demand", array, (2, 3)), -1, 0))
    if not isinstance(demand, list | tuple):
        raise TypeError(
            f"demand must be a list with one demand per retailer ({count}), or an array of "
            f"periods x retailers, got {demand!r}"
        )
    if len(demand) != count:
        raise ValueError(
            f"demand must have one entry per retailer ({count}), got {len(demand)}: "
            "give a table of periods x retailers as a NumPy array"
        )
    # Retailers often share one distribution, which is slow to tabulate.
    sources: dict[int, DemandSource] = {}
    for index, each in enumerate(demand):
        if id(each) not in sources:
            sources[id(each)] = demand_source(each, f"demand[{index}]")
    return [sources[id(each)] for each in demand]


def common_size(unit: str, sizes: list[int | None]) -> int | None:
    """Return the periods or rows that the demands have, or None if none of them runs out."""
    stated = {size for size in sizes if size is not None}
    if len(stated) > 1:
        raise ValueError(
            f"demand must have the same number of {unit} for every retailer, "
            f"got {min(stated)} and {max(stated)}"
        )
    return min(stated, default=None)
