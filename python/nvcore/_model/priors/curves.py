"""Fitting the piecewise polynomials of the core's LogCurve."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev

from nvcore._support.arguments import Floats

Function = Callable[[Floats], Floats]

MAX_PIECES = 50_000
_DEGREE = 16
_TOLERANCE = 1e-12
_NARROWEST = 1e-12
# The ends are among the nodes, so no jump can hide between two pieces.
_NODES = chebyshev.chebpts2(_DEGREE + 1)
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(_NODES, _DEGREE)).T


class TooRough(Exception):
    """A function needs more than MAX_PIECES."""


@dataclass(frozen=True)
class Axis:
    """The core's coordinate over a support. A power law at either end is a straight line in it."""

    low: float
    high: float

    def position(self, x: Any) -> Any:
        return np.log(x - self.low) - (0 if self.high == np.inf else np.log(self.high - x))

    def quantity(self, position: Floats) -> Floats:
        if self.high == np.inf:
            return self.low + np.exp(position)
        gap = (self.high - self.low) / (1 + np.exp(np.abs(position)))
        quantity: Floats = np.where(position < 0, self.low + gap, self.high - gap)
        return quantity

    def log_stretch(self, position: Floats) -> Floats:
        """Return the logarithm of the derivative of `quantity`."""
        if self.high == np.inf:
            return position
        stretch: Floats = np.log(self.high - self.low) + position - 2 * np.logaddexp(0, position)
        return stretch


def fit_curve(function: Function, edges: Floats) -> dict[str, Any]:
    """Return the table of a LogCurve, halving the pieces between `edges` until each fits."""
    left, right = edges[:-1], edges[1:]
    error_before = np.full(len(left), np.inf)
    pieces: dict[float, list[float]] = {}
    while len(left):
        if len(pieces) + len(left) > MAX_PIECES:
            raise TooRough
        middle = (left + right) / 2
        values = np.arcsinh(function(middle[:, None] + (right - middle)[:, None] * _NODES))
        known = np.isfinite(values)
        series = np.where(known, values, 0) @ _TO_SERIES
        error = np.where(known.all(axis=1), np.abs(series[:, -2:]).max(axis=1), np.inf)
        top = np.where(known, values, -np.inf).max(axis=1)
        # An error that halving does not cure is SciPy's own rounding. It may be larger where the
        # probability is below 1e-30, and when it is all over the curve.
        noise = np.where(top < -5, 1e-2, 1e-7 if len(left) < 200 else 1e-4)
        is_noise = (error < noise) & (error > error_before / 1.5)
        is_jump = right - left < _NARROWEST
        done = (error < _TOLERANCE) | is_noise | is_jump | ~known.any(axis=1)
        for index in np.flatnonzero(done):
            terms = top[index : index + 1] if is_jump[index] else series[index]
            pieces[float(left[index])] = _shortened(terms) if known[index].any() else []
        left, middle, right = left[~done], middle[~done], right[~done]
        left, right = np.concatenate([left, middle]), np.concatenate([middle, right])
        error_before = np.tile(error[~done], 2)
    starts = sorted(pieces)
    return {"edges": [*starts, float(edges[-1])], "series": [pieces[start] for start in starts]}


def _shortened(terms: Floats) -> list[float]:
    needed = np.flatnonzero(np.abs(terms) > _TOLERANCE / 50)
    kept: list[float] = terms[: needed.max(initial=0) + 1].tolist()
    return kept
