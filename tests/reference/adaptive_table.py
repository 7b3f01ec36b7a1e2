"""A piecewise linear distribution, and the steady table of Adaptive."""

import math

import numpy as np
from scipy import special


class Distribution:
    def __init__(self, knots, shares):
        self.knots, self.shares = knots, shares

    def cdf(self, quantity):
        return np.interp(quantity, self.knots, self.shares)

    def quantile(self, share):
        return np.interp(share, self.shares, self.knots)

    def demand_quantile(self, share, grain):
        quantity = self.quantile(share)
        return max(0, grain * math.ceil(quantity / grain - 0.5) if grain else quantity)

    def sales_between(self, low, high):
        points = np.unique(np.clip([low, *self.knots, high], low, high))
        return np.diff(points) @ (1 - self.cdf((points[1:] + points[:-1]) / 2))


class SteadyTable:
    def __init__(self, prior, mean, spread, grain, ratio):
        low = max(0, mean - 4 * spread)
        width = (max(mean + 6 * spread, prior.quantile(1 - (1 - ratio) / 4)) - low) / 63
        self.width = grain * max(1, math.ceil(width / grain - 0.25)) if grain else width
        origin = grain / 2 + self.width * (math.ceil((low - grain / 2) / self.width) - 1)
        self.knots = origin + self.width * np.append(np.arange(64), 94.5)
        self.lower, self.upper = self.knots[:63], self.knots[1:64]
        passing = 1 - prior.cdf(self.upper)
        reaching = np.append(1, passing[:-1])
        hazard = np.where(reaching > 1e-9, 1 - passing / np.maximum(reaching, 1e-9), 1)
        self.at_risk = 10 * reaching + 0.5
        self.ended = self.at_risk * np.clip(hazard, 1e-4, 0.95)
        self.grain, self.ratio, self.age, self.odds_against = grain, ratio, 0, 1
        self.uncounted = []

    def forecast(self):
        shares = 1 - np.cumprod(1 - self.ended / self.at_risk)
        return Distribution(self.knots, np.concatenate([[0], shares, [1]]))

    def is_trusted(self):
        first, last = self.forecast().shares[[1, -2]]
        covers = last > self.ratio and (self.knots[0] < 0 or first < self.ratio)
        return self.odds_against < 0.05 and covers

    def next_pack_may_pay(self, level, lot):
        edge, own = level - self.grain / 2, self.forecast()
        place = math.floor((edge - self.knots[0]) / self.width + 0.5)
        if lot < self.width or not 0 <= place < 63:
            return False
        reaching = 1 - own.cdf(edge)
        estimated = max((1 - own.cdf(level + lot / 2)) / reaching, 1e-9)
        needed = (1 - self.ratio) / reaching
        counted = self.age - len(self.uncounted)
        if not estimated < needed < 1 or self.at_risk[place] >= counted:
            return False
        divergence = special.rel_entr([estimated, 1 - estimated], [needed, 1 - needed]).sum()
        return self.at_risk[place] * divergence < math.log(counted / self.at_risk[place])

    def learn(self, amount, censored, tracker):
        own, half = self.forecast(), self.grain / 2
        top = max(own.demand_quantile(self.ratio, self.grain) - half, half)
        cut = own.demand_quantile(self.ratio / 3, self.grain) - half
        if censored:
            ends = min(top, amount - half), np.inf
        elif amount > top:
            ends = top, np.inf
        elif amount > cut:
            ends = cut if cut >= 0 else -np.inf, top
        else:
            ends = -np.inf, cut
        trackers, owns = (np.diff(forecast.cdf(ends))[0] + 1e-4 for forecast in (tracker, own))
        self.age += 1
        self.odds_against = max(
            self.odds_against * np.clip(trackers / owns, 0.05, 20), 1 / self.age
        )
        self.uncounted.append((amount, censored))
        if len(self.uncounted) >= min(16, 0.2 * self.age):
            while self.uncounted:
                self.count(*self.uncounted.pop())

    def count(self, amount, censored):
        if censored:
            self.at_risk += np.clip((amount - self.grain / 2 - self.lower) / self.width, 0, 1)
        else:
            reached = np.append(True, amount > self.lower[1:])
            self.at_risk += reached
            self.ended += reached & (amount <= self.upper)
