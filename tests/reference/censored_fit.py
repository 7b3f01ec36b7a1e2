"""The Tobit fit inside Adaptive, from lists of sales in place of their sums."""

import math

import numpy as np
from scipy import stats

SPREAD_PER_DEVIATION = math.sqrt(2 / math.pi)

_BOUNDS = np.linspace(-6, 6, 193)
_CHANCES = stats.norm.sf(_BOUNDS)
_MEANS = stats.norm.pdf(_BOUNDS) / _CHANCES
_MAGNITUDES = np.where(_BOUNDS >= 0, _MEANS, SPREAD_PER_DEVIATION / _CHANCES - _MEANS)


def normal_beyond(bound):
    """Return E[Z], E|Z| and 1 - Var[Z], given that a standard normal Z exceeds `bound`."""
    further = max(bound - 6, 0)
    columns = _MEANS + further, _MAGNITUDES + further, _MEANS * (_MEANS - _BOUNDS)
    return [np.interp(bound, _BOUNDS, column) for column in columns]


class CensoredFit:
    def __init__(self, mean, spread, grain):
        self.prior = max((spread / SPREAD_PER_DEVIATION) ** 2 / (4 * mean + grain), grain / 4)
        self.seen, self.sold_out = [], []  # square roots
        self.low_run = 0

    def add_sell_out(self, stock, grain):
        self.sold_out.append(math.sqrt(max(0, stock - grain / 4)))

    def learn(self, amount, censored, grain):
        """Return the mean and spread of demand."""
        if censored:
            self.add_sell_out(amount, grain)
        else:
            least = np.mean(self.seen or self.sold_out or 0) - 3 * math.sqrt(self.prior)
            self.seen.append(max(math.sqrt(amount + grain / 4), least))
        is_low = not censored and math.sqrt(amount + grain / 4) < np.mean(self.sold_out or 0)
        self.low_run = self.low_run + 1 if is_low else 0
        root, variance = self.most_likely()
        if not censored:
            self.prior = max(variance, grain / 4)
        deviation = math.sqrt(4 * root**2 * variance + 2 * variance**2)
        return max(0, root**2 + variance - grain / 4), SPREAD_PER_DEVIATION * deviation

    def has_fallen(self):
        share_seen = len(self.seen) / (len(self.seen) + len(self.sold_out))
        return share_seen ** (self.low_run - 1) < 0.001

    def most_likely(self):
        origin = np.mean(self.sold_out or self.seen)
        seen, sell_outs = np.array(self.seen) - origin, len(self.sold_out)
        width, freedom = np.std(self.sold_out or 0), len(seen) + 3
        mean = seen.sum() / (len(seen) + sell_outs)
        precision = math.sqrt(freedom / (seen @ seen - mean * seen.sum() + 2 * self.prior))
        # A root r lies (1, r) @ point deviations above the mean.
        point, rows = np.array([-mean * precision, precision]), np.c_[np.ones(len(seen)), seen]
        for _ in range(20 if sell_outs else 0):
            slope = -rows.T @ rows @ point + [0, freedom / point[1] - 2 * self.prior * point[1]]
            bend = rows.T @ rows + np.diag([0, freedom / point[1] ** 2 + 2 * self.prior])
            for row in np.array([[1, -width], [1, width]]):
                hazard, _, information = normal_beyond(row @ point)
                slope -= sell_outs / 2 * hazard * row
                bend += sell_outs / 2 * information * np.outer(row, row)
            step = np.linalg.solve(bend, slope)
            point = np.maximum(point + step, [-np.inf, point[1] / 2])
            if abs(step[0]) + abs(step[1]) / point[1] < 0.05:
                break
        return origin - point[0] / point[1], point[1] ** -2
