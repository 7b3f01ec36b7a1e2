"""A bakery in SimPy, with synthetic customers. An nvcore policy decides each morning's bake.

Customers who find the shelf empty leave without a trace, so the policy sees only the till.
Run it with `python simpy_shop.py`, after `pip install simpy`.
"""

import random

import simpy

import nvcore as nv

OPEN_HOURS = 10


class Bakery:
    def __init__(self, env, policy):
        self.env = env
        self.policy = policy
        self.shelf = simpy.Container(env)
        self.days = []  # (baked, sold) for each day

    def trade(self):
        while True:
            baked = self.policy.order()
            if baked > 0:
                yield self.shelf.put(baked)
            yield self.env.timeout(OPEN_HOURS)
            stale = self.shelf.level
            if stale > 0:
                yield self.shelf.get(stale)
            self.policy.observe(baked - stale)
            self.days.append((baked, baked - stale))
            yield self.env.timeout(24 - OPEN_HOURS)

    def serve(self, arrivals):
        for time in arrivals:
            yield self.env.timeout(time - self.env.now)
            if self.shelf.level > 0:
                yield self.shelf.get(1)


def arrival_times(days, per_hour, seed):
    """Yield the hours at which customers come, as a Poisson process during opening hours."""
    rng = random.Random(seed)
    for day in range(days):
        hour = 0.0
        while (hour := hour + rng.expovariate(per_hour)) < OPEN_HOURS:
            yield 24 * day + hour


def run_shop(policy, arrivals, days):
    """Return (baked, sold) for each day."""
    env = simpy.Environment()
    bakery = Bakery(env, policy)
    env.process(bakery.trade())
    env.process(bakery.serve(arrivals))
    env.run(until=24 * days)
    return bakery.days


if __name__ == "__main__":
    policy = nv.Adaptive(nv.Costs.from_prices(price=3, cost=1), initial=10)
    record = run_shop(policy, arrival_times(120, per_hour=4, seed=0), days=120)
    for day in (1, 2, 5, 10, 30, 120):
        print("Day {}: baked {}, sold {}".format(day, *record[day - 1]))
