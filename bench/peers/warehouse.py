"""The warehouse policy in NumPy, by the same recursion and by enumeration, and its workloads.

The peers cover push mode with levels 0, 1, 2, ..., which is what the workloads use.
"""

import itertools
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

import nvcore as nv


@dataclass(frozen=True)
class Workload:
    retailers: int = 50
    levels: int = 31
    supply: int = 600
    eta: float | None = None

    def policy(self):
        shops = [
            nv.Retailer(nv.Costs(1, 2 + k % 4), fixed_cost=k % 3) for k in range(self.retailers)
        ]
        chain = nv.Warehouse(shops, self.supply, holding=0.2)
        return nv.WarehouseExpWeights(
            chain, levels=range(self.levels), horizon=5000, eta=self.eta, seed=0
        )

    def demand(self, periods):
        return np.random.default_rng(0).binomial(self.levels - 1, 0.7, (periods, self.retailers))


LARGE = Workload()
# The feasible allocations' weights soon underflow a double.
STEEP = Workload(eta=0.05)
SMALL = Workload(retailers=5, levels=11, supply=25)
GROWTH = {
    "retailers": [Workload(retailers=n) for n in (50, 100, 200, 400)],
    "levels": [Workload(levels=n) for n in (31, 61, 121, 241)],
    "supply": [Workload(supply=n) for n in (75, 150, 300, 600)],
}


def play(policy, demand):
    for wanted in demand:
        policy.observe(np.minimum(policy.order(), wanted))


class _Peer:
    """Exploration and the estimator. `weigh`, `draw` and `weighted_marginals` do the rest."""

    def __init__(self, like):
        chain = like.warehouse
        self.supply, self.saving = chain.supply, chain.holding
        self.levels, self.eta, self.gamma = like.levels, like.eta, like.gamma
        rates = [(r.costs.holding, r.costs.stockout, r.fixed_cost) for r in chain.retailers]
        self.holding, self.stockout, self.fixed = np.array(rates).T[:, :, None]
        self.beta = self.levels[-1] * max(self.holding.max(), self.stockout.max(), chain.holding)
        self.losses = np.zeros((len(rates), len(self.levels)))
        self.generator = np.random.default_rng(0)

    def order(self):
        self.weigh(-self.eta * (self.losses - self.losses.min(axis=1, keepdims=True)))
        retailers, levels = self.losses.shape
        if self.generator.random() < self.gamma:
            self.stock = np.zeros(retailers, dtype=int)
            self.stock[self.generator.integers(retailers)] = self.generator.integers(levels)
        else:
            self.stock = self.draw(self.generator.random(retailers + 1))
        return self.stock

    def marginals(self):
        """Call it after `order`."""
        weighted = self.weighted_marginals()
        chances = (1 - self.gamma) * weighted / weighted.sum(axis=1, keepdims=True)
        chances[:, 0] += self.gamma * (1 - 1 / len(chances))
        return chances + self.gamma / chances.size

    def observe(self, sales):
        tails = self.marginals()[:, ::-1].cumsum(axis=1)[:, ::-1]
        sold = np.minimum(self.levels, sales[:, None])
        seen = self.holding * self.levels - (self.holding + self.stockout) * sold
        seen += self.fixed * (self.levels > 0) + self.beta
        self.losses += (self.levels <= self.stock[:, None]) * seen / tails
        self.losses -= self.saving * self.levels


def _pick(weights, uniform):
    cumulative = weights.cumsum()
    return cumulative.searchsorted(uniform * cumulative[-1])


class Convolution(_Peer):
    """The recursion by `np.convolve`: the quickest NumPy form found, but it can underflow."""

    def weigh(self, logs):
        self.weights = np.exp(logs)
        self.weights /= self.weights.sum(axis=1, keepdims=True)
        self.reached = [np.ones(1)]
        for row in self.weights:
            self.reached.append(np.convolve(self.reached[-1], row)[: self.supply + 1])

    def draw(self, uniforms):
        total = _pick(self.reached[-1], uniforms[-1])
        stock = np.empty(len(self.weights), dtype=int)
        for k in reversed(range(len(stock))):
            least = max(total - len(self.reached[k]) + 1, 0)
            before = self.reached[k][total - least :: -1][: len(self.levels) - least]
            terms = before * self.weights[k, least : least + len(before)]
            stock[k] = least + _pick(terms, uniforms[k])
            total -= stock[k]
        return stock

    def weighted_marginals(self):
        top = self.levels[-1]
        rest = np.concatenate([np.ones(self.supply + 1), np.zeros(top)])
        table = np.empty_like(self.weights)
        for k in reversed(range(len(table))):
            size = len(self.reached[k])
            table[k] = np.correlate(rest[: size + top], self.reached[k])
            rest[:size] = np.correlate(rest[: size + top], self.weights[k])
        return table * self.weights


def _log_sum(terms, axis):
    top = terms.max(axis=axis, keepdims=True)
    # The floor changes no sum, and keeps exp off its slow path for underflow.
    return np.log(np.exp(np.maximum(terms - top, -700)).sum(axis=axis)) + top.squeeze(axis)


class Logarithms(_Peer):
    """The recursion in logarithms, which like nvcore's is safe for any weights."""

    NEVER = -1e300

    def weigh(self, logs):
        self.logs, top = logs, self.levels[-1]
        self.reached = np.full((len(logs) + 1, top + self.supply + 1), self.NEVER)
        self.reached[0, top] = 0
        self.windows = sliding_window_view(self.reached, self.supply + 1, axis=1)[:, ::-1]
        for k, row in enumerate(logs):
            self.reached[k + 1, top:] = _log_sum(self.windows[k] + row[:, None], 0)

    def draw(self, uniforms):
        last = self.windows[-1, 0]
        total = _pick(np.exp(last - last.max()), uniforms[-1])
        stock = np.empty(len(self.logs), dtype=int)
        for k in reversed(range(len(stock))):
            terms = self.windows[k, :, total] + self.logs[k]
            stock[k] = _pick(np.exp(terms - terms.max()), uniforms[k])
            total -= stock[k]
        return stock

    def weighted_marginals(self):
        rest = np.concatenate([np.zeros(self.supply + 1), np.full(self.levels[-1], self.NEVER)])
        windows = sliding_window_view(rest, self.supply + 1)
        table = np.empty_like(self.logs)
        for k in reversed(range(len(table))):
            terms = windows + self.logs[k, :, None]
            table[k] = _log_sum(terms + self.windows[k, 0], 1)
            rest[: self.supply + 1] = _log_sum(terms, 0)
        return np.exp(table - table.max(axis=1, keepdims=True))


class Enumeration(_Peer):
    """The paper's form, with a weight for each allocation."""

    def __init__(self, like):
        super().__init__(like)
        every = np.array(list(itertools.product(self.levels, repeat=len(self.losses))))
        self.columns = every[every.sum(axis=1) <= self.supply].T.copy()

    def weigh(self, logs):
        total = sum(row[column] for row, column in zip(logs, self.columns, strict=True))
        self.weights = np.exp(total - total.max())

    def draw(self, uniforms):
        return self.columns[:, _pick(self.weights, uniforms[0])]

    def weighted_marginals(self):
        return np.array([np.bincount(column, self.weights) for column in self.columns])


def shadow(peer, policy, demand):
    """Step `policy`, and have `peer` learn from the same allocations."""
    for wanted in demand:
        peer.order()
        peer.stock = policy.order()
        for each in (peer, policy):
            each.observe(np.minimum(peer.stock, wanted))
    peer.order()
