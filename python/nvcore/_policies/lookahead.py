"""The order rule of Adaptive, for a demand that is known."""

from typing import Any

from nvcore._model.costs import Costs
from nvcore._model.demand import distribution_table
from nvcore._model.scipy_tables import as_quantiles
from nvcore._policies.policy import Policy, Setting
from nvcore._support.arguments import Feedback


class Lookahead(Policy):
    """Orders for any `Inventory` as `Adaptive` does, but for a known demand. It learns nothing.

    It plays the inventory forward to the day when the order arrives, and orders each further pack
    for as long as the shortage that it prevents outweighs its holding and its chance of waste.

    Parameters
    ----------
    demand
        A SciPy distribution or a `Pmf`, or a list with one for each period of a season, starting
        with the coming period. Periods are independent.
    lot
        The pack size. Without it, orders are whole if demand is, and else any quantity.

    Examples
    --------
    >>> from scipy import stats
    >>> policy = nv.Lookahead(nv.Costs(holding=1, stockout=9), demand=stats.poisson(5))
    >>> policy.order(nv.Inventory(lead_time=2, on_hand=6, on_order=[4, 5]))
    4
    """

    __module__ = "nvcore"
    __slots__ = ()

    lot = Setting[float | None]()

    def __init__(
        self, costs: Costs, *, demand: Any, lot: float | None = None, feedback: Feedback = "sales"
    ) -> None:
        season = demand if isinstance(demand, list | tuple) else [demand]
        tables = [vars(as_quantiles(distribution_table(each, "demand"))) for each in season]
        super().__init__(costs, demand=tables, lot=lot, feedback=feedback)

    def _arguments(self) -> dict[str, Any]:
        # The distributions are kept only as tables, which are too long to show.
        return {name: value for name, value in self._config().items() if name != "demand"}
