"""A distribution as the table of log-likelihoods that the core's Candidate reads."""

import warnings
from typing import Any

import numpy as np

from nvcore import _core
from nvcore._model.distributions import Pmf
from nvcore._model.priors.curves import Axis, Function, TooRough, fit_curve
from nvcore._model.priors.tails import log_integral, log_series, log_sum
from nvcore._model.scipy_tables import check_table, checked_quantile, is_discrete, listed_values
from nvcore._support.arguments import MAX_WHOLE, Floats

Table = dict[str, Any]

# This many whole values are listed at each end of a wide support. Further in, probabilities change
# smoothly enough for a curve.
_LISTED = 256
# Curves cover distances from the support's ends of e^-100 to e^100 times the median's.
_LOG_RANGE = 100
# Doubly exponential tails would overflow even as logarithms.
_FLOOR = -1e200


def candidate_for(distribution: Any, name: str) -> "_core.bayes.Candidate":
    if isinstance(distribution, Pmf):
        masses = distribution.probabilities
        with np.errstate(divide="ignore"):
            table = _listed(np.arange(len(masses), dtype=float), np.log(masses))
        return _core.bayes.Candidate(table)
    quantile = checked_quantile(distribution, name)
    # SciPy is asked about values far beyond any that it expects.
    with np.errstate(all="ignore"), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            if is_discrete(distribution):
                table = _discrete(distribution, quantile, name)
            else:
                table = _continuous(distribution, quantile)
        except TooRough:
            raise ValueError(
                f"{name} is too irregular to tabulate: list its probabilities in a Pmf"
            ) from None
        candidate = _core.bayes.Candidate(table)
        mean = _mean(candidate, table)
    # Listed values are exact, and counting negative ones as zero is meant to move the mean.
    if distribution.support()[0] >= 0 and not listed_values(distribution):
        has_curves = table["density"] is not None  # their mass was checked as they were fitted
        mass = 1 if has_curves else float(distribution.pmf(table["values"]).sum())
        check_table(distribution, name, mass, mean)
    return candidate


def _mean(candidate: "_core.bayes.Candidate", table: Table) -> float:
    if table["density"] is None:
        return float(np.exp(table["log_masses"]) @ table["values"])
    # The area under P(D > x): a sum over the listed values, and an integral over the rest.
    axis, edges = Axis(table["low"], table["high"]), np.array(table["survival"]["edges"])
    listed = 0.0
    if table["discrete"]:
        listed = np.exp(candidate.log_above(table["values"])).sum()
        ends = np.array([axis.low + _LISTED, min(axis.high - _LISTED + 1, MAX_WHOLE)])
        first, last = axis.position(ends)
        edges = np.array([first, *edges[(first < edges) & (edges < last)], last])

    def log_above(position: Floats) -> Floats:
        return candidate.log_above(axis.quantity(position)).reshape(position.shape)

    rest = log_integral(log_above, axis, edges)(edges[:1])
    return float(axis.low + listed + np.exp(rest[0]))


def _listed(values: Floats, log_masses: Floats) -> Table:
    """Return the table of a finite list of values. Those below zero count as zero."""
    possible = log_masses > -np.inf
    values, starts = np.unique(np.maximum(values[possible], 0), return_index=True)
    merged = np.logaddexp.reduceat(log_masses[possible], starts)
    merged -= log_sum(merged, np.ones(len(merged)))
    return _table(True, Axis(values[0], values[-1]), values, merged)


def _table(
    discrete: bool,
    axis: Axis,
    values: Floats,
    log_masses: Floats,
    density: Table | None = None,
    survival: Table | None = None,
) -> Table:
    return {
        "discrete": discrete,
        "low": axis.low,
        "high": axis.high,
        "values": values.tolist(),
        "log_masses": log_masses.tolist(),
        "density": density,
        "survival": survival,
    }


def _continuous(distribution: Any, quantile: Function) -> Table:
    lowest, high = map(float, distribution.support())
    axis = Axis(max(lowest, 0.0), high)
    landmarks = quantile(1 / (1 + np.exp(np.linspace(12, -12, 9))))
    median = landmarks[4]
    centre = axis.position(median)
    if not np.isfinite(centre):
        raise TooRough
    # Next to an end that is not zero, x has too few digits to tell its distance from that end.
    first = axis.position(axis.low + min(1e-7 * axis.low, 1e-3 * (median - axis.low)))
    last = axis.position(high - min(1e-7 * high, 1e-3 * (high - median)))
    marks = axis.position(landmarks)
    nearest = np.fmax(np.fmin(centre - _LOG_RANGE, marks[0] - 5), -600)
    edges = _edges(marks, np.fmax(first, nearest), np.fmin(last, centre + _LOG_RANGE))
    log_pdf = _past_underflow(distribution.logpdf, axis.quantity(_between(edges)))
    density = fit_curve(lambda position: log_pdf(axis.quantity(position)), edges)
    tail = log_integral(_reader(density), axis, _extended(density["edges"]))
    survival = fit_curve(tail, np.array(density["edges"]))
    at_zero = np.array([distribution.logcdf(0.0)] if lowest < 0 else [])
    at_zero = at_zero[np.isfinite(at_zero)]
    _check_share(tail(np.array([centre])), 0.5)
    _check_share(tail(edges[:1]), 1 - distribution.cdf(axis.quantity(edges[:1])[0]))
    return _table(False, axis, np.zeros(len(at_zero)), at_zero, density, survival)


def _discrete(distribution: Any, quantile: Function, name: str) -> Table:
    lowest, high = map(float, distribution.support())
    if listed := listed_values(distribution):
        return _listed(listed[0], np.log(listed[1]))
    landmarks = quantile(np.array([0.02, 0.5, 0.98]))
    if not (float(landmarks[1]).is_integer() and landmarks[-1] < MAX_WHOLE / 10):
        raise ValueError(
            f"{name} must take whole values below 1e14, or list its values as "
            f"stats.rv_discrete(values=...) does, but its median is {landmarks[1]}"
        )
    axis = Axis(max(lowest, 0.0), high)
    if high - axis.low < 4 * _LISTED:
        values = np.arange(axis.low, high + 1)
        log_pmf = _past_underflow(distribution.logpmf, values)
        return _listed(values, _with_negatives(log_pmf(values), distribution))

    head = axis.low + np.arange(_LISTED)
    foot = high - np.arange(_LISTED)[::-1] if high < np.inf else np.empty(0)
    values = np.concatenate([head, foot])
    span = axis.position(np.array([axis.low + _LISTED / 2, min(high - _LISTED / 2, MAX_WHOLE)]))
    edges = _edges(axis.position(landmarks), *span)
    probes = np.union1d(values, np.round(axis.quantity(_between(edges))))
    log_pmf = _past_underflow(distribution.logpmf, probes)
    log_masses = _with_negatives(log_pmf(values), distribution)
    density = fit_curve(lambda position: _smooth(log_pmf, axis.quantity(position)), edges)
    survival = _whole_survival(density, axis, log_masses[_LISTED:])
    unlisted = _reader(survival)(axis.position(head[-1:] + 1))
    _check_share(unlisted, 1 - np.exp(log_masses[:_LISTED]).sum())
    return _table(True, axis, values, log_masses, density, survival)


def _check_share(log_share: Floats, expected: float) -> None:
    """A spike that fell between the nodes of a curve shows as missing probability."""
    if not abs(np.exp(log_share[0]) - expected) < 1e-4:
        raise TooRough


def _whole_survival(density: Table, axis: Axis, last_masses: Floats) -> Table:
    edges = np.array(density["edges"])
    if not len(last_masses):
        return fit_curve(log_series(_reader(density), axis, _extended(edges)), edges)
    series = log_series(_reader(density), axis, edges)
    end = axis.position(np.array([axis.high - _LISTED + 1]))
    # The part of the last listed values that the curve does not reach.
    rest = log_sum(np.append(last_masses, series(end)), np.append(np.ones(_LISTED), -1))
    return fit_curve(lambda at: np.logaddexp(series(at), rest), np.append(edges[edges < end], end))


def _with_negatives(log_masses: Floats, distribution: Any) -> Floats:
    if distribution.support()[0] < 0:
        log_masses[0] = np.fmax(log_masses[0], distribution.logcdf(0))
    return log_masses


def _smooth(log_pmf: Function, x: Floats) -> Floats:
    """Interpolate between whole numbers, through the nearest six."""
    start = np.floor(x) - 2
    differences = log_pmf(start[..., None] + np.arange(6))
    total, factor = np.zeros_like(x), np.ones_like(x)
    for order in range(6):
        total += factor * differences[..., 0]
        factor *= (x - start - order) / (order + 1)
        differences = np.diff(differences)
    return total


def _past_underflow(logarithm: Function, probes: Floats) -> Function:
    """Continue a log-density in a straight line where SciPy's underflows or fails in a tail."""
    values = logarithm(probes)

    def last_trusted(outwards: slice) -> tuple[float, float, float] | None:
        x, y = probes[outwards], values[outwards]
        known = np.flatnonzero(np.isfinite(y))
        if len(known) < 2 or known[-1] == len(y) - 1:
            return None
        if y[known[-1]] > -100 and y[known[-1] + 1] == -np.inf:
            return None  # the density really ends here
        if y[known[-1]] > -746:  # perhaps the logarithm of a number with few digits left
            known = known[y[known] > -700]
        if len(known) < 2:
            return None
        inner, outer = known[-2:]
        return x[outer], y[outer], min(y[outer] - y[inner], 0) / (x[outer] - x[inner])

    lines = {-1: last_trusted(slice(None, None, -1)), 1: last_trusted(slice(None))}

    def continued(x: Floats) -> Floats:
        result = np.array(logarithm(x), dtype=float)
        for side, line in lines.items():
            if line is not None:
                end, value, slope = line
                line_value = np.fmax(value + slope * (x - end), _FLOOR)
                result = np.where(side * (x - end) > 0, line_value, result)
        return np.where(np.isfinite(result), np.maximum(result, _FLOOR), result)

    return continued


def _edges(landmarks: Floats, first: float, last: float) -> Floats:
    """Return edges at the landmarks, and ever further apart from there to the ends."""
    inner = np.unique(np.clip(landmarks[np.isfinite(landmarks)], first, last))
    inner = inner if len(inner) else np.array([first])
    width = np.diff(inner).min(initial=1.0)
    steps = max(width, 1e-9) * 3.0 ** np.arange(25)
    # The outermost pieces give the slopes with which a curve goes on, so they are short.
    edges = np.concatenate([inner[0] - steps, inner, inner[-1] + steps, [first + 1, last - 1]])
    margin = min(0.5, (last - first) / 1000, width / 2)
    return np.unique([first, *edges[(edges > first + margin) & (edges < last - margin)], last])


def _between(edges: Floats) -> Floats:
    return np.unique(np.linspace(edges[:-1], edges[1:], 64))


def _extended(edges: Any) -> Floats:
    return np.concatenate([edges, edges[-1] + 2.0 ** np.arange(14)])


def _reader(table: Table) -> Function:
    curve = _core.bayes.LogCurve(table)
    return lambda position: curve.at(position).reshape(position.shape)
