"""Expected lost sales in periods that are known to have sold out.

The square root of demand is taken to be normal, around a regression on the same item's other
periods, earlier and later, and on the other items that day. It is fitted by EM, with each sell-out
as a censored value: a Tobit model.
"""

from collections.abc import Callable

import numpy as np
from scipy.special import erfcx

from nvcore._planning.calendar import Ints
from nvcore._planning.histories import Histories, Mask
from nvcore._support.arguments import Floats

_MOST_ROUNDS = 30
# A round that moves no item's sell-outs by this many standard deviations, on average, is the last.
_SETTLED = 0.003
_SPANS = (28, 7, 1)  # in records, on either side
# The prior on the spread: so many periods in which demand varies by 25%.
_PRIOR_PERIODS = 2
_PRIOR_SPREAD = 0.25 / 2
# The least share of a period's variance that is chance from hour to hour, and not a busy period.
_LEAST_NOISE = 0.25
_POISSON_VARIANCE = 0.25  # of the square root of a count
_SMALL_COUNT = 10
_SLUMP_ODDS = 0.02  # of a period whose demand is anywhere between nothing and the usual
_TINY = 1e-300

Predictor = Callable[[Floats], Floats]


def expected_lost(histories: Histories, whole: Mask, share_passed: Floats) -> Floats:
    """Return each row's lost sales. Every item must have a row.

    `whole` marks the items that sell in whole units. `share_passed` is the share of a period's
    demand that came while there was stock, or NaN if only the sell-out is known.
    """
    item = np.arange(len(whole)).repeat(histories.lengths)
    model = _Regression(histories, item)
    out = np.flatnonzero(histories.censored)
    sales, share, counts = histories.amount[out], share_passed[out], whole[item[out]]
    timed = ~np.isnan(share)
    least = np.where(sales > 0, np.sqrt(np.maximum(sales - counts / 2, 0)), -np.inf)
    # A count stands for all that rounds to it. Only at zero is that a wide range of roots.
    none = np.flatnonzero((histories.amount == 0) & ~histories.censored & whole[item])
    seen = np.sqrt(histories.amount)
    root, doubt, usual = seen.copy(), np.zeros(len(item)), np.ones(len(item))
    # Small counts vary at least as Poisson's do, though a low stock hides it.
    least_variance = (
        _POISSON_VARIANCE * whole[item] / (1 + model.mean(histories.amount) / _SMALL_COUNT)
    )
    sell_outs = np.maximum(np.bincount(item[out]), 1)
    for _ in range(_MOST_ROUNDS):
        mean, fitted_variance = model.fit(root, doubt, usual)
        before = root[out]
        variance = np.maximum(fitted_variance, least_variance)
        usual = np.where(histories.censored, 1, _usual(seen, mean, variance))
        below, doubt[none] = _given_at_least(-mean[none], variance[none], -np.sqrt(0.5))
        root[:], root[none] = seen, np.maximum(-below, 0)
        root = mean + usual * (root - mean)
        root[out], doubt[out] = np.where(
            timed,
            _given_share(mean[out], fitted_variance[out], sales, share, counts),
            _given_at_least(mean[out], variance[out], least),
        )
        moved = (root[out] - before) / np.sqrt(variance[out])
        if (np.abs(np.bincount(item[out], moved)) < _SETTLED * sell_outs).all():
            break
    lost = np.zeros(len(item))
    lost[out] = np.maximum(np.maximum(root[out], 0) ** 2 + doubt[out] - sales, 0)
    return lost


def _usual(seen: Floats, mean: Floats, variance: Floats) -> Floats:
    """Return the chance that each period was no slump, such as a strike or a storm.

    Slumps would widen the normal law on both sides, and so inflate what sell-outs hide.
    """
    usual = np.ones(len(seen))
    low = np.flatnonzero((seen < mean) & ((mean - seen) ** 2 > variance))
    seen, mean, variance = seen[low], mean[low], variance[low]
    normal = np.exp(-((mean - seen) ** 2) / (2 * variance)) * mean / np.sqrt(2 * np.pi * variance)
    usual[low] = normal / (normal + _SLUMP_ODDS)
    return usual


def _given_at_least(mean: Floats, variance: Floats, least: Floats | float) -> tuple[Floats, Floats]:
    """Return the mean and variance of a normal variable that is known to exceed `least`."""
    spread = np.sqrt(variance)
    z = np.clip((least - mean) / spread, -20, 1e4)
    hazard = np.sqrt(2 / np.pi) / erfcx(z / np.sqrt(2))
    above = np.maximum(mean + spread * hazard, least)
    return above, variance * np.clip(1 - hazard * (hazard - z), 0, 1)


def _given_share(
    mean: Floats, variance: Floats, sales: Floats, share: Floats, counts: Mask
) -> tuple[Floats, Floats]:
    """The rest of the period goes at a pace between the usual one and that of its sales so far."""
    noise = np.minimum(np.maximum(_LEAST_NOISE * variance, _POISSON_VARIANCE * counts), variance)
    gain = (variance - noise) / (share * (variance - noise) + noise)
    trust, usual = share * gain, np.maximum(mean, 0) ** 2 + variance
    demand = sales + (1 - share) * ((1 - trust) * usual + gain * sales)
    doubt = np.minimum(
        (1 - share) * (noise + (1 - share) * (1 - trust) * (variance - noise)), demand
    )
    return np.sqrt(demand - doubt), doubt


class _Regression:
    """Each predictor in turn explains what it can of the residuals, with a slope for each item."""

    def __init__(self, histories: Histories, item: Ints) -> None:
        self._item, self._bounds, self._lengths = item, histories.bounds, histories.lengths
        season, period = histories.calendar.season, histories.period
        self._predictors = [self._within(span) for span in _SPANS]
        if season > 1:
            self._predictors.insert(1, _others_in(item * season + period % season))
        if len(self._lengths) > 1:
            same_date = _others_in(period - period.min())
            self._predictors.append(lambda x: same_date(x / np.sqrt(self.mean(x**2) + _TINY)))

    def fit(self, values: Floats, doubt: Floats, usual: Floats) -> tuple[Floats, Floats]:
        """Return each row's mean and variance. `doubt` is the variance of an imputed value."""
        level = self._by_item(values)
        residual = values - level.repeat(self._lengths)
        for predictor in self._predictors:
            x = predictor(residual)
            slope = self._by_item(x * residual) / (self._by_item(x * x) + _TINY)
            x *= np.maximum(slope, 0).repeat(self._lengths)
            residual -= x
        prior = _PRIOR_PERIODS / (_PRIOR_PERIODS + self._lengths)
        variance = (1 - prior) * self._by_item(residual**2 + usual * doubt) / self._by_item(usual)
        variance += prior * (_PRIOR_SPREAD * level) ** 2 + _TINY
        return values - residual, variance.repeat(self._lengths)

    def mean(self, values: Floats) -> Floats:
        """Return, for each row, the mean over its item."""
        return self._by_item(values).repeat(self._lengths)

    def _by_item(self, values: Floats) -> Floats:
        means: Floats = np.add.reduceat(values, self._bounds[:-1]) / self._lengths
        return means

    def _within(self, span: int) -> Predictor:
        row = np.arange(len(self._item))
        start = np.maximum(row - span, self._bounds[self._item])
        stop = np.minimum(row + span + 1, self._bounds[self._item + 1])
        totals, count = np.zeros(len(row) + 1), (stop - start).astype(np.float32)

        def mean_of_neighbours(values: Floats) -> Floats:
            np.cumsum(values, out=totals[1:])
            means: Floats = (totals[stop] - totals[start] - values) / count
            return means

        return mean_of_neighbours


def _others_in(group: Ints) -> Predictor:
    size = np.bincount(group)[group]
    return lambda values: (np.bincount(group, values)[group] - values) / size
