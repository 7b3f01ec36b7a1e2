"""The policies and demand that are timed: Binomial(30, 0.5), holding 1 and stockout 2."""

from contextlib import contextmanager

import numpy as np
from scipy import stats

import nvcore as nv
from nvcore import _core

COSTS = nv.Costs(1, 2)
HORIZON = 100_000
PMF = nv.Pmf(stats.binom(30, 0.5).pmf(range(31)))


def demand(periods, levels=31):
    return np.random.default_rng(0).binomial(levels - 1, 0.5, periods)


def weighted(kind, levels=31, horizon=HORIZON):
    return kind(COSTS, levels=range(levels), horizon=horizon, seed=0)


def constant_time(feedback=None):
    given = {} if feedback is None else {"feedback": feedback}
    policies = {
        "BaseStock": nv.BaseStock(COSTS, level=16),
        "EmpiricalQuantile": nv.EmpiricalQuantile(COSTS, initial=20, **given),
        "ExploreExploit": nv.ExploreExploit(COSTS, initial=20, max_order=30),
        "StochasticGradient": nv.StochasticGradient(COSTS, max_order=30, seed=0),
    }
    return policies if given else policies | {"UpAndDown": nv.UpAndDown(COSTS, max_order=30)}


def every_policy():
    prior = nv.GammaWeibull(a=3, S=3 * 15**2, shape=2)
    candidates = [stats.binom(30, p) for p in np.linspace(0.05, 0.95, 19)]
    return constant_time() | {
        "ExpWeights": weighted(nv.ExpWeights),
        "FixedShare": weighted(nv.FixedShare),
        "KaplanMeier": nv.KaplanMeier(COSTS, initial=20),
        "Adaptive": nv.Adaptive(COSTS, initial=20),
        "Adaptive, season 7": nv.Adaptive(COSTS, initial=20, season=7),
        "BayesMyopic": nv.BayesMyopic(COSTS, prior=prior),
        "BayesMyopic, 19 candidates": nv.BayesMyopic(COSTS, prior=nv.FinitePrior(candidates)),
        "BayesOptimal": nv.BayesOptimal(COSTS, prior=prior, horizon=500),
        "BayesInflated": nv.BayesInflated(COSTS, prior=prior, horizon=500, rho=1e-3),
    }


def usual_horizon(policy):
    # Past their horizon the Bayesian policies are myopic, which is timed already.
    return min(getattr(policy, "horizon", None) or HORIZON, HORIZON)


@contextmanager
def vector_target(name):
    before = _core.vector_target()
    _core.set_vector_target(name)
    try:
        yield
    finally:
        _core.set_vector_target(before)


def simulation(policy, replications, horizon=HORIZON, target=None, threads=1):
    """Return a function that simulates, and its number of periods."""

    def run():
        with vector_target(target or _core.vector_target()):
            return nv.simulate(policy, PMF, horizon, replications, threads=threads, progress=False)

    return run, horizon * replications


def selling_out(policy, periods):
    """Return a function that makes only the two calls of a period, and its number of periods."""

    def run():
        for _ in range(periods):
            policy.observe(policy.order())

    return run, periods


def step(policy, demands):
    for wanted in demands:
        stock = policy.order()
        if wanted < stock:
            policy.observe(wanted, 0)
        else:
            policy.observe(stock, wanted - stock)
