"""Section 5 of Lugosi, Markakis and Neu as it is written: a weight for every allocation."""

import itertools
import math

import numpy as np
from scipy.special import logsumexp, softmax


def allocations(chain, levels):
    every = itertools.product(levels, repeat=len(chain.retailers))
    return np.array([each for each in every if sum(each) <= chain.supply])


def warehouse_cost(chain, total):
    if chain.mode == "pull":
        return chain.fixed_cost * (total > 0)
    return chain.fixed_cost + chain.holding * (chain.supply - total)


def cost(chain, allocation, demand):
    return warehouse_cost(chain, sum(allocation)) + sum(
        shop.fixed_cost * (level > 0)
        + shop.costs.holding * max(level - wanted, 0)
        + shop.costs.stockout * max(wanted - level, 0)
        for shop, level, wanted in zip(chain.retailers, allocation, demand, strict=True)
    )


def total_costs(chain, levels, demand):
    """Each allocation's cost over the periods of `demand`."""
    return {
        tuple(each): sum(cost(chain, each, period) for period in demand)
        for each in allocations(chain, levels).tolist()
    }


class Enumerated:
    def __init__(self, chain, levels, horizon=None, eta=None, gamma=None):
        self.chain, self.levels = chain, list(levels)
        self.allocations = allocations(chain, levels)
        self.losses = np.zeros(len(self.allocations))
        k, n = len(chain.retailers), len(self.levels)
        rates = [max(shop.costs.holding, shop.costs.stockout) for shop in chain.retailers]
        self.beta = max(levels) * max(chain.holding, *rates)
        self.gamma = 1 / horizon if gamma is None else gamma
        self.eta = eta or math.sqrt(
            math.log(n) / (self.beta**2 * k * horizon * math.log(horizon * n * k + n + 2))
        )
        self.exploration = np.zeros(len(self.allocations))
        for retailer, level in itertools.product(range(k), levels):
            explored = level * (np.arange(k) == retailer)
            self.exploration += (self.allocations == explored).all(axis=1) / (k * n)

    def probabilities(self):
        return (1 - self.gamma) * softmax(-self.eta * self.losses) + self.gamma * self.exploration

    def marginals(self):
        holds = self.allocations[:, :, None] == self.levels
        return np.tensordot(self.probabilities(), holds, axes=1)

    def observe(self, stock, sales):
        tails = self.marginals()[:, ::-1].cumsum(axis=1)[:, ::-1]
        self.losses += warehouse_cost(self.chain, self.allocations.sum(axis=1))
        for k, shop in enumerate(self.chain.retailers):
            h, b = shop.costs.holding, shop.costs.stockout
            for level, tail in zip(self.levels, tails[k], strict=True):
                if level <= stock[k]:
                    seen = (
                        h * level - (h + b) * min(level, sales[k]) + shop.fixed_cost * (level > 0)
                    )
                    self.losses[self.allocations[:, k] == level] += (seen + self.beta) / tail
        self.losses -= self.losses.min()


def marginals_from_logs(log_weights, levels, supply, log_opening=0):
    """For chains too large to enumerate: each retailer against all the others, in logarithms."""

    def joined(totals, weights):
        shifted = np.full((len(levels), supply + 1), -np.inf)
        for row, level in zip(shifted, levels, strict=True):
            row[level:] = totals[: supply + 1 - level]
        return shifted + weights[:, None]

    opening = np.where(np.arange(supply + 1) > 0, log_opening, 0)
    table = []
    for retailer, own in enumerate(log_weights):
        totals = np.where(np.arange(supply + 1) > 0, -np.inf, 0)
        for weights in np.delete(log_weights, retailer, axis=0):
            totals = logsumexp(joined(totals, weights), axis=0)
        table.append(softmax(logsumexp(joined(totals, own) + opening, axis=1)))
    return np.array(table)
