"""Weibull demand of unknown scale, with a Gamma prior."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, Self

from nvcore import _core
from nvcore._model.priors.arguments import flag
from nvcore._support.arguments import real_number

Parameters = tuple[float, float, float, float]


@dataclass(frozen=True, repr=False)
class GammaWeibull:
    """A belief that demand is Weibull, ``P(D > z) = exp(-θ z^shape)``, with θ ~ Gamma(a, rate S).

    It is a prior for the Bayesian policies and for `bayes_values`. As the demand of `simulate`,
    it draws θ for each replication, and regret is against the best level for that θ.

    Parameters
    ----------
    a
        The Gamma shape: how much is known, counted in uncensored periods. ``a * shape`` must be
        above 1, or the mean demand is infinite.
    S
        The Gamma rate. Demand is proportional to ``S ** (1 / shape)``.
    shape
        The Weibull shape, from 0.05 to 1000. At 1 demand is exponential; higher is steadier.
    unit
        The quantity in which z is counted. An update changes it only if S would overflow.

    References
    ----------
    Besbes, Chaneton and Moallemi, "The Exploration-Exploitation Trade-off in the Newsvendor
    Problem", sections 4.1 and 6.2. Its prose swaps "shape" and "rate"; we follow its formulas.

    Examples
    --------
    >>> nv.GammaWeibull(a=3, S=1, shape=2).update(4).update(5, censored=True)
    GammaWeibull(a=4.0, S=42.0, shape=2.0)
    """

    __module__ = "nvcore"

    a: float
    S: float = 1.0
    shape: float = 1.0
    unit: float = 1.0

    def __post_init__(self) -> None:
        for name in ("a", "S", "shape", "unit"):
            object.__setattr__(self, name, real_number(name, getattr(self, name)))
        self.mean()  # the core checks the parameters

    @classmethod
    def from_uncertainty_ratio(
        cls, uncertainty_ratio: float, shape: float = 1.0, S: float = 1.0
    ) -> Self:
        """Return the prior with this `uncertainty_ratio`, which is above 1 and at most 10,000.

        Examples
        --------
        >>> round(nv.GammaWeibull.from_uncertainty_ratio(2, shape=1).a, 4)
        2.6667
        """
        ratio = real_number("uncertainty_ratio", uncertainty_ratio)
        if not 1 < ratio <= 1e4:
            raise ValueError(
                f"uncertainty_ratio must be above 1 and at most 10,000, got {uncertainty_ratio!r}"
            )
        shape = _checked_shape(shape)
        spread = math.log1p((ratio - 1) * (ratio + 1) * -math.expm1(-_noise(shape)))
        return cls(_core.bayes.a_with_spread(spread, shape), S, shape)

    @classmethod
    def from_typical_demand(
        cls,
        mean: float,
        *,
        uncertainty: float,
        variation: float | None = None,
        shape: float | None = None,
    ) -> Self:
        """Return the prior of someone who expects `mean` a period, but may be wrong.

        Parameters
        ----------
        mean
            Your guess at the average demand.
        uncertainty
            How far off that guess may be, as a standard deviation over `mean`: 0.5 says "give or
            take half". From 1e-6 to 100.
        variation
            How much demand would vary between periods even if you knew its average, on the same
            scale. From 0.002 to 100.
        shape
            The Weibull shape, in place of `variation`. With neither it is 2, a variation of 0.52.

        Examples
        --------
        >>> prior = nv.GammaWeibull.from_typical_demand(40, uncertainty=0.5, variation=0.3)
        >>> round(prior.mean(), 6), round(prior.shape, 2)
        (40.0, 3.71)
        """
        mean = _between("mean", mean, 1e-100, 1e100)
        spread = math.log1p(_between("uncertainty", uncertainty, 1e-6, 100) ** 2)
        if variation is None:
            shape = _checked_shape(2 if shape is None else shape)
        elif shape is None:
            shape = _shape_with(_between("variation", variation, 0.002, 100))
        else:
            raise ValueError(f"give variation or shape, not both: got {variation!r} and {shape!r}")
        a = _core.bayes.a_with_spread(spread, shape)
        # With S = a, the mean is of moderate size whatever the shape.
        unit = mean / cls(a, a, shape).mean()
        log_rate = math.log(a) + shape * math.log(unit)
        return cls(a, math.exp(log_rate), shape) if abs(log_rate) < 690 else cls(a, a, shape, unit)

    @property
    def uncertainty_ratio(self) -> float:
        """The coefficient of variation of demand over what it would be if θ were known.

        It is infinite when ``a * shape <= 2``, where the variance of demand is.
        """
        spread = _core.bayes.spread(self._parameters())
        return math.sqrt(1 + math.expm1(spread) / -math.expm1(-_noise(self.shape)))

    def mean(self) -> float:
        """Return the expected demand."""
        return _core.bayes.mean(self._parameters())

    def predictive(self) -> Any:
        """Return the distribution of the next period's demand, a frozen SciPy ``burr12``."""
        from scipy import stats

        return stats.burr12(self.shape, self.a, scale=self.unit * self.S ** (1 / self.shape))

    def update(self, sales: float, censored: bool = False) -> Self:
        """Return the belief after one period. If `censored`, demand was at least `sales`."""
        seen, hidden = real_number("sales", sales), flag("censored", censored)
        return type(self)(*_core.bayes.update(self._parameters(), seen, hidden))

    def _parameters(self) -> Parameters:
        return self.a, self.S, self.shape, self.unit

    def _demand_builder(self) -> Callable[[_core.Costs], "_core.simulation.Demand"]:
        return partial(_demand, self._parameters())

    def __repr__(self) -> str:
        unit = "" if self.unit == 1 else f", unit={self.unit!r}"
        return f"GammaWeibull(a={self.a!r}, S={self.S!r}, shape={self.shape!r}{unit})"


def weibull_prior(prior: object, user: str) -> GammaWeibull:
    if not isinstance(prior, GammaWeibull):
        raise TypeError(
            f"prior must be a GammaWeibull, the one family that {user} can solve, got {prior!r}"
        )
    return prior


def _demand(prior: Parameters, costs: _core.Costs) -> "_core.simulation.Demand":
    return _core.bayes.gamma_weibull_demand(prior, costs)


def _between(name: str, value: object, low: float, high: float) -> float:
    if not low <= (number := real_number(name, value)) <= high:
        raise ValueError(f"{name} must be between {low:g} and {high:g}, got {value!r}")
    return number


def _checked_shape(shape: float) -> float:
    return GammaWeibull(a=1e6, shape=shape).shape


def _noise(shape: float) -> float:
    """Return log(1 + c²), where c is the coefficient of variation of demand given θ."""
    return math.lgamma(1 + 2 / shape) - 2 * math.lgamma(1 + 1 / shape)


def _shape_with(variation: float) -> float:
    from scipy.optimize import brentq

    return float(brentq(lambda shape: _noise(shape) - math.log1p(variation**2), 0.05, 1000))
