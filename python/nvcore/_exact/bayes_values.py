"""The exact expected costs of the Bayesian policies."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from nvcore import _core
from nvcore._model.costs import Costs, core_costs
from nvcore._model.priors.gamma_weibull import GammaWeibull, weibull_prior
from nvcore._support.arguments import Floats, real_number, whole_number

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class BayesValues:
    """What `bayes_values` returns. Entry i of each array is for a horizon of i + 1 periods.

    Attributes
    ----------
    observed
        The least expected total cost if lost sales were recorded.
    myopic, optimal
        The expected total cost of `BayesMyopic` and of `BayesOptimal`, which see sales only.
    myopic_order, optimal_order
        The first order of each.
    inflated, inflated_order
        The same for `BayesInflated`, or None if no `rho` was given.
    """

    __module__ = "nvcore"

    observed: Floats
    myopic: Floats
    optimal: Floats
    myopic_order: Floats
    optimal_order: Floats
    inflated: Floats | None = None
    inflated_order: Floats | None = None

    @property
    def horizons(self) -> NDArray[np.int64]:
        """1, 2, ... up to the horizon."""
        return np.arange(1, len(self.observed) + 1, dtype=np.int64)

    @property
    def myopic_gap(self) -> Floats:
        """``myopic / optimal - 1``: the price of not exploring."""
        return _gap(self.myopic, self.optimal)

    @property
    def cost_of_censoring(self) -> Floats:
        """``optimal / observed - 1``: the price of not recording lost sales."""
        return _gap(self.optimal, self.observed)

    @property
    def myopic_cost_of_censoring(self) -> Floats:
        """``myopic / observed - 1``: the price of doing neither, which bounds the other two."""
        return _gap(self.myopic, self.observed)

    @property
    def inflated_gap(self) -> Floats | None:
        """``inflated / optimal - 1``, or None if no `rho` was given."""
        return None if self.inflated is None else _gap(self.inflated, self.optimal)

    def to_frame(self) -> "pd.DataFrame":
        """Return a row for each horizon, with the costs, the first orders and the gaps."""
        import pandas as pd

        gaps = ("myopic_gap", "cost_of_censoring", "myopic_cost_of_censoring", "inflated_gap")
        columns = {name: getattr(self, name) for name in (*vars(self), *gaps)}
        known = {name: column for name, column in columns.items() if column is not None}
        return pd.DataFrame({"horizon": self.horizons, **known})

    def __repr__(self) -> str:
        return (
            f"<BayesValues at horizon {len(self.observed)}: observed {self.observed[-1]:.6g}, "
            f"optimal {self.optimal[-1]:.6g}, myopic {self.myopic[-1]:.6g}>"
        )


def bayes_values(
    prior: GammaWeibull, costs: Costs, horizon: int = 100, *, rho: float | None = None
) -> BayesValues:
    """Return the exact expected costs of the Bayesian policies for every horizon up to `horizon`.

    Goods perish each period. There is no simulation and no grid of states: time is quadratic in
    the horizon, and memory linear.

    Parameters
    ----------
    horizon
        At most 100,000, or 5,000 with `rho`.
    rho
        Also value `BayesInflated` with this setting.

    References
    ----------
    Besbes, Chaneton and Moallemi, "The Exploration-Exploitation Trade-off in the Newsvendor
    Problem", sections 6 and 7. The myopic recursion is Proposition 5 as stated, not as in its
    proof, which has a slip of sign.

    Examples
    --------
    >>> prior = nv.GammaWeibull.from_uncertainty_ratio(2, shape=1)
    >>> gap = nv.bayes_values(prior, nv.Costs.from_service_level(0.8), horizon=100).myopic_gap
    >>> print(f"{gap.max():.3%} at a horizon of {gap.argmax() + 1}")
    0.111% at a horizon of 10
    """
    problem = (
        weibull_prior(prior, "bayes_values")._parameters(),
        core_costs(costs),
        whole_number("horizon", horizon, 1, _core.bayes.MAX_VALUES_HORIZON),
    )
    inflated = () if rho is None else _core.bayes.inflated_values(*problem, real_number("rho", rho))
    (observed, _), (myopic, myopic_order), (optimal, optimal_order) = _core.bayes.values(*problem)
    return BayesValues(observed, myopic, optimal, myopic_order, optimal_order, *inflated)


def _gap(larger: Floats, smaller: Floats) -> Floats:
    # Where the two are equal, rounding alone could make the gap negative.
    return np.maximum(larger - smaller, 0) / smaller
