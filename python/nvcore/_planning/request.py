"""What a caller asks of `recommend` or `backtest`, besides the sales table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from nvcore._model.costs import Costs, core_costs
from nvcore._model.inventory import Inventory, opening_inventory
from nvcore._planning.features import Holidays
from nvcore._planning.lost_demand.restore import SellOuts
from nvcore._planning.lots import Lots
from nvcore._simulation.runs import thread_count
from nvcore._support.arguments import Leftovers
from nvcore._support.progress import Progress


@dataclass(frozen=True)
class Request:
    """The arguments that both functions, and both commands, have. See `recommend`."""

    costs: Costs | None
    inventory: Inventory | None = None
    leftovers: Leftovers = "perish"
    catalogue: object = None
    on_order: object = None  # this and the next two are for `recommend` only
    capacity: object = None
    budget: object = None
    # Flags that a Costs or an Inventory cannot carry: part of the costs, and a stated on_hand of 0.
    figures: Mapping[str, float] = field(default_factory=dict)
    on_hand: float | None = None
    lot: Lots = "auto"
    only: Sequence[str] | None = None  # the items wanted, if not all
    # For a part of a table: the items that side tables may name, though other parts have them.
    elsewhere: frozenset[str] = frozenset()
    future: object = None  # the features themselves are the columns that the reader has kept
    holidays: Holidays = None
    sell_outs: SellOuts = None
    opening_hours: str | None = None
    threads: int | None = None
    progress: Progress = None

    def __post_init__(self) -> None:
        if self.costs is not None or (self.catalogue is None and not self.figures):
            core_costs(self.costs)
        opening_inventory(self.inventory, self.leftovers)
        thread_count(self.threads)
