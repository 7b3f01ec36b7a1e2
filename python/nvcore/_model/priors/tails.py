"""Tail probabilities from a tabulated density, in logarithms.

SciPy's own are often ``log(1 - cdf)``, which underflows long before its log-densities do.
"""

import numpy as np
from numpy.polynomial import legendre

from nvcore._model.priors.curves import Axis, Function
from nvcore._support.arguments import Floats

_NODES, _WEIGHTS = legendre.leggauss(28)
_SUMMED = 64
# A sum is its first terms, plus an integral from halfway to the next, plus these central
# differences at the join (Euler and Maclaurin).
_JOIN = (
    np.array([0, 0, -1, 1, 0, 0]) / 24
    - np.array([0, -1, 3, -3, 1, 0]) * 17 / 5760
    + np.array([-1, 5, -10, 10, -5, 1]) * 367 / 967680
)
_TERM_WEIGHTS = np.concatenate([np.ones(_SUMMED - 3), _JOIN + np.repeat([1, 0], 3)])


def log_integral(density: Function, axis: Axis, edges: Floats) -> Function:
    """Return the integral of a density from a position up to the last of its pieces' `edges`."""

    def integrand(position: Floats) -> Floats:
        return density(position) + axis.log_stretch(position)

    def within_piece(start: Floats, end: Floats) -> Floats:
        # In a far tail all of the integral lies in the first sliver of the piece.
        nudge = (end - start) * 1e-6
        decay = np.nan_to_num((integrand(start + nudge) - integrand(start + 2 * nudge)) / nudge)
        half = np.minimum(end - start, 40 / np.maximum(decay, 1e-300))[..., None] / 2
        terms = integrand(start[..., None] + half * (1 + _NODES)) + np.log(half)
        return log_sum(terms, _WEIGHTS)

    pieces = within_piece(edges[:-1], edges[1:])
    beyond = np.append(np.logaddexp.accumulate(pieces[::-1])[::-1], -np.inf)

    def integral(position: Floats) -> Floats:
        following = np.searchsorted(edges[:-1], position, side="right")
        total: Floats = np.logaddexp(within_piece(position, edges[following]), beyond[following])
        return total

    return integral


def log_series(mass: Function, axis: Axis, edges: Floats) -> Function:
    """Return the sum of probabilities at x, x + 1, ... up to the last edge, by x's position."""
    integral = log_integral(mass, axis, edges)

    def series(position: Floats) -> Floats:
        x = axis.quantity(position)[..., None]
        first = mass(axis.position(x + np.arange(len(_TERM_WEIGHTS))))
        rest = integral(axis.position(x + _SUMMED - 0.5))
        return log_sum(np.concatenate([first, rest], axis=-1), np.append(_TERM_WEIGHTS, 1))

    return series


def log_sum(terms: Floats, weights: Floats) -> Floats:
    """Return log(exp(terms) @ weights)."""
    peak = np.maximum(terms.max(axis=-1), -1e308)
    total: Floats = peak + np.log(np.maximum(np.exp(terms - peak[..., None]) @ weights, 0))
    return total
