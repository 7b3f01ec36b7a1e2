"""Orders as numbers, before they become a table."""

from dataclasses import dataclass, field
from typing import Any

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
