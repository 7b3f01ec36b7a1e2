"""The Bayesian recursions and policies, straight from the equations and slowly."""

import math
from functools import cache

import numpy as np
from scipy import optimize, special


class Recursions:
    """Values and first orders at S = 1, by periods left and uncensored periods so far."""

    def __init__(self, a, shape, costs, rho=0.0):
        self.a, self.shape, self.rho = a, shape, rho
        self.holding, self.stockout = costs.holding, costs.stockout
        for name in ("observed", "myopic", "optimal", "inflated"):
            setattr(self, name, cache(getattr(self, name)))

    def loss(self, y, a):
        power, u = 1 / self.shape, y**self.shape
        mean = special.gamma(1 + power) / special.poch(a - power, power)
        if u < 1:
            sales = mean * special.betainc(power, a - power, u / (1 + u))
        else:
            sales = mean * special.betaincc(a - power, power, 1 / (1 + u))
        return self.holding * (y - sales) + self.stockout * (mean - sales)

    def myopic_order(self, a):
        return math.expm1(math.log1p(self.stockout / self.holding) / a) ** (1 / self.shape)

    def observed(self, left, seen=0):
        if left == 0:
            return 0.0
        a = self.a + seen
        later = self.growth(a) * self.observed(left - 1, seen + 1)
        return self.loss(self.myopic_order(a), a) + later

    def myopic(self, left, seen=0):
        return self.step(self.myopic, left, seen, lambda a, _: self.myopic_order(a))

    def optimal(self, left, seen=0):
        def order(a, delta):
            def condition(y):
                u = y**self.shape
                pull = (a * self.shape - 1) * (u / (1 + u)) ** (1 - 1 / self.shape)
                return math.expm1(a * math.log1p(u)) - (self.stockout + delta * pull) / self.holding

            return self.root_above_myopic(condition, a)

        return self.step(self.optimal, left, seen, order)

    def inflated(self, left, seen=0):
        def order(a, _):
            goal = self.loss(self.myopic_order(a), a) + self.rho * self.observed(left, seen)
            return self.root_above_myopic(lambda y: self.loss(y, a) - goal, a)

        return self.step(self.inflated, left, seen, order)

    def step(self, policy, left, seen, order):
        if left == 0:
            return 0.0, None
        a = self.a + seen
        informed = self.growth(a) * policy(left - 1, seen + 1)[0]
        delta = policy(left - 1, seen)[0] - informed
        y = order(a, delta)
        carry = math.exp((1 / self.shape - a) * math.log1p(y**self.shape))
        return self.loss(y, a) + informed + carry * delta, y

    def growth(self, a):
        return a / (a - 1 / self.shape)

    def root_above_myopic(self, function, a):
        low = high = self.myopic_order(a)
        if function(low) >= 0:
            return low
        while function(high) < 0:
            high *= 1.5
        return optimize.brentq(function, low, high, xtol=1e-300, rtol=1e-15)


def weibull_orders(rule, prior, costs, demand, horizon, rho=0.0, visible=0):
    """The levels of the "myopic", "optimal" or "inflated" policy along a path of demand."""
    recursions = Recursions(prior.a, prior.shape, costs, rho)
    rate, seen, levels = prior.S, 0, []
    for period, wanted in enumerate(demand):
        if period < horizon:
            order = getattr(recursions, rule)(horizon - period, seen)[1]
        else:
            order = recursions.myopic_order(prior.a + seen)
        levels.append(order * rate ** (1 / prior.shape))
        seen += wanted < levels[-1] + visible
        rate += min(wanted, levels[-1] + visible) ** prior.shape
    return np.array(levels)


def finite_orders(distributions, weights, costs, demand, visible=0):
    """The myopic levels under a finite prior along a path of demand, and the final weights."""
    discrete = hasattr(distributions[0], "pmf")
    log_weights, levels = np.log(weights), []

    def shortfall(level):
        below = [candidate.cdf(level) for candidate in distributions]
        return special.softmax(log_weights) @ below - costs.critical_ratio

    for wanted in demand:
        if discrete:
            level = int(np.argmax(shortfall(np.arange(1000)) >= 0))
        else:
            level = optimize.brentq(shortfall, 0, 1000, xtol=1e-13)
        levels.append(level)
        # On a continuous demand, a flag shows no more than sales do.
        reach = level + (0 if visible == 1 and not discrete else visible)
        for index, candidate in enumerate(distributions):
            if wanted >= reach:
                log_weights[index] += candidate.logsf(reach - discrete)
            else:
                log_weights[index] += (candidate.logpmf if discrete else candidate.logpdf)(wanted)
    return np.array(levels), special.softmax(log_weights)
