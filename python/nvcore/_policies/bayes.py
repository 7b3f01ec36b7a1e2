"""Policies that start from a prior."""

from dataclasses import asdict
from typing import Any

from nvcore import _core
from nvcore._model.costs import Costs, core_costs
from nvcore._model.priors.finite_prior import FinitePrior
from nvcore._model.priors.gamma_weibull import GammaWeibull, Parameters, weibull_prior
from nvcore._policies.policy import Policy, Setting
from nvcore._support.arguments import Feedback


class BayesMyopic(Policy):
    """Stocks what is best for the coming period alone, given the prior and all that was seen.

    It learns soundly from any stock, whoever chose it.

    Parameters
    ----------
    prior
        A `GammaWeibull` or a `FinitePrior`. The policy takes real quantities, unless every
        candidate of a `FinitePrior` counts whole units. A period that is impossible under every
        candidate is refused.

    References
    ----------
    Besbes, Chaneton and Moallemi, "The Exploration-Exploitation Trade-off in the Newsvendor
    Problem", equation (2) and section 3.

    Examples
    --------
    >>> policy = nv.BayesMyopic(nv.Costs(1, 3), prior=nv.GammaWeibull(a=2, S=10))
    >>> round(policy.order(), 6)
    10.0
    >>> policy.observe(4)
    >>> policy.posterior
    GammaWeibull(a=3.0, S=14.0, shape=1.0)
    """

    __module__ = "nvcore"

    prior = Setting[GammaWeibull | FinitePrior]()
    # It has the user's distributions, of which the core and JSON keep only tables.
    _source: FinitePrior | None = None

    def __init__(
        self, costs: Costs, *, prior: GammaWeibull | FinitePrior, feedback: Feedback = "sales"
    ) -> None:
        if isinstance(prior, GammaWeibull):
            super().__init__(costs, prior=asdict(prior), feedback=feedback)
        elif isinstance(prior, FinitePrior):
            core = _core.bayes.myopic_policy(core_costs(costs), prior._tables, feedback)
            _core.Policy.__init__(self, core)
            self._source = prior
        else:
            raise TypeError(f"prior must be a GammaWeibull or a FinitePrior, got {prior!r}")

    @property
    def posterior(self) -> GammaWeibull | FinitePrior:
        """The belief now, of the same kind as the prior."""
        return self._belief(_core.bayes.myopic_posterior(self))

    def _arguments(self) -> dict[str, Any]:
        return {"prior": self._belief(_core.bayes.myopic_prior(self)), "feedback": self.feedback}

    def _belief(self, core: "_core.bayes.FinitePrior | Parameters") -> GammaWeibull | FinitePrior:
        if isinstance(core, tuple):
            return GammaWeibull(*core)
        return FinitePrior._from_core(core, self._source)


class BayesOptimal(Policy):
    """The policy of least expected total cost over a horizon, when goods perish.

    It stocks more than `BayesMyopic`, since a period that does not sell out teaches more. Past
    the horizon it is myopic. It takes real quantities, and learns soundly from any stock.

    Parameters
    ----------
    prior
        A `GammaWeibull`.
    horizon
        The periods to plan for, at most 5,000. Fitted and skipped periods count: to plan from the
        end of a history, start a new policy from the `posterior`. The table of orders takes
        ``4 * horizon**2`` bytes, and is shared by copies.
    feedback
        With "demand" there is nothing to explore for, and the myopic order is the optimal one.
        With a number of lost sales it learns from them, but plans as if they went unseen.

    References
    ----------
    Besbes, Chaneton and Moallemi, "The Exploration-Exploitation Trade-off in the Newsvendor
    Problem", sections 4.1 and 6.1.

    Examples
    --------
    >>> policy = nv.BayesOptimal(nv.Costs(1, 4), prior=nv.GammaWeibull(a=8 / 3), horizon=10)
    >>> round(policy.order(), 4)
    0.919
    """

    __module__ = "nvcore"
    __slots__ = ()

    prior = Setting[GammaWeibull]()
    horizon = Setting[int]()

    def __init__(
        self, costs: Costs, *, prior: GammaWeibull, horizon: int, feedback: Feedback = "sales"
    ) -> None:
        prior = weibull_prior(prior, "BayesOptimal")
        super().__init__(costs, prior=asdict(prior), horizon=horizon, feedback=feedback)

    @property
    def posterior(self) -> GammaWeibull:
        """The belief now."""
        return _weibull_posterior(self)

    def _arguments(self) -> dict[str, Any]:
        return _weibull_arguments(self)


class BayesInflated(Policy):
    """Stocks above the myopic level, by as much as adds a share `rho` of the remaining cost.

    The remaining cost is what the rest of the horizon would cost if lost sales were recorded.
    Past the horizon it is myopic. It takes real quantities, and learns soundly from any stock.

    Parameters
    ----------
    prior
        A `GammaWeibull`.
    horizon
        The periods to plan for, at most 5,000. Fitted and skipped periods count.
    rho
        The share, from 0 to 1000. Useful values are about 0.001 or less; 0 is myopic.

    References
    ----------
    Besbes, Chaneton and Moallemi, "The Exploration-Exploitation Trade-off in the Newsvendor
    Problem", equation (20), read as ``L(y) = C(a, S) + rho * V_observed(periods left, a, S)``.

    Examples
    --------
    >>> prior = nv.GammaWeibull(a=8 / 3)
    >>> round(nv.BayesInflated(nv.Costs(1, 4), prior=prior, horizon=10, rho=0.001).order(), 2)
    0.96
    """

    __module__ = "nvcore"
    __slots__ = ()

    prior = Setting[GammaWeibull]()
    horizon = Setting[int]()
    rho = Setting[float]()

    def __init__(
        self,
        costs: Costs,
        *,
        prior: GammaWeibull,
        horizon: int,
        rho: float,
        feedback: Feedback = "sales",
    ) -> None:
        prior = weibull_prior(prior, "BayesInflated")
        super().__init__(costs, prior=asdict(prior), horizon=horizon, rho=rho, feedback=feedback)

    @property
    def posterior(self) -> GammaWeibull:
        """The belief now."""
        return _weibull_posterior(self)

    def _arguments(self) -> dict[str, Any]:
        return _weibull_arguments(self)


def _weibull_posterior(policy: Policy) -> GammaWeibull:
    return GammaWeibull(**policy._state()["posterior"])


def _weibull_arguments(policy: Policy) -> dict[str, Any]:
    config = policy._config()
    return {**config, "prior": GammaWeibull(**config["prior"])}
