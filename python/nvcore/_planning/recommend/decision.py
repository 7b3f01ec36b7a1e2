"""Orders as numbers, before they become a table."""

from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from nvcore._planning.histories import Mask
from nvcore._planning.limits.arguments import Limit
from nvcore._planning.limits.sharing import Binding
from nvcore._support.arguments import Floats


@dataclass(frozen=True)
class Decision:
    """Each array has an entry per item and planned date, by item."""

    order: Floats
    unlimited_order: Floats
    limits: list[Limit]
    bindings: list[Binding]  # where they cut orders
    expected_demand: Floats
    sell_out_chance: Floats
    shortage_chance: Floats
    columns: dict[str, NDArray[Any]] = field(default_factory=dict)  # further ones for the table
    remarks: dict[str, Mask] = field(default_factory=dict)  # the rows that each applies to

    def without_demand(self, rows: Mask) -> Self:
        """Expect no demand in these rows, whatever the forecast that older sales left."""
        names = ("expected_demand", "sell_out_chance", "shortage_chance")
        figures: Any = {name: np.where(rows, 0, getattr(self, name)) for name in names}
        columns = dict(self.columns)
        if "expected_shortage" in columns:
            columns["expected_shortage"] = np.where(rows, 0, columns["expected_shortage"])
        return replace(self, columns=columns, **figures)
