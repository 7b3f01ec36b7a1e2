"""Policies whose whole state is one level."""

from typing import Literal

from nvcore._model.costs import Costs
from nvcore._policies.policy import Policy, Setting
from nvcore._support.arguments import Feedback

CompareWith = Literal["level", "stock"]


class BaseStock(Policy):
    """Orders up to a fixed level, counting what is on order. It never learns.

    It takes whole or real quantities, and any `Inventory`. An order that would be under the
    inventory's `min_order` is raised to it.

    Examples
    --------
    >>> nv.BaseStock(nv.Costs(1, 2), level=16).order(on_hand=5)
    11
    >>> nv.BaseStock(nv.Costs(1, 2), level=16).order(nv.Inventory(lead_time=2, on_order=[4, 5]))
    7
    """

    __module__ = "nvcore"
    __slots__ = ()

    level = Setting[float]()

    def __init__(self, costs: Costs, *, level: float, feedback: Feedback = "sales") -> None:
        super().__init__(costs, level=level, feedback=feedback)


class CappedBaseStock(Policy):
    """Orders up to a fixed `level`, counting what is on order, but at most `cap` at once.

    When sales are lost, the cap keeps one busy period from causing a glut a lead time later. It
    never learns, and takes whole or real quantities and any `Inventory`.

    References
    ----------
    Xin, "Understanding the Performance of Capped Base-Stock Policies in Lost-Sales Inventory
    Models".

    Examples
    --------
    >>> policy = nv.CappedBaseStock(nv.Costs(1, 9), level=24, cap=6)
    >>> [policy.order(nv.Inventory(lead_time=2, on_order=[due, due])) for due in (5, 10)]
    [6, 4]
    """

    __module__ = "nvcore"
    __slots__ = ()

    level = Setting[float]()
    cap = Setting[float]()

    def __init__(
        self, costs: Costs, *, level: float, cap: float, feedback: Feedback = "sales"
    ) -> None:
        super().__init__(costs, level=level, cap=cap, feedback=feedback)


class StochasticGradient(Policy):
    """Projected stochastic gradient descent on the level, known as AIM.

    Whole levels come from rounding a real `position` at random. With sales alone the gradient is
    then biased upwards, and regret grows linearly; "stockout" feedback removes the bias.

    A period whose stock was too low to show the gradient, or went unrecorded, teaches nothing.

    Parameters
    ----------
    max_order
        The highest level.
    initial
        The first level.
    integer
        False for divisible goods.
    step
        Update t moves by ``step / sqrt(t)`` times the gradient. The default is
        ``max_order / max(holding, stockout)``.
    compare_with
        What demand is compared with when more than the level was carried over. "stock" is the
        paper's (46) as printed; "level" learns as if the goods had perished.

    References
    ----------
    Lugosi, Markakis and Neu, "On the Hardness of Inventory Management with Censored Demand
    Data", Appendix 2: we follow its formulas, since its prose swaps the two costs. The step is
    that of policy 1 in Katehakis, Yang and Zhou, "Inventory Control Involving Unknown Demand of
    Discrete Nonperishable Items".

    Examples
    --------
    >>> policy = nv.StochasticGradient(nv.Costs(1, 1), max_order=10, integer=False, step=2)
    >>> policy.run([5, 5]).tolist()
    [0.0, 2.0]
    """

    __module__ = "nvcore"
    __slots__ = ()

    max_order = Setting[float]()
    initial = Setting[float]()
    integer = Setting[bool]()
    step = Setting[float | None]()
    compare_with = Setting[CompareWith]()
    seed = Setting[int]()

    def __init__(
        self,
        costs: Costs,
        *,
        max_order: float,
        initial: float = 0,
        feedback: Feedback = "sales",
        integer: bool = True,
        step: float | None = None,
        compare_with: CompareWith = "level",
        seed: int | None = None,
    ) -> None:
        super().__init__(
            costs,
            max_order=max_order,
            initial=initial,
            feedback=feedback,
            integer=integer,
            step=step,
            compare_with=compare_with,
            seed=seed,
        )

    @property
    def position(self) -> float:
        """The level before rounding."""
        return float(self._state()["position"])


class UpAndDown(Policy):
    """Steps the level by one unit, with a chance that falls as ``1 / sqrt(t)``.

    It needs at least the lost-sales indicator, and is competitive only near equal costs. A period
    whose stock was below the level, or went unrecorded, teaches nothing.

    Parameters
    ----------
    max_order
        The highest level.
    initial
        The first level.
    compare_with
        What demand is compared with when more than the level was carried over. "stock" is the
        paper's (47) as printed; "level" learns as if the goods had perished.

    References
    ----------
    Katehakis, Yang and Zhou, "Inventory Control Involving Unknown Demand of Discrete Nonperishable
    Items", policy 2. Its (47) is read as stepping down from the previous level, with chances
    capped at 1 and the level kept between 0 and `max_order`.

    Examples
    --------
    >>> nv.UpAndDown(nv.Costs(1, 1), max_order=20).run([9, 9, 9]).tolist()
    [0, 1, 2]
    """

    __module__ = "nvcore"
    __slots__ = ()

    max_order = Setting[int]()
    initial = Setting[int]()
    compare_with = Setting[CompareWith]()
    seed = Setting[int]()

    def __init__(
        self,
        costs: Costs,
        *,
        max_order: int,
        initial: int = 0,
        feedback: Feedback = "stockout",
        compare_with: CompareWith = "level",
        seed: int | None = None,
    ) -> None:
        super().__init__(
            costs,
            max_order=max_order,
            initial=initial,
            feedback=feedback,
            compare_with=compare_with,
            seed=seed,
        )

    @property
    def level(self) -> int:
        """The current level."""
        return int(self._state()["position"])
