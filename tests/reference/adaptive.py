"""Adaptive: which forecaster to believe, how to round, and when to stock more to learn."""

import math

from reference.adaptive_table import SteadyTable
from reference.adaptive_tracker import GAINS, Tracker


class Adaptive:
    def __init__(self, ratio, season, initial, lot, visible):
        self.ratio, self.season, self.initial, self.visible = ratio, season, initial, visible
        self.lot = self.grain = lot or 0
        self.tracker, self.table = Tracker(season, initial), None
        self.at = self.wait_for_table = self.unseen = self.losses = self.idle = 0
        self.unseen_at = [0] * season
        self.least_wait = max(1, -4 / math.log(1 - ratio) - 1)

    def trusts_table(self):
        return self.table is not None and self.table.is_trusted()

    def forecast(self):
        return self.table.forecast() if self.trusts_table() else self.tracker.forecast(self.at)

    def best_level(self, ratio):
        forecast, lot = self.forecast(), self.lot
        if self.grain == lot:
            return forecast.demand_quantile(ratio, lot)
        level = lot * max(0, math.floor(forecast.quantile(ratio) / lot))
        return level + lot * (forecast.sales_between(level, level + lot) > (1 - ratio) * lot)

    def probe_is_due(self):
        returning = self.tracker.level_on_return()
        worth = max(1, returning / (2 * self.lot or self.tracker.typical.value)) if returning else 1
        wait = self.least_wait + self.losses * (1 - self.ratio) / self.ratio / worth
        return max(self.unseen, self.unseen_at[self.at]) >= wait

    def choose(self):
        """Return the level, and the probe on top of it."""
        due, typical = self.probe_is_due(), self.tracker.typical
        if not typical:
            level = 0 if self.tracker.age else self.initial
            return level, (self.lot or self.initial or 1) * (due and level == 0)
        level, steady = self.best_level(self.ratio), self.trusts_table()
        if steady and self.visible < self.lot and self.table.next_pack_may_pay(level, self.lot):
            return level + self.lot, 0
        if self.tracker.step and not steady:
            mean = self.tracker.predict(self.at)[1]
            return max(level, self.lot * math.ceil(mean / self.lot - 1e-9) if self.lot else mean), 0
        if not due:
            return level, 0
        if level == 0:
            return level, self.lot or typical.value / 2
        if not steady and self.best_level(0.5) > level:
            return level, self.best_level(0.5) - level
        left_over = self.forecast().cdf(level - self.grain / 2)
        return level, self.lot if left_over < self.ratio / 3 else 0

    def play(self, stock, demand):
        """Learn what the feedback shows of `demand`."""
        if self.visible == 1:
            seen, censored = min(demand, stock), demand > stock
        else:
            seen, censored = min(demand, stock + self.visible), demand >= stock + self.visible
        self.count_probes(seen, censored)
        if self.grain and seen % self.grain and not (censored and seen % self.lot == 0):
            self.grain, self.table = int(seen % 1 == self.grain % 1 == 0), None
        if self.visible == 1 and censored:
            seen += self.grain
        if seen > 0 or not censored:
            self.learn(seen, censored)
            self.idle = -1
        self.skip()

    def skip(self):
        self.at = (self.at + 1) % self.season
        self.idle += 1
        growth = 2 * self.idle * max(0, self.tracker.weights @ GAINS - 0.17) ** 2
        self.tracker.widening = math.sqrt(1 + growth / (1 + growth / 3))

    def count_probes(self, seen, censored):
        level, probe = self.choose()
        if probe:
            sold = min(max(seen - level, 0) / probe, 1)
            self.losses = max(0, self.losses + 1 - sold / (1 - self.ratio))
        elif not censored:
            self.losses = 0.98 * self.losses if self.losses > 0.01 else 0
        if self.tracker.step:
            self.losses = 0
        least = self.least_wait * (level + probe == 0)
        self.unseen = max(self.unseen + 1, least) * censored
        self.unseen_at[self.at] = max(self.unseen_at[self.at] + 1, least) * censored

    def learn(self, seen, censored):
        tracker = self.tracker
        if self.table:
            self.table.learn(seen, censored, tracker.forecast(self.at))
        factor, _, spread = tracker.predict(self.at) if self.table else (1, 0, 0)
        tracker.learn(seen, censored, self.grain, self.at)
        tracker.widening = 1
        if self.table and (
            self.table.odds_against > 150
            or abs(factor - 1) * tracker.level
            > 2.5 * max(spread, tracker.dispersion.value * tracker.unit(tracker.level))
        ):
            self.table, self.wait_for_table = None, 30
        elif self.wait_for_table:
            self.wait_for_table -= 1
        elif not self.table and tracker.typical and tracker.age >= 10:
            _, mean, spread = tracker.predict(self.at)
            self.table = SteadyTable(
                tracker.forecast(self.at), mean, spread, self.grain, self.ratio
            )
