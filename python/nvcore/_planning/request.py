"""What a caller asks of `recommend` or `backtest`, besides the sales table."""

from collections.abc import Sequence
from dataclasses import dataclass

from nvcore._model.costs import Costs
from nvcore._planning.lost_demand.restore import SellOuts
from nvcore._planning.lots import Lots
from nvcore._support.progress import Progress


@dataclass(frozen=True)
class Request:
    """The arguments that both functions, and both commands, have. See `recommend`."""

    costs: Costs
    lot: Lots = "auto"
    only: Sequence[str] | None = None  # the items wanted, if not all
    sell_outs: SellOuts = None
    opening_hours: str | None = None
    threads: int | None = None
    progress: Progress = None
