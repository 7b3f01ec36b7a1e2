"""SciPy distributions, of either generation, as tables that the core can draw from."""

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from nvcore._support.arguments import Floats, are_whole
from nvcore._support.warn import warn_user

MAX_SUPPORT = 2**22
# Up to this share of a distribution may lie below zero, as in a normal model of demand. It counts
# as no demand.
MAX_NEGATIVE_SHARE = 0.1
_MASS_TOLERANCE = 1e-4
_MEAN_TOLERANCE = 1e-3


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


def checked_quantile(distribution: Any, name: str) -> Any:
    """Return the quantile function of a distribution that can be a demand."""
    if not is_scipy_distribution(distribution):
        raise TypeError(f"{name} must be a SciPy distribution or a Pmf, got {distribution!r}")
    quantile = distribution.ppf if hasattr(distribution, "ppf") else distribution.icdf
    try:
        median = quantile(0.5)
    except TypeError:
        raise TypeError(f"{name} needs its parameters, as in stats.poisson(4)") from None
    if np.ndim(median) != 0 or not np.isfinite(median):
        raise ValueError(f"{name} must be one distribution with valid parameters")
    if (negative := float(distribution.cdf(-1e-9))) > MAX_NEGATIVE_SHARE:
        raise ValueError(f"{name} must not be negative, but is with probability {negative:.3g}")
    if not np.isfinite(stated_mean(distribution) or 0):
        raise ValueError(f"{name} must have a finite mean")
    return quantile


def stated_mean(distribution: Any) -> float | None:
    """Return SciPy's mean, or None if it had to be summed or integrated and did not converge."""
    with warnings.catch_warnings(record=True) as complaints:
        warnings.simplefilter("always")
        mean = float(distribution.mean())
    return None if complaints and np.isfinite(mean) else mean


def listed_values(distribution: Any) -> tuple[Floats, Floats] | None:
    """Return the values and probabilities of a ``stats.rv_discrete(values=...)``."""
    family = getattr(distribution, "dist", distribution)
    if not hasattr(family, "xk"):
        return None
    return family.xk + (distribution.support()[0] - family.xk[0]), family.pk


def check_table(distribution: Any, name: str, mass: float, mean: float) -> None:
    """Warn if a table, before negative values count as zero, differs from its distribution."""
    advice = "list its probabilities in a Pmf, or in stats.rv_discrete(values=...)"
    if not abs(mass - 1) <= _MASS_TOLERANCE:
        warn_user(f"the probabilities of {name} sum to {mass:.6g}, and are scaled to 1: {advice}")
    elif (stated := stated_mean(distribution)) is not None and not math.isclose(
        mean, stated, rel_tol=_MEAN_TOLERANCE, abs_tol=1e-9
    ):
        warn_user(
            f"{name} has a mean of {stated:.6g}, but the table that stands in for it has "
            f"{mean:.6g}, since its tail is too heavy or its shape too irregular: {advice}"
        )


def tabulate(distribution: Any, name: str = "demand") -> Lattice | Quantiles:
    quantile = checked_quantile(distribution, name)
    if not is_discrete(distribution):
        return _continuous(distribution, quantile, name)
    listed = listed_values(distribution)
    values, probabilities = listed or _lattice(distribution, name)
    mass = float(probabilities.sum())
    check_table(distribution, name, mass, float(values @ probabilities) / mass)
    if listed or values[0] < 0 or not are_whole(values):
        return _atoms(values, probabilities)
    return Lattice(probabilities, float(values[0]))


def as_quantiles(table: Lattice | Quantiles) -> Quantiles:
    if isinstance(table, Quantiles):
        return table
    return _atoms(
        table.first + np.arange(len(table.probabilities), dtype=float), table.probabilities
    )


def as_lattice(table: Lattice | Quantiles, name: str) -> Lattice:
    if isinstance(table, Lattice):
        return table
    chances = np.diff(table.probabilities)
    lows, highs = table.values[:-1][chances > 0], table.values[1:][chances > 0]
    if not (np.array_equal(lows, highs) and are_whole(lows)):
        raise ValueError(f"{name} must be of whole units: round it into a Pmf")
    if lows[-1] - lows[0] > MAX_SUPPORT:
        raise ValueError(f"{name} spreads over more than {MAX_SUPPORT:,} whole values")
    places = (lows - lows[0]).astype(np.int64)
    return Lattice(np.bincount(places, chances[chances > 0]).astype(float), float(lows[0]))


def _continuous(distribution: Any, lower: Callable[[Floats], Floats], name: str) -> Quantiles:
    upper = distribution.isf if hasattr(distribution, "isf") else distribution.iccdf
    # Even steps in log-odds follow both tails out to a probability of 1e-13.
    tail = 1 / (1 + np.exp(np.linspace(30, 0, 7681)))
    probabilities = np.concatenate([tail, 1 - tail[-2::-1]])
    with np.errstate(all="ignore"):
        values = np.concatenate([lower(tail), upper(tail[-2::-1])])
    known = np.isfinite(values)
    probabilities, values = probabilities[known], np.maximum.accumulate(values[known])
    mass = float(probabilities[-1] - probabilities[0])
    probabilities[[0, -1]] = 0, 1
    mean = float(np.diff(probabilities) @ (values[:-1] / 2 + values[1:] / 2))
    check_table(distribution, name, mass, mean)
    return Quantiles(probabilities, np.maximum(values, 0))


def _atoms(values: Floats, probabilities: Floats) -> Quantiles:
    edges = np.concatenate([[0], np.cumsum(probabilities)])
    return Quantiles(np.repeat(edges / edges[-1], 2)[1:-1], np.repeat(np.maximum(values, 0.0), 2))


def _lattice(shifted: Any, name: str) -> tuple[Floats, Floats]:
    """Return the values of a discrete distribution, a unit apart, and their probabilities."""
    distribution, shift = _without_shift(shifted)
    older = hasattr(distribution, "ppf")
    survival = distribution.sf if older else distribution.ccdf
    median = float(distribution.ppf(0.5) if older else distribution.icdf(0.5))

    # SciPy's own far quantiles can be infinite or take for ever, so search outwards by doubling.
    def extent(mass_beyond: Callable[[int], float]) -> int:
        distance = 1
        while distance < MAX_SUPPORT // 2 and mass_beyond(distance) > 1e-15:
            distance *= 2
        if mass_beyond(distance) > 1e-9:
            raise ValueError(
                f"{name} spreads over more than {MAX_SUPPORT:,} whole values: "
                "count in larger units, or use a continuous distribution"
            )
        return distance

    below = extent(lambda distance: distribution.cdf(median - distance - 1))
    above = extent(lambda distance: survival(median + distance))
    values: Floats = median + np.arange(-below, above + 1, dtype=float)
    probabilities = np.asarray(distribution.pmf(values), dtype=float)
    first, last = np.flatnonzero(probabilities)[[0, -1]]
    return values[first : last + 1] + shift, probabilities[first : last + 1]


def _without_shift(distribution: Any) -> tuple[Any, float]:
    """Take off a fractional `loc`. SciPy's pmf is 0 wherever (k + loc) - loc is not exactly k."""
    if not hasattr(distribution, "dist"):
        return distribution, 0
    family, keywords = distribution.dist, dict(distribution.kwds)
    shapes, rest = distribution.args[: family.numargs], distribution.args[family.numargs :]
    shift = float(rest[0] if rest else keywords.pop("loc", 0))
    return (distribution, 0) if shift.is_integer() else (family(*shapes, **keywords), shift)
