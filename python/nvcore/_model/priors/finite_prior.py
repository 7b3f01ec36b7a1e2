"""A prior over a list of distributions."""

import pickle
from collections.abc import Iterable, Sequence
from functools import partial
from itertools import islice
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from nvcore import _core
from nvcore._model.demand import Builder, distribution_builder
from nvcore._model.priors.arguments import flag
from nvcore._model.priors.candidates import candidate_for
from nvcore._support.arguments import Floats, check_not_negative, float_array, real_number


class FinitePrior:
    """A belief that demand follows one of these distributions, for `BayesMyopic`.

    As the demand of `simulate`, it draws one of them for each replication.

    Each candidate is turned into a table of log-likelihoods, so that policies run and are restored
    without SciPy. Tables follow SciPy to about 1e-10, relatively so in far tails. Weights are kept
    as logarithms: only an observation outside a candidate's support rules it out.

    Parameters
    ----------
    distributions
        Up to 10,000 SciPy distributions or `Pmf`s, all discrete or all continuous. A share of up to
        0.1 below zero counts as no demand.
    weights
        How likely each is, on any scale. Equal by default.

    References
    ----------
    Besbes, Chaneton and Moallemi, "The Exploration-Exploitation Trade-off in the Newsvendor
    Problem", section 3.

    Examples
    --------
    >>> from scipy import stats
    >>> prior = nv.FinitePrior([stats.poisson(4), stats.poisson(9)], [3, 1])
    >>> prior.update(8, censored=True).weights.round(3).tolist()
    [0.185, 0.815]
    """

    __module__ = "nvcore"

    def __init__(self, distributions: Iterable[Any], weights: ArrayLike | None = None) -> None:
        if not isinstance(distributions, Iterable):
            raise TypeError(f"distributions must be a list of them, got {distributions!r}")
        limit = _core.bayes.MAX_CANDIDATES
        given = tuple(islice(distributions, limit + 1))
        if not 0 < len(given) <= limit:
            found = "more" if given else "none"
            raise ValueError(f"distributions must hold from 1 to {limit:,} candidates, got {found}")
        log_weights = _log_weights(weights, len(given))
        candidates = [
            candidate_for(distribution, f"distributions[{index}]")
            for index, distribution in enumerate(given)
        ]
        self._tables = _core.bayes.FinitePrior(candidates, log_weights)
        self._distributions: tuple[Any, ...] | None = given

    @classmethod
    def _from_core(cls, tables: "_core.bayes.FinitePrior", source: "FinitePrior | None") -> Self:
        """Return a prior over `tables`, with the distributions of `source` if it is known."""
        prior = cls.__new__(cls)
        prior._tables = tables
        prior._distributions = None if source is None else source._distributions
        return prior

    @property
    def distributions(self) -> tuple[Any, ...]:
        """The candidates. After `from_json` they are SciPy distributions over the saved tables."""
        if self._distributions is None:
            from nvcore._model.priors.restored import restored_distribution

            self._distributions = tuple(map(restored_distribution, self._tables.candidates()))
        return self._distributions

    @property
    def weights(self) -> Floats:
        """The probability of each candidate."""
        weights = np.exp(self._tables.log_weights())
        weights /= weights.sum()
        return weights

    def update(self, sales: float, censored: bool = False) -> Self:
        """Return the belief after one period. If `censored`, demand was at least `sales`."""
        tables = self._tables.updated(real_number("sales", sales), flag("censored", censored))
        return self._from_core(tables, self)

    def _demand_builder(self) -> Builder:
        builders = [
            distribution_builder(distribution, f"distributions[{index}]")
            for index, distribution in enumerate(self.distributions)
        ]
        return partial(_mixture, builders, self.weights)

    def __getstate__(self) -> dict[str, Any]:
        return {
            "candidates": [candidate.table() for candidate in self._tables.candidates()],
            "log_weights": self._tables.log_weights().tolist(),
            "distributions": self._distributions if _can_pickle(self._distributions) else None,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        candidates = [_core.bayes.Candidate(table) for table in state["candidates"]]
        self._tables = _core.bayes.FinitePrior(candidates, state["log_weights"])
        self._distributions = state["distributions"]

    def __copy__(self) -> Self:
        return self._from_core(self._tables, self)

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        return self.__copy__()

    def __repr__(self) -> str:
        weights = np.array2string(self.weights, precision=3, separator=", ", threshold=8)
        return f"FinitePrior(<{len(self.weights)} distributions>, {weights})"


def _log_weights(weights: ArrayLike | None, count: int) -> list[float]:
    values = np.ones(count) if weights is None else float_array("weights", weights)
    if len(values) != count:
        raise ValueError(
            f"weights must have one entry per distribution ({count}), got {len(values)}"
        )
    check_not_negative("weights", values)
    if not values.any():
        raise ValueError("weights must not all be zero")
    with np.errstate(divide="ignore"):
        return [float(weight) for weight in np.log(values)]


def _can_pickle(distributions: object) -> bool:
    """Classes that SciPy makes at run time cannot be, and then their tables stand in for them."""
    try:
        pickle.dumps(distributions)
    except (pickle.PicklingError, AttributeError, TypeError):
        return False
    return True


def _mixture(
    builders: Sequence[Builder], weights: Floats, costs: _core.Costs
) -> "_core.simulation.Demand":
    return _core.simulation.mixture_demand([build(costs) for build in builders], weights)
