"""Policies that order a sample quantile."""

from typing import Literal

from nvcore._model.costs import Costs
from nvcore._policies.policy import Policy, Setting
from nvcore._support.arguments import Feedback


class EmpiricalQuantile(Policy):
    """Orders the critical quantile of everything seen so far.

    With any feedback but "demand" it takes what it sees for demand: the naive rule that spirals
    down, kept as a baseline. With "demand", `fit` refuses a history that sold out.

    Parameters
    ----------
    initial
        The level until something has been seen.
    max_order
        The highest level, if there is one.

    References
    ----------
    Besbes and Muharremoglu, "On Implications of Demand Censoring in the Newsvendor Problem",
    Algorithm 1. It is policy 0 of Katehakis, Yang and Zhou, "Inventory Control Involving Unknown
    Demand of Discrete Nonperishable Items", whose (13) is read as counting demands at most d.

    Examples
    --------
    >>> nv.EmpiricalQuantile(nv.Costs.from_service_level(0.07)).fit(range(100)).order()
    6
    """

    __module__ = "nvcore"
    __slots__ = ()

    initial = Setting[int]()
    max_order = Setting[int | None]()

    def __init__(
        self,
        costs: Costs,
        *,
        initial: int = 0,
        max_order: int | None = None,
        feedback: Feedback = "demand",
    ) -> None:
        super().__init__(costs, initial=initial, max_order=max_order, feedback=feedback)

    @property
    def counts(self) -> dict[int, int]:
        """How often each quantity has been seen. Those above `max_order` count as `max_order`."""
        histogram = self._state()["histogram"]
        return dict(zip(histogram["values"], histogram["counts"], strict=True))


class ExploreExploit(Policy):
    """Holds a level for ever longer phases, and raises it to explore when sell-outs hide too much.

    Stage j exploits for about ``gamma_exploit * a ** z ** (j - 1)`` periods. While the critical
    quantile of what was seen is the most that could be seen, it explores a level ``1 / j ** 2``
    higher for ``gamma_explore * z ** (j - 1)`` periods. Both lengths are rounded up.

    A period with more stock than the level counts towards the phase. One with less is used only
    by aggregation, for levels that it could show. One with no recorded stock teaches nothing.

    Parameters
    ----------
    initial
        The first level.
    aggregate
        Use every past period with enough stock, the phase just ended included, and not that
        phase alone.
    max_order
        The highest level, if there is one.
    schedule
        "experiment" has ``a = 2`` and both gammas 10; with k >= 2 lost sales in view they are
        divided by ``k - 1``, as in section 5.3. "theorem" has ``a = 1.5`` and the gammas of (9),
        opens each stage after the first with a step of one unit, and needs `max_order` and
        `separation`.
    a, z, gamma_exploit, gamma_explore
        Override the schedule's constants.
    separation
        The least distance between the demand's distribution function and the critical ratio.

    References
    ----------
    Besbes and Muharremoglu, "On Implications of Demand Censoring in the Newsvendor Problem",
    Algorithm 2 and sections 4.3, 5.1 and 5.3. Its exploration loop is read as lasting the
    exploration length.

    Examples
    --------
    >>> policy = nv.ExploreExploit(nv.Costs(1, 2), initial=4)
    >>> int(policy.run([7] * 30)[-1])
    8
    """

    __module__ = "nvcore"
    __slots__ = ()

    initial = Setting[int]()
    aggregate = Setting[bool]()
    max_order = Setting[int | None]()
    schedule = Setting[str]()

    def __init__(
        self,
        costs: Costs,
        *,
        initial: int,
        feedback: Feedback = "sales",
        aggregate: bool = True,
        max_order: int | None = None,
        schedule: Literal["experiment", "theorem"] = "experiment",
        a: float | None = None,
        z: float = 1.25,
        gamma_exploit: float | None = None,
        gamma_explore: float | None = None,
        separation: float | None = None,
    ) -> None:
        super().__init__(
            costs,
            initial=initial,
            feedback=feedback,
            aggregate=aggregate,
            max_order=max_order,
            schedule=schedule,
            a=a,
            z=z,
            gamma_exploit=gamma_exploit,
            gamma_explore=gamma_explore,
            separation=separation,
        )

    @property
    def level(self) -> int:
        """The level of the current phase."""
        return int(self._state()["level"])

    @property
    def stage(self) -> int:
        """The current stage, from 1."""
        return int(self._state()["stage"])

    @property
    def exploring(self) -> bool:
        """Whether the current phase explores."""
        return bool(self._state()["exploring"])
