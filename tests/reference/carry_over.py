"""Stock that carries over, period by period, from the equations of Katehakis, Yang and Zhou."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np


class Quantile:
    """Policy 0, equation (13)."""

    def __init__(self, costs):
        self.ratio = Fraction(costs.stockout) / Fraction(costs.holding + costs.stockout)
        self.seen = []

    def level(self):
        return sorted(self.seen)[math.ceil(self.ratio * len(self.seen)) - 1] if self.seen else 0

    def learn(self, demand, *_):
        self.seen.append(demand)


class Gradient:
    """Policy 1, equations (45) and (46). Unless `printed`, y there is the level, not the stock."""

    def __init__(self, costs, top, generator, printed=False):
        self.printed = printed
        self.costs, self.top, self.generator = costs, top, generator
        self.position, self.period = 0.0, 0

    def level(self):
        lower = math.floor(self.position)
        return lower + (self.generator.uniform() < self.position - lower)

    def step(self):
        self.period += 1
        return self.top / max(self.costs.holding, self.costs.stockout) / math.sqrt(self.period)

    def learn(self, demand, level, stock):
        y = stock if self.printed else level
        enough = demand <= y if level == math.floor(self.position) else demand <= y - 1
        slope = self.costs.holding if enough else -self.costs.stockout
        self.position = min(max(self.position - slope * self.step(), 0), self.top)


class UpAndDown(Gradient):
    """Policy 2, equation (47), likewise."""

    def level(self):
        return self.position

    def learn(self, demand, level, stock):
        h, b, y = self.costs.holding, self.costs.stockout, stock if self.printed else level
        rate = -h if demand < y else b if demand > y else (b - h) / 2
        if self.generator.uniform() < abs(rate) * self.step():
            self.position = min(max(self.position + math.copysign(1, rate), 0), self.top)


class Path(NamedTuple):
    levels: np.ndarray
    stocks: np.ndarray
    orders: np.ndarray
    shortages: np.ndarray


def play(rule, demand, leftovers, visible=math.inf):
    """Keep net inventory, which a backlog takes below zero, and order up to (12)."""
    net, rows = 0, []
    for wanted in demand:
        level = rule.level()
        stock = max(level, net)
        rows.append((level, stock, stock - net, max(wanted - stock, 0)))
        rule.learn(wanted if leftovers == "backlog" else min(wanted, stock + visible), level, stock)
        net = {"perish": 0, "carry": max(stock - wanted, 0), "backlog": stock - wanted}[leftovers]
    return Path(*np.array(rows).T)


def cost(costs, stock, demand):
    surplus = np.subtract(stock, demand)
    return np.where(surplus > 0, costs.holding * surplus, -costs.stockout * surplus)


def expected_cost(costs, probabilities):
    """Q of (5), for every level in the support."""
    support = np.arange(len(probabilities))
    return cost(costs, support[:, None], support) @ probabilities


def pulled_cuts(cuts, ratio, index):
    """(48) and (49) for one sorted row."""
    below, above = [x for x in cuts if x < ratio], [x for x in cuts if x >= ratio]
    return [(below[-1] + index * (ratio - below[-1])) / below[-1] * x for x in below] + [
        1 - (1 - above[0] + index * (above[0] - ratio)) / (1 - above[0]) * (1 - x) for x in above
    ]
