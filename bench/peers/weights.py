"""Exponential weights as a competent user would write it in NumPy and in Numba."""

import numba
import numpy as np


class EmptyPolicy:
    """The least that a policy written in Python could cost."""

    def order(self):
        return 3

    def observe(self, sales, lost=None):
        pass


class NumpyWeights:
    def __init__(self, policy):
        self.levels = policy.levels.astype(float)
        self.holding, self.stockout = policy.costs.holding, policy.costs.stockout
        self.eta, self.gamma = policy.eta, policy.gamma
        self.base = self.holding * self.levels + self.levels[-1] * max(self.holding, self.stockout)
        self.weights = np.ones(len(self.levels))
        self.generator = np.random.default_rng(0)

    def order(self):
        chances = (1 - self.gamma) / self.weights.sum() * self.weights
        self.tails = np.cumsum(chances[::-1] + self.gamma / len(chances))[::-1]
        self.reached = max(np.count_nonzero(self.tails > self.generator.random()), 1)
        return int(self.levels[self.reached - 1])

    def observe(self, sales):
        n = self.reached
        costs = self.base[:n] - (self.holding + self.stockout) * np.minimum(self.levels[:n], sales)
        self.weights[:n] *= np.exp(-self.eta * costs / self.tails[:n])
        self.weights /= self.weights.max()


def numba_regret(policy, probabilities, horizon, replications):
    """Return each replication's regret for a policy whose levels are 0, 1, 2, ..."""
    holding, stockout = policy.costs.holding, policy.costs.stockout
    surplus = policy.levels[:, None] - np.arange(len(probabilities))
    expected = np.maximum(holding * surplus, -stockout * surplus) @ probabilities
    rates = policy.eta, policy.gamma, getattr(policy, "alpha", 0.0)
    excess, cdf = expected - expected.min(), np.cumsum(probabilities)
    return _replicate(cdf, excess, holding, stockout, *rates, horizon, replications)


def numba_run(policy, demand):
    """Return the levels of one run through an array of demand."""
    rates = policy.eta, policy.gamma, getattr(policy, "alpha", 0.0)
    return _play(demand, len(policy.levels), policy.costs.holding, policy.costs.stockout, *rates)


@numba.njit(error_model="numpy")
def _replicate(cdf, excess, holding, stockout, eta, gamma, alpha, horizon, replications):
    np.random.seed(0)
    regret = np.zeros(replications)
    for replication in range(replications):
        demand = np.searchsorted(cdf, np.random.random(horizon))
        for level in _play(demand, len(excess), holding, stockout, eta, gamma, alpha):
            regret[replication] += excess[level]
    return regret


@numba.njit(error_model="numpy")
def _play(demand, size, holding, stockout, eta, gamma, alpha):
    cost_range = (size - 1) * max(holding, stockout)
    weights, tails, total = np.ones(size), np.empty(size), float(size)
    levels = np.empty(len(demand), np.int64)
    for t in range(len(demand)):
        uniform, scale, tail, level = np.random.random(), (1 - gamma) / total, 0.0, 0
        for i in range(size - 1, -1, -1):
            tail += weights[i] * scale + gamma / size
            tails[i] = tail
            if level == 0 and tail > uniform:
                level = i
        levels[t] = level
        sales = min(demand[t], level)
        for i in range(level + 1):
            cost = holding * i - (holding + stockout) * min(i, sales) + cost_range
            weights[i] *= np.exp(-eta * cost / tails[i])
        share, total = alpha / size * total, 0.0
        for i in range(size):
            weights[i] += share
            total += weights[i]
        if total < 1e-100:
            weights /= total
            total = 1.0
    return levels
