"""SciPy distributions, of either generation, as tables that the core can draw from."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from nvcore._support.arguments import Floats

MAX_SUPPORT = 2**22
# Up to this share of a distribution may lie below zero, as in a normal model of demand. It counts
# as no demand.
MAX_NEGATIVE_SHARE = 0.1


@dataclass(frozen=True)
class Lattice:
    """Demand of first, first + 1, ... with these probabilities."""

    probabilities: Floats
    first: float


@dataclass(frozen=True)
class Quantiles:
    """Points of a quantile function, to be joined by straight lines."""

    probabilities: Floats
    values: Floats


def is_scipy_distribution(candidate: object) -> bool:
    return hasattr(candidate, "cdf") and (hasattr(candidate, "ppf") or hasattr(candidate, "icdf"))


def is_discrete(distribution: Any) -> bool:
    # The newer classes all have `pmf`, and their discrete base class is not public.
    family = type(getattr(distribution, "dist", distribution))
    return any(base.__name__ in ("rv_discrete", "DiscreteDistribution") for base in family.__mro__)


def tabulate(distribution: Any, name: str = "demand") -> Lattice | Quantiles:
    older = hasattr(distribution, "ppf")
    quantile = distribution.ppf if older else distribution.icdf
    try:
        median = quantile(0.5)
    except TypeError:
        raise TypeError(f"{name} needs its parameters, as in stats.poisson(4)") from None
    if np.ndim(median) != 0 or not np.isfinite(median):
        raise ValueError(f"{name} must be one distribution with valid parameters")
    if (negative := float(distribution.cdf(-1e-9))) > MAX_NEGATIVE_SHARE:
        raise ValueError(f"{name} must not be negative, but is with probability {negative:.3g}")
    if not is_discrete(distribution):
        if not np.isfinite(distribution.mean()):
            raise ValueError(f"{name} must have a finite mean")
        return _continuous(quantile, distribution.isf if older else distribution.iccdf)
    family = getattr(distribution, "dist", distribution)
    if hasattr(family, "xk"):
        shift = distribution.support()[0] - family.xk[0]
        return _atoms(family.xk + shift, family.pk)
    survival = distribution.sf if older else distribution.ccdf
    return _lattice(distribution, survival, float(median), name)


def _continuous(lower: Callable[[Floats], Floats], upper: Callable[[Floats], Floats]) -> Quantiles:
    # Even steps in log-odds follow both tails out to a probability of 1e-13.
    tail = 1 / (1 + np.exp(np.linspace(30, 0, 7681)))
    probabilities = np.concatenate([tail, 1 - tail[-2::-1]])
    with np.errstate(all="ignore"):
        values = np.concatenate([lower(tail), upper(tail[-2::-1])])
    known = np.isfinite(values)
    probabilities, values = probabilities[known], values[known]
    probabilities[[0, -1]] = 0, 1
    return Quantiles(probabilities, np.maximum.accumulate(np.maximum(values, 0)))


def _atoms(values: Floats, probabilities: Floats) -> Quantiles:
    edges = np.concatenate([[0], np.cumsum(probabilities)])
    return Quantiles(np.repeat(edges / edges[-1], 2)[1:-1], np.repeat(np.maximum(values, 0.0), 2))


def _lattice(
    distribution: Any, survival: Callable[[float], float], median: float, name: str
) -> Lattice | Quantiles:
    # SciPy's own far quantiles can be infinite or take for ever, so search outwards by doubling.
    def reach(mass_beyond: Callable[[int], float]) -> int:
        distance = 1
        while distance < MAX_SUPPORT // 2 and mass_beyond(distance) > 1e-15:
            distance *= 2
        if mass_beyond(distance) > 1e-9:
            raise ValueError(
                f"{name} spreads over more than {MAX_SUPPORT:,} whole values: "
                "count in larger units, or use a continuous distribution"
            )
        return distance

    below = reach(lambda distance: distribution.cdf(median - distance - 1))
    above = reach(lambda distance: survival(median + distance))
    values: Floats = median + np.arange(-below, above + 1, dtype=float)
    probabilities = np.asarray(distribution.pmf(values), dtype=float)
    first, last = np.flatnonzero(probabilities)[[0, -1]]
    values, probabilities = values[first : last + 1], probabilities[first : last + 1]
    if values[0] < 0 or not median.is_integer():
        return _atoms(values, probabilities)
    return Lattice(probabilities, float(values[0]))
