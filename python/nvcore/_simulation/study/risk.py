"""The mean over the worst cases."""

import math

import numpy as np
from numpy.typing import ArrayLike

from nvcore._support.arguments import Floats, float_array, real_number


def cvar(values: ArrayLike, alpha: float, *, of: ArrayLike | None = None) -> float | Floats:
    """Return the conditional value at risk: the mean of the largest ``1 - alpha`` of `values`.

    Parameters
    ----------
    values
        One per case, which gives a float. Or a row per case, such as `Study.regret`, which gives
        an array: each column is ranked on its own.
    alpha
        From 0, for the mean, to 1, for the largest. A case that straddles the cut counts in part.
    of
        Another quantity, one per case or shaped like `values`, to average over those worst cases
        instead. Of cases with equal values, the first counts as the worse.

    References
    ----------
    Katehakis, Yang and Zhou, "Inventory Control Involving Unknown Demand of Discrete
    Nonperishable Items", section 5: R is ``cvar(regret, alpha)``, and D is
    ``cvar(regret, alpha, of=separations)``.

    Examples
    --------
    >>> nv.cvar([1, 8, 2, 4], 0.5)
    6.0
    >>> nv.cvar([1, 8, 2, 4], 0.5, of=[10, 20, 30, 40])
    30.0
    """
    ranked = _finite("values", values)
    if len(ranked) == 0:
        raise ValueError("values must not be empty")
    if not 0 <= (level := real_number("alpha", alpha)) <= 1:
        raise ValueError(f"alpha must be between 0 and 1, got {alpha!r}")
    averaged = ranked if of is None else _finite("of", of)
    if averaged.shape not in (ranked.shape, ranked.shape[:1]):
        raise ValueError(
            f"of must have one entry per case or the shape of values {ranked.shape}, "
            f"got {averaged.shape}"
        )
    # Rounded, or the worst 0.1% of 1,000 would be 1.0000000000000009 cases.
    cases = max(round(len(ranked) * (1 - level), 9), 1)
    worst = np.argsort(-ranked, axis=0, kind="stable")[: math.ceil(cases)]
    picked = averaged[worst] if averaged.ndim == 1 else np.take_along_axis(averaged, worst, 0)
    mean: Floats = np.average(picked, axis=0, weights=np.minimum(cases - np.arange(len(worst)), 1))
    return float(mean) if ranked.ndim == 1 else mean


def _finite(name: str, values: ArrayLike) -> Floats:
    array = float_array(name, values, dimensions=(1, 2))
    if (bad := np.argwhere(~np.isfinite(array))).size:
        raise ValueError(f"{name}{bad[0].tolist()} must be finite, got {array[tuple(bad[0])]}")
    return array
