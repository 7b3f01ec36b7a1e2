"""Random distributions of whole demand, and how near they come to the critical ratio."""

import numpy as np
from numpy.typing import ArrayLike

from nvcore._model.costs import Costs
from nvcore._model.distributions import Pmf
from nvcore._model.probabilities import probability_rows
from nvcore._support.arguments import (
    Floats,
    real_number,
    seed_number,
    whole_number,
)

MAX_PROBABILITIES = 10**8
# A cumulative probability this near the critical ratio, relatively, is a tie blurred by rounding.
_TIE = 1e-13


def random_pmfs(
    count: int,
    max_demand: int = 20,
    *,
    inseparability: float = 0,
    costs: Costs | float | None = None,
    seed: int | None = 0,
) -> Floats:
    """Draw distributions of demand from 0 to `max_demand`, uniformly on the simplex.

    Parameters
    ----------
    count
        How many to draw. The result has a row of probabilities for each, 1e8 numbers at most.
    inseparability
        From 0 up to but excluding 1. The cumulative probabilities either side of the critical
        ratio move this share of the way towards it, which makes the best level harder to tell.
    costs
        `Costs`, or the critical ratio itself. It is needed only with `inseparability`.
    seed
        One seed gives the same underlying draws at every `inseparability`, and the same first
        rows at every `count`.

    References
    ----------
    Katehakis, Yang and Zhou, "Inventory Control Involving Unknown Demand of Discrete
    Nonperishable Items", (41)-(42) and (48)-(49).

    Examples
    --------
    >>> pmfs = nv.random_pmfs(1000, 20, inseparability=0.9, costs=nv.Costs(5, 5))
    >>> pmfs.shape, bool(np.allclose(pmfs.sum(axis=1), 1))
    ((1000, 21), True)
    """
    count = whole_number("count", count, 1)
    max_demand = whole_number("max_demand", max_demand)
    if (size := count * (max_demand + 1)) > MAX_PROBABILITIES:
        raise ValueError(
            f"count x (max_demand + 1) must be at most {MAX_PROBABILITIES:,}, got {size:,}"
        )
    pull = real_number("inseparability", inseparability)
    if not 0 <= pull < 1:
        raise ValueError(f"inseparability must be at least 0 and below 1, got {inseparability!r}")
    if pull > 0 and costs is None:
        raise TypeError("costs are needed with inseparability, which is from their critical ratio")
    ratio = None if costs is None else _critical_ratio(costs)

    cuts = np.sort(np.random.default_rng(seed_number(seed)).random((count, max_demand)), axis=1)
    if pull > 0 and ratio is not None:
        cuts = _pulled_towards(ratio, cuts, pull)
    return np.diff(cuts, axis=1, prepend=0, append=1)


def _pulled_towards(ratio: float, cuts: Floats, pull: float) -> Floats:
    is_below = cuts < ratio
    # Each side is stretched away from its own end of [0, 1].
    distance = np.where(is_below, cuts, 1 - cuts)
    nearest = np.where(
        is_below,
        distance.max(axis=1, where=is_below, initial=0, keepdims=True),
        distance.max(axis=1, where=~is_below, initial=0, keepdims=True),
    )
    target = nearest + pull * (np.where(is_below, ratio, 1 - ratio) - nearest)
    distance = distance / np.maximum(nearest, np.finfo(float).tiny) * target
    pulled: Floats = np.where(
        is_below, np.minimum(distance, ratio), np.maximum(1 - distance, ratio)
    )
    return pulled


def separation(pmfs: Pmf | ArrayLike, costs: Costs | float) -> float | Floats:
    """Return the distance from the critical ratio to the nearest other cumulative probability.

    The smaller it is, the more periods it takes to tell the best level from its neighbour. A
    cumulative probability equal to the ratio does not count, since both levels are then best.

    Parameters
    ----------
    pmfs
        One distribution, as a `Pmf` or the probabilities of 0, 1, 2, ..., which gives a float. Or
        several, as `Pmf` objects or rows of probabilities, which gives an array.
    costs
        `Costs`, or the critical ratio itself.

    References
    ----------
    Katehakis, Yang and Zhou, "Inventory Control Involving Unknown Demand of Discrete
    Nonperishable Items", (27)-(28).

    Examples
    --------
    >>> nv.separation([0.25, 0.375, 0.375], nv.Costs(1, 1))
    0.125
    """
    ratio = _critical_ratio(costs)
    if isinstance(pmfs, list | tuple) and any(isinstance(each, Pmf) for each in pmfs):
        return np.array([separation(each, ratio) for each in pmfs])
    rows = probability_rows("pmfs", pmfs.probabilities if isinstance(pmfs, Pmf) else pmfs, (1, 2))
    cumulative = np.cumsum(rows, axis=-1)
    gaps = np.abs(cumulative / cumulative[..., -1:] - ratio)
    # The cumulative probabilities 0 and 1 are always there.
    nearest: Floats = gaps.min(axis=-1, where=gaps > _TIE * ratio, initial=min(ratio, 1 - ratio))
    return float(nearest) if rows.ndim == 1 else nearest


def _critical_ratio(costs: Costs | float) -> float:
    if isinstance(costs, Costs):
        return costs.critical_ratio
    if not 0 < (ratio := real_number("costs", costs)) < 1:
        raise ValueError(f"costs must be Costs, or a ratio above 0 and below 1, got {costs!r}")
    return ratio
