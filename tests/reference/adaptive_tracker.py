"""The tracker inside Adaptive. Guards against underflow and overflow are left out."""

import math

import numpy as np
from scipy import stats

from reference.adaptive_table import Distribution
from reference.censored_fit import SPREAD_PER_DEVIATION, CensoredFit, normal_beyond

_STEPS = 0.13 * (1.17 ** np.arange(31) - 1) / 0.17
KNOTS = np.concatenate([-_STEPS[18:0:-1], _STEPS])
SYMMETRIC, SKEWED = (
    np.concatenate([[0], stats.t(4).cdf(places[1:-1]), [1]])
    for places in (KNOTS, (KNOTS + 0.3) / np.where(KNOTS > -0.3, 1.5, 0.75))
)
GAINS = np.array([0.002, 0.015, 0.04, 0.1, 0.2, 0.4, 0.8, 0.2])
LEVEL_PRIOR = np.array([0.24, 0.19, 0.15, 0.13, 0.1, 0.08, 0.06, 0.05])
SEASON_PRIOR = np.array([0.45, 0.45, 0.1])


class Average:
    def __init__(self, value, memory):
        self.value, self.count, self.memory = value, 2, memory

    def add(self, value, information=1):
        self.count = min(self.count + information / 2, self.memory)
        self.value += (value - self.value) / self.count


def reweigh(weights, leans, error, prior, share, rate):
    weights = weights * np.clip(1 + rate * leans * (error - leans / 4), 0.25, 2.5)
    return (1 - share) * weights / weights.sum() + share * prior


def smoothing_step(gain, error, factor):
    return gain * error / (1 - gain + gain * factor)


def measured_step(stock, grain):
    return max(0.15 * stock, math.sqrt(stock * grain) / 2)


class Tracker:
    def __init__(self, season, guess=0):
        self.season, self.typical, self.widening = season, None, 1
        self.age = self.last = self.tiny_sales = self.low_sales = self.errors = self.updates = 0
        self.shape, self.weights, self.season_weights = SYMMETRIC, LEVEL_PRIOR, SEASON_PRIOR
        self.demand_sums, self.level_sums = np.zeros((2, season, 2))
        self.last_errors = [0] * season
        self.zeros, self.level_before_zeros = [], 0
        self.past_zeros = self.past_sales = 0
        self.guess = guess
        if guess:
            self.weights = 0.05 * LEVEL_PRIOR + 0.95 * np.eye(8)[0]
        self.end_search()

    @property
    def smoothed(self):
        return self.weights @ self.levels

    def guess_share(self):
        noise = (self.dispersion.value * self.unit(self.guess) / SPREAD_PER_DEVIATION) ** 2
        error = 0.3 * min(self.guess, self.smoothed)
        if self.step or (self.smoothed - self.guess) ** 2 > 4 * (error**2 + noise / self.age):
            return 0
        weight = np.clip(noise / (0.3 * self.guess) ** 2, 1, 10)
        return weight / (weight + self.age)

    def level_on_return(self):
        return 0.7 * self.level_before_zeros if self.is_away() else 0

    def is_away(self):
        run = np.arange(len(self.zeros))
        shares = (self.past_zeros + run + 0.5) / (self.past_zeros + self.past_sales + run + 1)
        return self.zeros and np.maximum(self.zeros[0], shares).prod() <= 0.001

    def unit(self, mean):
        return (mean + 0.02 * self.typical.value) ** 0.625

    def factors(self, at):
        return np.append(1, (self.demand_sums[at] + self.flat) / (self.level_sums[at] + self.flat))

    def predict(self, at):
        factor = self.season_weights @ self.factors(at) if self.season > 1 else 1
        mean = self.level * factor
        least = max(1e-4 * self.typical.value, 0.67 * min(self.lift, self.step) * factor)
        return factor, mean, max(self.dispersion.value * self.unit(mean) * self.widening, least)

    def forecast(self, at):
        _, mean, spread = self.predict(at)
        return Distribution(mean + spread * KNOTS, self.shape)

    def learn(self, amount, censored, grain, at):
        factor = self.predict(at)[0] if self.typical else 1
        if self.typical and amount > 0 and not censored:
            tiny = amount < 0.02 * self.typical.value * min(factor, 1)
            self.tiny_sales = self.tiny_sales + 1 if tiny else 0
            if self.tiny_sales == 3:
                self.__init__(self.season)
        self.usual_spread = None
        if self.typical:
            self.update(amount, censored, grain, at)
        else:
            self.start(amount, censored, grain)
        if amount > 0:
            self.last = amount / max(factor, 0.25)

        if self.typical:
            smoothed = self.usual_spread is not None
            self.guess *= not (smoothed and self.age > 100)
            self.level = self.smoothed + self.lift
            self.level += self.guess and self.guess_share() * (self.guess - self.level)
            spread = (
                self.usual_spread if smoothed else self.dispersion.value * self.unit(self.level)
            )
            self.flat = 0.6 * spread + 0.006 * self.typical.value

    def end_search(self):
        self.streak, self.sell_outs, self.step, self.lift = 1, 0, 0, 0

    def restart(self, level, spread):
        self.levels, self.trend, self.reference = np.full(8, float(level)), 0, level
        self.dispersion, self.fit, self.age = Average(spread / self.unit(level), 35), None, 2
        self.end_search()

    def start(self, amount, censored, grain):
        periods = self.age = self.age + 1
        if amount == 0:
            return
        self.typical = Average(amount, 20)
        if periods > 1:
            self.restart(amount / periods, amount / periods)
            self.streak = 0.05 if censored else 1
        elif censored:
            self.restart(amount, 0.1 * amount)
            self.lift = self.step = measured_step(amount, grain)
            self.streak, self.sell_outs = 0.001, 1
        else:
            self.restart(amount, amount / 2)
            self.fit = CensoredFit(amount, 0.1 * amount, grain)
            self.fit.learn(amount, False, grain)
        self.age = periods

    def update(self, amount, censored, grain, at):
        factor, mean, spread = self.predict(at)
        forecast, blur = self.forecast(at), max(grain / 2, spread / 20)
        if amount == 0:
            low, high = 0, forecast.cdf(grain / 2)
            if not self.zeros:
                self.zeros, self.level_before_zeros = [], self.level
            self.zeros.append(max(high, 0.05))
        else:
            ordinary_zeros = 0 if self.is_away() else len(self.zeros)
            returning, self.zeros = self.level_on_return(), []
            self.past_zeros = 0.98 * self.past_zeros + ordinary_zeros
            self.past_sales = 0.98 * self.past_sales + 1
            if returning > self.level:
                self.restart(returning, returning / 2)
                return
            ends = (amount - grain / 2, np.inf) if censored else (amount - blur, amount + blur)
            low, high = forecast.cdf(ends)
        self.streak = self.streak * max(1 - low, 0.05) if censored or low > 0.95 else 1

        implied = min(amount / max(factor, 0.25), 4 * max(self.last, self.level))
        if self.streak > 0.001 and not self.step:
            self.learn_shape(min(low, self.shape[-2]), max(high, self.shape[1]), mean, spread)
            self.smooth(amount, censored, grain, at)
            if self.fit and factor >= 0.25:
                self.follow_fit(implied, censored, grain)
        elif censored:
            self.search(amount, implied, grain, at)
        else:
            self.settle(implied, grain, spread / self.unit(mean) / self.widening)
        self.sell_outs = self.sell_outs + 1 if censored else 0

    def search(self, amount, stock, grain, at):
        factor, mean, spread = self.predict(at)
        if not self.step or amount + grain / 2 >= mean * (1 - 1e-9):
            self.sell_outs *= not self.step
            self.step = min(stock, max(3 * self.step, max(spread, grain) / max(factor, 0.25)))
            self.lift += max(0, stock + self.step - self.level)
            if self.age < 2:
                self.reference = stock
            return
        measured = min(self.step, measured_step(stock, grain))
        if self.season > 1 and self.age < 2:
            self.reweigh_season(
                self.level * self.factors(at), amount + measured * factor, mean, spread
            )
            self.learn_season(amount, factor, 1, 1 / (self.sell_outs + 2), at)
        self.step += 0.1 * (measured - self.step)
        self.lift = max(0, self.lift + 0.1 * (stock + self.step - self.level))

    def settle(self, seen, grain, dispersion):
        before = self.smoothed
        usual = before + 2 * self.dispersion.value * self.unit(before)
        if self.step and self.age >= 2 and seen < usual:
            self.end_search()
            return
        fit = CensoredFit(self.level, dispersion * self.unit(self.level), grain)
        for _ in range(self.sell_outs):
            fit.add_sell_out(self.last, grain)
        level, spread = fit.learn(seen, False, grain)
        if level > 0:
            self.typical = Average(level, 20)
        self.restart(level, spread)
        self.fit, self.reference = fit, self.last if fit.sold_out else level

    def follow_fit(self, amount, censored, grain):
        level, spread = self.fit.learn(amount, censored, grain)
        if self.fit.has_fallen():
            level = (amount + self.last) / 2
            self.typical = Average(level, 20)
            self.restart(level, level / 2)
            return
        share = min(1, 3 * len(self.fit.sold_out) / len(self.fit.seen) ** 2)
        self.levels = self.levels + share * (level - self.levels)
        self.trend *= 1 - share
        gap = spread / self.unit(level) - self.dispersion.value
        self.dispersion.value += max(share, 0.08) * gap
        if len(self.fit.seen) == 10:
            self.fit, self.reference = None, self.smoothed if share else self.reference

    def learn_shape(self, low, high, mean, spread):
        self.errors += 1
        gain = max(0.003, 1 / (self.errors + 110))
        self.shape = (1 - gain) * self.shape + gain * np.clip(
            (self.shape - low) / (high - low), 0, 1
        )
        if self.errors % 16 == 0:
            skew = (spread / max(spread, 0.55 * mean)) ** 2
            pull = 110 / 126 if self.errors == 16 else 0.016
            self.shape = (1 - pull) * self.shape + pull * ((1 - skew) * SYMMETRIC + skew * SKEWED)

    def smooth(self, amount, censored, grain, at):
        factor, mean, spread = self.predict(at)
        patterns = self.level * self.factors(at)
        self.usual_spread = (
            self.dispersion.value * self.unit(self.level) if self.season > 1 else spread
        )
        demand, miss, information = amount, abs(amount - mean), 1
        if censored:
            deviation = spread / SPREAD_PER_DEVIATION
            error, size, information = normal_beyond((amount - 0.15 * grain - mean) / deviation)
            demand, miss = mean + deviation * error, deviation * size

        self.low_sales = self.low_sales + 1 if demand < mean - 1.9 * spread else 0
        dropped, ordinary = self.low_sales >= 4, 2 * (self.typical.value - mean)
        if dropped:
            miss = min(miss, abs(demand - self.last * factor))
        unit = self.unit(mean) * self.widening
        self.dispersion.add(min(miss, max(3.3 * spread, ordinary)) / unit, information)
        if demand > 0:
            self.typical.add(min(demand, 4 * self.typical.value))
        least, most = -(6 if dropped else 1.9) * spread, max(3 * spread, ordinary)
        error = demand - mean
        demand = mean + np.clip(error, least, most)
        self.age += information

        if self.season > 1:
            last, self.last_errors[at] = self.last_errors[at], error
            shown = mean + np.clip(error, min(least, last), max(most, last))
            self.reweigh_season(patterns, shown, mean, spread)
            shown, weight = (
                (min(amount, shown), 1) if self.fit and censored else (shown, information)
            )
            self.learn_season(shown, factor, weight, 1 / self.age, at)
        leans = (self.levels * factor - mean) / spread
        self.learn_levels(demand, factor, 6 * self.usual_spread)
        self.weights = reweigh(
            self.weights, leans, (demand - mean) / spread, LEVEL_PRIOR, 0.01, 0.17
        )

    def reweigh_season(self, patterns, demand, mean, spread):
        leans, error = (patterns - mean) / spread, (demand - mean) / spread
        self.season_weights = reweigh(self.season_weights, leans, error, SEASON_PRIOR, 0.003, 0.2)

    def learn_season(self, demand, factor, information, least_gain, at):
        kept = 1 - np.array([0.02, 0.2]) * information
        brought = max(0, demand - (1 - information) * self.reference * factor)
        self.demand_sums[at] = kept * self.demand_sums[at] + brought
        self.level_sums[at] = kept * self.level_sums[at] + information * self.reference
        gain = max(least_gain, 1 / self.season)
        self.reference += smoothing_step(gain, demand - self.reference * factor, factor)
        self.updates += 1
        if self.updates % self.season == 0 and self.demand_sums.any():
            self.demand_sums *= self.level_sums.sum(0) / self.demand_sums.sum(0)

    def learn_levels(self, demand, factor, radius):
        gains = np.maximum(GAINS, 1 / self.age)
        steps = smoothing_step(gains, demand - self.levels * factor, factor)
        moved = self.levels + steps + self.trend * np.eye(8)[-1]
        self.levels = np.clip(moved, self.smoothed - radius, self.smoothed + radius).clip(0)
        if self.age > 5:
            self.trend = 0.98 * self.trend + 0.1 * steps[-1]
