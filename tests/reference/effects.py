"""The model of effects for one item with a flag and a price, in plain dense arithmetic."""

import numpy as np
from scipy.stats import norm

GAINS, PRIOR = np.array([0.01, 0.07, 0.25, 0.7]), np.array([0.4, 0.28, 0.2, 0.12])
# The flag, its last value, the log price, its square about the usual, and its last value.
THRESHOLDS = np.array([4, 8, 4, 8, 8])


class Baseline:
    def __init__(self, sale):
        self.levels, self.weights = np.full(4, float(sale)), PRIOR
        self.typical, self.dispersion, self.age = sale, sale / 4, 1

    def learn(self, sale, censored, factor):
        """Return the relative error times its weight, two weights, and the level's gain."""
        mean = max(self.weights @ self.levels, 0.05 * self.typical) * factor
        deviation = np.sqrt(self.dispersion * mean)
        error, square, information = sale - mean, (sale - mean) ** 2, 1
        if censored:
            z = max((error - 0.5) / deviation, -6)
            hazard = norm.pdf(z) / norm.sf(z)
            error, square = hazard * deviation, (1 + z * hazard) * deviation**2
            information = hazard * (hazard - z)
        most = max(3 * deviation, 2 * self.typical - mean)
        cut = np.clip(error, -3 * deviation, most)

        self.age += 1
        self.dispersion += (min(square, most**2) / mean - self.dispersion) / min(self.age, 40)
        self.typical += (min(sale, 4 * self.typical) - self.typical) / min(self.age, 20)
        weight = min(1, (self.age - 1) / 4) / (self.dispersion / mean + 0.03**2)

        gains, lean = np.maximum(GAINS, 1 / self.age), (self.levels * factor - mean) / deviation
        gain = self.weights @ gains
        self.levels = ((1 - gains) * self.levels + gains * (mean + cut)) / (
            1 - gains * (1 - factor)
        )
        weights = self.weights * np.clip(1 + 0.3 * lean * (cut / deviation - lean / 4), 0.25, 2.5)
        self.weights = 0.99 * weights / weights.sum() + 0.01 * PRIOR
        huber = 1 if cut == error else cut / min(error, most + 3 * mean)
        return weight * cut / mean, weight * information, weight * information * huber, gain


def refit(gram, moments, total_weight, design_effect, shared, own):
    """Update the shared and the item's own part of the coefficients, in place."""
    used = np.flatnonzero(np.diag(gram) > 0)
    for j in np.tile(used, 8):
        estimate = shared[j] + (moments[j] - gram[j] @ shared) / gram[j, j]
        noise = design_effect / gram[j, j]
        variance = np.clip(
            estimate**2 - THRESHOLDS[j] * noise, 0, 0.2**2 * total_weight / gram[j, j]
        )
        shared[j] = estimate * variance / (variance + noise)
    for j in used:
        estimate = own[j] + (moments[j] - gram[j] @ (shared + own)) / gram[j, j]
        variance = (0.15 * shared[j]) ** 2
        own[j] = estimate * variance / (variance + 1 / gram[j, j])


def learn_coefficients(sales, censored, flags, prices):
    """Every sale must be above zero."""
    gram, moments, total_weight = np.zeros((5, 5)), np.zeros(5), 0
    shared, own, offset, design_effect, last_refit = np.zeros(5), np.zeros(5), 0, 1, 1
    flags, logs = np.asarray(flags, float), np.log(np.asarray(prices, float))
    baseline = Baseline(sales[0])
    usual = np.array([flags[0], 0, logs[0], np.nan, np.nan])
    recent, widest = usual.copy(), np.zeros(5)
    for t in range(1, len(sales)):
        x = np.array([flags[t], flags[t - 1], logs[t], (logs[t] - usual[2]) ** 2, logs[t - 1]])
        usual, recent = (np.where(np.isnan(mean), x, mean) for mean in (usual, recent))
        coefficients, deviations = shared + own, x - recent
        reached = np.clip(x - usual, -3 * widest, 3 * widest)
        factor = np.exp(offset + coefficients @ reached)
        explained = coefficients @ (deviations + reached - (x - usual))
        widest = np.maximum(widest, np.abs(deviations))
        score, weight, robust_weight, gain = baseline.learn(sales[t], censored[t], factor)

        gram += robust_weight * np.outer(deviations, deviations)
        moments += deviations * (score + robust_weight * explained)
        total_weight += robust_weight
        design_effect += (score**2 / weight - design_effect) / min(t, 100)
        step = (x - usual) * max(0.005, 1 / baseline.age)
        usual, recent = usual + step, recent + gain * deviations
        offset = 0.998 * offset + coefficients @ step

        if (elapsed := t + 1 - last_refit) >= min(1 + last_refit // 14, 14):
            refit(gram, moments, total_weight, max(design_effect, 1), shared, own)
            kept, last_refit = 1 / (1 + elapsed / 500), t + 1
            gram, moments, total_weight = kept * gram, kept * moments, kept * total_weight
    return shared + own
