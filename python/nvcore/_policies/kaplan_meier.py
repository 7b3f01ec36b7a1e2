"""The standard baseline for censored demand."""

from nvcore._model.costs import Costs
from nvcore._policies.policy import Policy, Setting
from nvcore._support.arguments import Feedback


class KaplanMeier(Policy):
    """Orders the critical quantile of the Kaplan-Meier estimate of demand, in whole units.

    A sell-out counts as demand of at least the stock, whoever chose that stock. The estimate may
    then never reach the critical ratio, and the policy stocks twice the largest value seen, and
    at least `initial` and 1.

    This is the plain myopic rule. It forgets nothing and never explores, so with sales alone it
    can settle below the best level for good. It keeps one row per distinct value seen.

    Parameters
    ----------
    initial
        The level until something has been seen.

    References
    ----------
    Huh, Levi, Rusmevichientong and Orlin, "Adaptive Data-Driven Inventory Control with Censored
    Demand Based on Kaplan-Meier Estimator".

    Examples
    --------
    >>> policy = nv.KaplanMeier(nv.Costs(1, 2), initial=5)
    >>> policy.fit([3, 5, 5], stock=5).order()
    10
    >>> policy.fit([7, 9], stock=10).order()
    9
    """

    __module__ = "nvcore"
    __slots__ = ()

    initial = Setting[int]()

    def __init__(self, costs: Costs, *, initial: int, feedback: Feedback = "sales") -> None:
        super().__init__(costs, initial=initial, feedback=feedback)

    @property
    def counts(self) -> dict[int, tuple[int, int]]:
        """For each quantity seen: how often it was the demand, and how often only a lower bound."""
        state = self._state()
        pairs = zip(state["exact"], state["censored"], strict=True)
        return dict(zip(state["values"], pairs, strict=True))
