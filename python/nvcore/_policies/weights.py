"""Policies that draw their level from exponential weights."""

from collections.abc import Iterable
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from nvcore import _core
from nvcore._model.costs import Costs
from nvcore._policies.policy import Policy, Setting
from nvcore._support.arguments import Feedback, Floats
from nvcore._support.warn import warn_user

Tuning = Literal["experiment", "theorem"]


class _Weighted(Policy):
    __slots__ = ()

    horizon = Setting[int | None]()
    tuning = Setting[str]()
    seed = Setting[int]()

    @property
    def levels(self) -> NDArray[np.int64]:
        """The levels, in increasing order."""
        return np.array(self._config()["levels"], dtype=np.int64)

    @property
    def eta(self) -> float:
        """The learning rate now in force."""
        return _core.papers.rates(self)[0]

    @property
    def gamma(self) -> float:
        """The share of draws now made uniformly."""
        return _core.papers.rates(self)[1]

    def probabilities(self) -> Floats:
        """Return the chance of each of `levels` in the coming draw."""
        return _core.papers.probabilities(self)

    def regret_bound(self) -> float:
        """Return the theorem's bound on expected regret at the horizon, for any demand.

        It is proved for ``tuning="theorem"`` with no rate overridden. For other settings it
        bounds nothing, and this warns. Without a horizon it raises ValueError.
        """
        bound, is_proved = _core.papers.regret_bound(self)
        if not is_proved:
            warn_user(
                'the theorem does not cover this policy: its bound holds for tuning="theorem" '
                "with no eta, gamma or alpha given, and this policy's regret may exceed it"
            )
        return bound


class ExpWeights(_Weighted):
    """Exponential weights over a set of levels, with a guarantee for any sequence of demand.

    With "demand" feedback it uses the true costs, and with any other the censored estimator.
    That estimator needs the policy's own draw: with more stock than the draw, sales are censored
    down to it, and with less nothing is learned. A period that it did not decide, as in `fit`,
    teaches only if it had stock for the top level or its sales are demand.

    Parameters
    ----------
    levels
        Distinct whole levels, at most a million.
    horizon
        The number of periods to tune for; it may run longer. With None it retunes at each power
        of two and keeps what it has learned.
    tuning
        The learning rate of the paper's experiments, or of its Theorem 1.
    eta, gamma
        Override the learning rate, and the share of draws made uniformly.

    References
    ----------
    Lugosi, Markakis and Neu, "On the Hardness of Inventory Management with Censored Demand
    Data", section 2. The numerator of (5) is ``h*i - (h+b)*min(i, sales) + beta``, where beta is
    the top level times the larger cost.

    Examples
    --------
    >>> policy = nv.ExpWeights(nv.Costs(1, 2), levels=range(11), horizon=20_000, seed=1)
    >>> stock = policy.run([7] * 20_000)
    >>> int(policy.levels[policy.probabilities().argmax()])
    7
    """

    __module__ = "nvcore"
    __slots__ = ()

    def __init__(
        self,
        costs: Costs,
        *,
        levels: Iterable[int],
        horizon: int | None = None,
        feedback: Feedback = "sales",
        tuning: Tuning = "experiment",
        eta: float | None = None,
        gamma: float | None = None,
        seed: int | None = None,
    ) -> None:
        super().__init__(
            costs,
            levels=levels,
            horizon=horizon,
            feedback=feedback,
            tuning=tuning,
            eta=eta,
            gamma=gamma,
            seed=seed,
        )


class FixedShare(_Weighted):
    """Exponential weights that share a little weight among all levels, to follow shifting demand.

    It takes the arguments of `ExpWeights`, learns from the same periods, and has two more.

    Parameters
    ----------
    switches
        How many times the best level is expected to change, at least 1.
    alpha
        The share of weight spread evenly each period. The default is ``1 / horizon``.

    References
    ----------
    Lugosi, Markakis and Neu, "On the Hardness of Inventory Management with Censored Demand
    Data", section 3 and Theorem 2.

    Examples
    --------
    >>> policy = nv.FixedShare(nv.Costs(1, 2), levels=range(11), horizon=40_000, seed=1)
    >>> stock = policy.run([7] * 20_000 + [2] * 20_000)
    >>> int(policy.levels[policy.probabilities().argmax()])
    2
    """

    __module__ = "nvcore"
    __slots__ = ()

    switches = Setting[int]()

    def __init__(
        self,
        costs: Costs,
        *,
        levels: Iterable[int],
        horizon: int | None = None,
        feedback: Feedback = "sales",
        tuning: Tuning = "experiment",
        eta: float | None = None,
        gamma: float | None = None,
        switches: int = 1,
        alpha: float | None = None,
        seed: int | None = None,
    ) -> None:
        super().__init__(
            costs,
            levels=levels,
            horizon=horizon,
            feedback=feedback,
            tuning=tuning,
            eta=eta,
            gamma=gamma,
            switches=switches,
            alpha=alpha,
            seed=seed,
        )

    @property
    def alpha(self) -> float:
        """The share of weight now spread evenly each period."""
        return _core.papers.rates(self)[2]
