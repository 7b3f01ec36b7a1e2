"""The GammaWeibull prior and the three policies that take it."""

import copy
import math
import pickle
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest
from scipy import integrate, stats

import nvcore as nv
from reference.bayes import weibull_orders

COSTS = nv.Costs(holding=2, stockout=1)
PRIOR = nv.GammaWeibull(a=2.5, S=300, shape=2)


def build(rule, prior=PRIOR, horizon=25, rho=0.003, **options):
    if rule == "myopic":
        return nv.BayesMyopic(COSTS, prior=prior, **options)
    if rule == "optimal":
        return nv.BayesOptimal(COSTS, prior=prior, horizon=horizon, **options)
    return nv.BayesInflated(COSTS, prior=prior, horizon=horizon, rho=rho, **options)


@pytest.fixture(params=["myopic", "optimal", "inflated"])
def rule(request):
    return request.param


@pytest.mark.parametrize("censored", [False, True])
def test_the_update_and_the_predictive_distribution_follow_bayes_rule(censored):
    def weight(theta):
        likelihood = (stats.weibull_min.sf if censored else stats.weibull_min.pdf)(
            9, 2, scale=theta**-0.5
        )
        return likelihood * theta**1.5 * math.exp(-300 * theta) * 1e6

    beyond = integrate.quad(lambda theta: weight(theta) * math.exp(-theta * 14**2), 0, 0.2)[0]
    posterior = PRIOR.update(9, censored=censored)
    assert posterior == nv.GammaWeibull(2.5 + (not censored), 381, 2)
    assert posterior.predictive().sf(14) == pytest.approx(
        beyond / integrate.quad(weight, 0, 0.2)[0]
    )
    assert posterior.mean() == pytest.approx(posterior.predictive().mean())


@pytest.mark.parametrize("shape", [0.3, 1, 2, 7, 60])
@pytest.mark.parametrize("ratio", [1.00001, 1.01, 2, 7, 300])
def test_the_uncertainty_ratio_and_its_inverse(shape, ratio):
    prior = nv.GammaWeibull.from_uncertainty_ratio(ratio, shape=shape)
    assert prior.uncertainty_ratio == pytest.approx(ratio, rel=1e-9)
    overall, known = prior.predictive(), stats.weibull_min(shape)
    variation = [demand.std() / demand.mean() for demand in (overall, known)]
    assert variation[0] / variation[1] == pytest.approx(ratio, rel=1e-6)
    if shape == 1:
        assert prior.a == pytest.approx(2 * ratio**2 / (ratio**2 - 1), rel=1e-9)


def test_the_uncertainty_ratio_is_infinite_with_the_variance():
    assert nv.GammaWeibull(a=2, shape=1).uncertainty_ratio == math.inf


@pytest.mark.parametrize(("mean", "variation"), [(40, 0.3), (0.2, 1.5), (1e9, 0.01)])
def test_a_prior_from_typical_demand_has_the_stated_moments(mean, variation):
    prior = nv.GammaWeibull.from_typical_demand(mean, uncertainty=0.4, variation=variation)
    known = stats.weibull_min(prior.shape)
    assert prior.mean() == pytest.approx(mean, rel=1e-12)
    assert known.std() / known.mean() == pytest.approx(variation)
    scale = stats.gengamma(prior.a, -prior.shape)  # θ ** (-1 / shape)
    assert scale.std() / scale.mean() == pytest.approx(0.4)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: nv.GammaWeibull(0.5, 1, 2), ValueError, r"a \* shape must be above 1.*infinite"),
        (lambda: nv.GammaWeibull(math.nan), ValueError, "a must.*nan"),
        (lambda: nv.GammaWeibull(3, 0), ValueError, "S must.*0"),
        (lambda: nv.GammaWeibull(3, 1, -1), ValueError, "shape.*-1"),
        (lambda: nv.GammaWeibull("3"), TypeError, "a must"),
        (lambda: nv.GammaWeibull.from_uncertainty_ratio(1), ValueError, "uncertainty_ratio.*1"),
        (lambda: nv.GammaWeibull.from_uncertainty_ratio(2, 0), ValueError, "shape.*0"),
        (lambda: PRIOR.from_typical_demand(0, uncertainty=1), ValueError, "mean.*0"),
        (lambda: PRIOR.from_typical_demand(5, uncertainty=0), ValueError, "uncertainty.*0"),
        (
            lambda: PRIOR.from_typical_demand(5, uncertainty=1, shape=2, variation=1),
            ValueError,
            "not both",
        ),
        (lambda: PRIOR.update(-1), ValueError, "sales.*-1"),
        (lambda: PRIOR.update(4, 7.5), TypeError, r"censored.*7\.5"),
        (lambda: build("myopic", prior=stats.poisson(3)), TypeError, "prior"),
        (lambda: build("optimal", prior=None), TypeError, "prior"),
        (lambda: build("optimal", horizon=0), ValueError, "horizon.*0"),
        (lambda: build("optimal", horizon=2.5), ValueError, r"horizon.*2\.5"),
        (lambda: build("optimal", horizon=5001), ValueError, "horizon.*5000"),
        (lambda: build("inflated", horizon=10**30), ValueError, "horizon.*5000"),
        (lambda: build("inflated", rho=-0.1), ValueError, r"rho.*-0\.1"),
    ],
)
def test_bad_arguments_are_refused(call, error, message):
    with pytest.raises(error, match=message):
        call()


def test_a_prior_survives_copying():
    prior = PRIOR.update(1e200)
    assert pickle.loads(pickle.dumps(prior)) == copy.deepcopy(prior) == prior
    assert eval(f"nv.{prior!r}") == prior


@pytest.mark.parametrize("visible", [0, 3])
def test_orders_match_the_plain_policy_up_to_and_past_the_horizon(rule, visible):
    demand = 12 * np.random.default_rng(1).weibull(2, 40)
    expected = weibull_orders(rule, PRIOR, COSTS, demand, 25, rho=0.003, visible=visible)
    assert build(rule, feedback=visible).run(demand) == pytest.approx(expected, rel=1e-10)


def test_a_flag_tells_no_more_than_sales_of_a_continuous_demand(rule):
    demand = 12 * np.random.default_rng(2).weibull(2, 40)
    assert build(rule, feedback="stockout").run(demand).tolist() == build(rule).run(demand).tolist()


def test_with_all_demand_seen_the_optimal_policy_is_myopic():
    demand = 12 * np.random.default_rng(3).weibull(2, 20)
    optimal, myopic = (build(rule, feedback="demand").run(demand) for rule in ("optimal", "myopic"))
    assert optimal == pytest.approx(myopic, rel=1e-14)


def test_fitted_and_skipped_periods_count_towards_the_horizon(rule):
    policy = build(rule).fit([4, 9, 6], sold_out=[False, True, False])
    policy.skip()
    assert policy.prior == PRIOR
    assert policy.posterior == nv.GammaWeibull(4.5, 300 + 16 + 81 + 36, 2)
    assert policy.order() == pytest.approx(build(rule, policy.posterior, 21).order(), rel=1e-12)


@pytest.mark.parametrize("scale", [1e6, 1e43, 1e250])
def test_large_demands_neither_overflow_nor_lose_the_update(rule, scale):
    demand = scale * (1 + np.random.default_rng(4).random(30))
    policy = build(rule, nv.GammaWeibull(a=0.5, S=1, shape=7)).fit(demand)
    posterior = nv.from_json(policy.to_json()).posterior
    exact = 1 + sum(Fraction(value) ** 7 for value in demand)
    assert posterior.a == 30.5
    assert float(Fraction(posterior.S) * Fraction(posterior.unit) ** 7 / exact) == pytest.approx(
        1, rel=1e-12
    )
    small = build(rule, nv.GammaWeibull(a=0.5, S=1e-100, shape=7)).fit(demand / scale)
    assert policy.order() == pytest.approx(scale * small.order(), rel=1e-11)


@pytest.mark.parametrize("prior", [nv.GammaWeibull(6, 50, 1), nv.GammaWeibull(0.7, 1e9, 7)])
def test_the_simulated_cost_agrees_with_the_exact_value(rule, prior):
    runs = 20_000
    values = nv.bayes_values(prior, COSTS, 8, rho=0.02)
    result = nv.simulate(build(rule, prior, 8, 0.02), prior, horizon=8, replications=runs, seed=1)
    exact = getattr(values, rule)[-1]
    assert result.cost[-1] == pytest.approx(exact, rel=0.02)
    # Regret has far less noise, and tells the policies apart.
    known = stats.weibull_min(prior.shape)
    level = known.ppf(COSTS.critical_ratio)
    left_over = integrate.quad(known.cdf, 0, level)[0]
    least = COSTS.holding * left_over + COSTS.stockout * (known.mean() - level + left_over)
    informed = 8 * least * prior.mean() / known.mean()
    assert result.regret[-1] == pytest.approx(exact - informed, abs=4 * result.regret_se[-1])
    assert result.regret_se[-1] < 0.007 * exact


@pytest.mark.parametrize("level", [0, 0.3, 2, 9])
@pytest.mark.parametrize("shape", [0.5, 3])
def test_regret_is_counted_against_the_best_level_for_the_drawn_parameter(shape, level):
    certain, demand = nv.GammaWeibull(1e15, 1e15, shape), stats.weibull_min(shape)
    best = demand.ppf(COSTS.critical_ratio)
    excess = integrate.quad(lambda y: 3 * demand.cdf(y) - 1, best, level)[0]
    result = nv.simulate(nv.BaseStock(COSTS, level=level), certain, horizon=3, replications=2)
    assert result.final_regret == pytest.approx(3 * excess, rel=1e-5)


@pytest.mark.parametrize("a", [0.4, 3])
def test_the_simulator_draws_from_the_prior(a):
    # With no stock, regret is a fixed multiple of the drawn scale.
    empty = nv.BaseStock(COSTS, level=0)
    unit = nv.simulate(empty, nv.GammaWeibull(1e15, 1e15, 7), horizon=1, replications=1).regret[0]
    drawn = nv.simulate(empty, nv.GammaWeibull(a, 5, 7), horizon=1, replications=20_000, seed=2)
    theta = (drawn.final_regret / unit) ** -7
    assert stats.kstest(theta, stats.gamma(a, scale=1 / 5).cdf).pvalue > 0.01


SHARING = """
import copy, resource, nvcore as nv
def policy(S):
    return nv.BayesOptimal(nv.Costs(1, 2), prior=nv.GammaWeibull(3, S), horizon=1500)
def resident():
    return int(open("/proc/self/statm").read().split()[1]) * resource.getpagesize()
first = policy(1)
before = resident()
others = [(copy.deepcopy(first), nv.from_json(first.to_json()), policy(S)) for S in range(1, 9)]
print(resident() - before)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="reads the memory in use from /proc")
def test_copies_share_their_order_table():
    grown = subprocess.run([sys.executable, "-c", SHARING], capture_output=True, check=True).stdout
    assert int(grown) < 4 * 1500**2


def test_the_saved_state_holds_no_table():
    assert len(build("optimal", horizon=500).to_json()) < 1000
