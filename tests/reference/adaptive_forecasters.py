"""The two forecasters inside Adaptive. Guards against underflow and overflow are left out."""

import math

import numpy as np
from scipy import special, stats

_STEPS = 0.13 * (1.17 ** np.arange(31) - 1) / 0.17
KNOTS = np.concatenate([-_STEPS[18:0:-1], _STEPS])
PRIOR_SHAPE = np.concatenate([[0], stats.t(4).cdf(KNOTS[1:-1]), [1]])
GAINS = np.array([0.002, 0.015, 0.04, 0.1, 0.2, 0.4, 0.8, 0.2])
LEVEL_PRIOR = np.array([0.24, 0.19, 0.15, 0.13, 0.1, 0.08, 0.06, 0.05])
SEASON_PRIOR = np.array([0.45, 0.45, 0.1])


class Forecast:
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


class Average:
    def __init__(self, value, count):
        self.value, self.count = value, count

    def add(self, value, information=1):
        self.count = min(self.count + information / 2, 20)
        self.value += (value - self.value) / self.count


def reweigh(weights, leans, error, prior, share):
    weights = weights * np.clip(1 + 0.2 * leans * (error - leans / 4), 0.25, 2.5)
    return (1 - share) * weights / weights.sum() + share * prior


def smoothing_step(gain, error, factor):
    return gain * error / (1 - gain + gain * factor)


def logistic_beyond(bound):
    """Return E[z], E|z| given z > bound, and P(z <= bound), for a logistic z with E|z| = 1."""
    scale, near = 1 / math.log(4), min(max(bound, -25), 25)
    chance = special.expit(-near / scale)
    mean = max(bound, near) - scale * special.log_expit(near / scale) / chance
    return mean, mean if bound >= 0 else 1 / chance - mean, 1 - chance


class Tracker:
    def __init__(self, season):
        self.season = season
        self.typical = None
        self.age = self.stride = self.last = self.tiny_sales = self.errors = self.lessons = 0
        self.streak = 1
        self.shape, self.weights, self.season_weights = PRIOR_SHAPE, LEVEL_PRIOR, SEASON_PRIOR
        self.demand_sums, self.level_sums = np.zeros((2, season, 2))

    @property
    def level(self):
        return self.weights @ self.levels

    def unit(self, mean):
        return (mean + 0.02 * self.typical.value) ** 0.625

    def factors(self, at):
        caution = 0.6 * self.dispersion.value * self.unit(self.level) + 0.006 * self.typical.value
        return np.append(1, (self.demand_sums[at] + caution) / (self.level_sums[at] + caution))

    def outlook(self, at):
        factor = self.season_weights @ self.factors(at) if self.season > 1 else 1
        mean = self.level * factor
        return factor, mean, max(self.dispersion.value * self.unit(mean), 1e-4 * self.typical.value)

    def forecast(self, at):
        _, mean, spread = self.outlook(at)
        return Forecast(mean + spread * KNOTS, self.shape)

    def learn(self, amount, censored, grain, at):
        factor = self.outlook(at)[0] if self.typical else 1
        if self.typical and amount > 0 and not censored:
            tiny = amount < 0.02 * self.typical.value * min(factor, 1)
            self.tiny_sales = self.tiny_sales + 1 if tiny else 0
            if self.tiny_sales == 3:
                self.__init__(self.season)
        if self.typical:
            self.update(amount, censored, grain, at)
        else:
            self.start(amount, censored)
        if amount > 0:
            self.last = amount / max(factor, 0.25)

    def move_to(self, level):
        self.levels, self.trend, self.reference = np.full(8, float(level)), 0, level

    def start(self, amount, censored):
        self.age += 1
        if amount == 0:
            return
        first = self.age == 1
        if censored:
            self.stride, self.streak = (amount, 0.001) if first else (0, 0.05)
        self.move_to(amount / self.age + self.stride)
        self.typical = Average(amount, 2)
        spread = amount / 2 if first else amount / self.age
        self.dispersion = Average(spread / self.unit(self.level), 2)
        self.jitter = Average(self.dispersion.value / 2, 1)

    def update(self, amount, censored, grain, at):
        factor, mean, spread = self.outlook(at)
        forecast, blur = self.forecast(at), max(grain / 2, spread / 20)
        if censored:
            low, high = forecast.cdf(amount - grain / 2), 1
        elif amount == 0:
            low, high = 0, forecast.cdf(grain / 2)
        else:
            low, high = forecast.cdf([amount - blur, amount + blur])
        in_streak = censored or low > 0.95
        self.streak = self.streak * max(1 - low, 0.05) if in_streak else 1

        scale = max(factor, 0.25)
        target = min(amount / scale, 4 * max(self.last, self.level))
        if self.streak <= 0.001 and censored:
            if not self.stride or amount + grain >= mean * (1 - 1e-9):
                self.search(target, max(spread, grain) / scale, scale)
        elif self.streak <= 0.001 or self.stride:
            self.settle(max(target, self.level - self.stride))
        else:
            self.learn_shape(min(low, self.shape[-2]), max(high, self.shape[1]))
            self.smooth(amount, censored, grain, at)

    def search(self, target, least_stride, scale):
        self.stride = min(target, max(2 * self.stride, least_stride))
        self.move_to(max(self.level, target + self.stride))
        self.typical.value = max(self.typical.value, target * scale)
        self.dispersion.value = min(self.dispersion.value, self.stride / self.unit(self.level))
        self.age = 2

    def settle(self, level):
        self.move_to(level)
        self.typical = Average(level or self.typical.value, 2)
        dispersion = max(self.dispersion.value, self.stride / self.unit(level))
        self.dispersion = Average(dispersion, min(self.dispersion.count, 6))
        self.jitter = Average(max(self.jitter.value, dispersion / 2), 1)
        self.age, self.stride, self.streak = 2, 0, 1

    def learn_shape(self, low, high):
        self.errors += 1
        gain = max(0.003, 1 / (self.errors + 80))
        posterior = np.clip((self.shape - low) / (high - low), 0, 1)
        self.shape = (1 - gain - 0.001) * self.shape + gain * posterior + 0.001 * PRIOR_SHAPE

    def smooth(self, amount, censored, grain, at):
        factor, mean, spread = self.outlook(at)
        level, factors = self.level, self.factors(at)
        unit, level_unit = self.unit(mean), self.unit(level)
        gap = (amount - mean) / spread
        error, magnitude, information = logistic_beyond(gap) if censored else (gap, abs(gap), 1)
        demand = mean + spread * error if censored else amount

        ordinary = 2 * (self.typical.value - mean)
        most_miss = max(4 * spread, ordinary)
        self.dispersion.add(min(magnitude * spread, most_miss) / unit, information)
        if demand > 0:
            self.typical.add(min(demand, 4 * self.typical.value))
        demand = np.clip(demand, mean - 2.5 * spread, mean + max(3 * spread, ordinary))
        error = (demand - mean) / spread
        self.age += information

        if self.season > 1:
            leans = (level * factors - mean) / spread
            self.season_weights = reweigh(self.season_weights, leans, error, SEASON_PRIOR, 0.003)
            self.learn_season(demand, mean, factor, information, at)
        leans = (self.levels * factor - mean) / spread
        self.weights = reweigh(self.weights, leans, error, LEVEL_PRIOR, 0.01)
        self.learn_levels(demand, factor, 6 * self.dispersion.value * level_unit)

        if amount > 0 and not censored:
            scale = max(factor, 0.25)
            self.jitter.add(min(abs(amount - self.last * scale), most_miss) / unit)
            self.limit_dispersion(2 * self.jitter.value + grain / 2 / unit, amount / scale)

    def learn_season(self, demand, mean, factor, information, at):
        kept = 1 - np.array([0.02, 0.2]) * information
        brought = max(0, demand - (1 - information) * mean)
        self.demand_sums[at] = kept * self.demand_sums[at] + brought
        self.level_sums[at] = kept * self.level_sums[at] + information * self.reference
        gain = max(1 / self.age, 1 / self.season)
        self.reference += smoothing_step(gain, demand - self.reference * factor, factor)
        self.lessons += 1
        if self.lessons % self.season == 0 and self.demand_sums.any():
            self.demand_sums *= self.level_sums.sum(0) / self.demand_sums.sum(0)

    def learn_levels(self, demand, factor, radius):
        gains = np.maximum(GAINS, 1 / self.age)
        steps = smoothing_step(gains, demand - self.levels * factor, factor)
        self.levels = self.levels + steps
        if self.age > 5:
            self.trend = 0.98 * self.trend + 0.1 * steps[-1]
        self.levels[-1] = max(0, self.levels[-1] + self.trend)
        self.levels = np.clip(self.levels, self.level - radius, self.level + radius)

    def limit_dispersion(self, most, seen):
        if self.dispersion.value > most:
            kept = most / self.dispersion.value
            if seen < self.level:
                self.levels, self.trend = seen + kept * (self.levels - seen), kept * self.trend
            self.dispersion.value = most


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

    def forecast(self):
        shares = 1 - np.cumprod(1 - self.ended / self.at_risk)
        return Forecast(self.knots, np.concatenate([[0], shares, [1]]))

    def is_trusted(self):
        first, last = self.forecast().shares[[1, -2]]
        covers = last > self.ratio and (self.knots[0] < 0 or first < self.ratio)
        return self.odds_against < 0.05 and covers

    def doubts(self, level, lot):
        edge, own = level - self.grain / 2, self.forecast()
        place = math.floor((edge - self.knots[0]) / self.width + 0.5)
        if lot < self.width or not 0 <= place < 63:
            return False
        reaching = 1 - own.cdf(edge)
        estimated = max((1 - own.cdf(level + lot / 2)) / reaching, 1e-9)
        needed = (1 - self.ratio) / reaching
        if not estimated < needed < 1 or self.at_risk[place] >= self.age:
            return False
        divergence = special.rel_entr([estimated, 1 - estimated], [needed, 1 - needed]).sum()
        return self.at_risk[place] * divergence < math.log(self.age / self.at_risk[place])

    def learn(self, amount, censored, rival):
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
        rivals, owns = (np.diff(forecast.cdf(ends))[0] + 1e-4 for forecast in (rival, own))
        self.age += 1
        self.odds_against = max(self.odds_against * np.clip(rivals / owns, 0.05, 20), 1 / self.age)

        if censored:
            self.at_risk += np.clip((amount - half - self.lower) / self.width, 0, 1)
        else:
            reached = np.append(True, amount > self.lower[1:])
            self.at_risk += reached
            self.ended += reached & (amount <= self.upper)
