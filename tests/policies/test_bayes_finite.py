"""FinitePrior, its tables of likelihoods, and the myopic policy that takes it."""

import copy
import math
import pickle

import numpy as np
import pytest
from scipy import special, stats

import nvcore as nv
from reference.bayes import finite_orders

COSTS = nv.Costs(holding=1, stockout=2)
DISCRETE = [stats.poisson(9), stats.nbinom(5, 0.25), stats.binom(40, 0.4), stats.poisson(400)]
CONTINUOUS = [stats.gamma(4, scale=3), stats.lognorm(0.5, scale=14), stats.uniform(2, 30)]
HISTOGRAM = stats.rv_histogram(([3, 0, 5, 1], [1, 2, 4, 7, 11]), density=False)
FAMILIES = {
    "poisson": stats.poisson(4),
    "wide poisson": stats.poisson(5000),
    "negative binomial": stats.nbinom(3, 0.01),
    "binomial": stats.binom(30, 0.5),
    "binomial near its top": stats.binom(3000, 0.92),
    "wide uniform": stats.randint(10, 100_000),
    "zipf": stats.zipf(3),
    "partly negative": stats.skellam(9, 4),
    "listed fractions": stats.rv_discrete(values=([0.5, 1.25, 4], [0.2, 0.5, 0.3]))(loc=1),
    "gamma": stats.gamma(3, scale=5),
    "spike at zero": stats.gamma(0.1),
    "shifted": stats.expon(5, 1e4),
    "normal": stats.norm(10, 5),
    "narrow normal": stats.norm(1e4, 3),
    "lognormal": stats.lognorm(2, scale=20),
    "triangle": stats.triang(0.3, 2, 20),
    "pareto": stats.pareto(1.5),
    "histogram": HISTOGRAM(),
}


def myopic(distributions, weights=None, costs=COSTS, **options):
    return nv.BayesMyopic(costs, prior=nv.FinitePrior(distributions, weights), **options)


def restored(policy):
    return nv.from_json(policy.to_json())


@pytest.mark.parametrize("name", FAMILIES)
def test_the_tables_follow_scipy(name):
    original = FAMILIES[name]
    prior = nv.FinitePrior([original])
    (table,) = restored(nv.BayesMyopic(COSTS, prior=prior)).prior.distributions
    x = original.ppf(np.linspace(0.0001, 0.9999, 60))
    x = x[x > 0]
    likelihood = "logpmf" if hasattr(original.dist, "pmf") else "logpdf"
    for method in (likelihood, "logsf"):
        assert getattr(table, method)(x) == pytest.approx(getattr(original, method)(x), abs=1e-9)
    for level in (0.0123, 0.6789, 0.9991):
        order = nv.BayesMyopic(nv.Costs.from_service_level(level), prior=prior).order()
        assert order == pytest.approx(max(original.ppf(level), 0), rel=1e-8, abs=0)


def poisson_tail(mean, x):
    return special.logsumexp(stats.poisson.logpmf(x + np.arange(500), mean))


@pytest.mark.parametrize("x", [60, 255, 256, 1000, 10**6, 10**12])
@pytest.mark.parametrize(
    ("distribution", "log_tail"),
    [
        (stats.poisson(3), lambda x: poisson_tail(3, x)),
        (stats.geom(0.05), lambda x: (x - 1) * math.log(0.95)),
        (stats.planck(5), lambda x: -5 * x),
        (stats.gamma(2), lambda x: math.log1p(x) - x),
        (stats.norm(20, 2), lambda x: special.log_ndtr((20 - x) / 2)),
        (stats.lomax(3), lambda x: -3 * math.log1p(x)),
    ],
)
def test_tails_stay_accurate_where_scipys_underflow(distribution, log_tail, x):
    (table,) = restored(myopic([distribution])).prior.distributions
    below = x - hasattr(distribution, "pmf")
    assert table.logsf(below) == pytest.approx(log_tail(x), rel=1e-9)


@pytest.mark.parametrize("censored", [False, True])
def test_a_tail_too_thin_for_logarithms_is_still_possible(censored):
    assert nv.FinitePrior([stats.gompertz(1)]).update(1e6, censored).weights.tolist() == [1]


@pytest.mark.parametrize("censored", [False, True])
@pytest.mark.parametrize("family", [stats.poisson, lambda mean: stats.gamma(3, scale=mean / 3)])
def test_an_unlikely_period_rules_nothing_out(family, censored):
    prior = nv.FinitePrior([family(2), family(5)]).update(5000, censored)
    assert prior.weights.tolist() == [0, 1]
    policy = nv.BayesMyopic(COSTS, prior=pickle.loads(pickle.dumps(prior)))
    assert restored(policy).fit([1] * 20_000).posterior.weights.tolist() == [1, 0]


@pytest.mark.parametrize("feedback", [0, 1, 3, math.inf])
@pytest.mark.parametrize("distributions", [DISCRETE, CONTINUOUS])
def test_orders_and_weights_match_the_plain_policy(distributions, feedback):
    weights = np.arange(len(distributions), 0, -1)
    demand = distributions[1].rvs(20, random_state=1)
    levels, final = finite_orders(distributions, weights, COSTS, demand, feedback)
    policy = myopic(distributions, weights, feedback=feedback)
    assert policy.run(demand) == pytest.approx(levels, rel=1e-9)
    assert policy.posterior.weights == pytest.approx(final, rel=1e-8, abs=1e-300)


@pytest.mark.parametrize("family", [stats.poisson, lambda mean: stats.gamma(6, scale=mean / 6)])
@pytest.mark.parametrize("service_level", [0.2, 0.9])
def test_the_order_converges_to_the_informed_one(family, service_level):
    candidates = [family(mean) for mean in (5, 10, 12, 15, 30)]
    template = myopic(candidates, [20, 1, 1, 1, 1], nv.Costs.from_service_level(service_level))
    for truth in candidates:
        levels = copy.copy(template).run(truth.rvs(3000, random_state=2))
        assert levels[-1] == pytest.approx(truth.ppf(service_level), rel=1e-6)


def test_a_tie_counts_as_reached():
    assert myopic([nv.Pmf([0.1] * 10)], costs=nv.Costs(3, 7)).order() == 6
    assert myopic([nv.Pmf([1]), nv.Pmf([0, 0, 1])], costs=nv.Costs(1, 1)).order() == 0


def test_fractions_and_whole_numbers_can_be_candidates_together():
    halves = stats.rv_discrete(values=([0.5, 2.5], [0.5, 0.5]))
    prior = nv.FinitePrior([halves, stats.randint(0, 4)])
    for level, order in [(0.1, 0), (0.3, 0.5), (0.45, 1), (0.6, 2), (0.8, 2.5), (0.9, 3)]:
        assert nv.BayesMyopic(nv.Costs.from_service_level(level), prior=prior).order() == order
    policy = nv.BayesMyopic(COSTS, prior=prior, feedback="stockout")
    policy.observe(0.5, True, stock=0.5)
    assert policy.posterior.weights == pytest.approx([0.4, 0.6])
    policy.observe(2.5, False, stock=2.5)
    assert policy.posterior.weights.tolist() == [1, 0]


def test_no_demand_under_continuous_candidates():
    normals = [stats.norm(4, 3), stats.norm(6, 3)]
    chances = np.array([normal.cdf(0) for normal in normals])
    assert nv.FinitePrior(normals).update(0).weights == pytest.approx(chances / chances.sum())
    # Both densities vanish at zero, and their ratio tends to 8.
    gammas = nv.FinitePrior([stats.gamma(3, scale=1), stats.gamma(3, scale=2)])
    assert gammas.update(0).weights == pytest.approx([8 / 9, 1 / 9])
    assert gammas.update(0, censored=True).weights.tolist() == [0.5, 0.5]


@pytest.mark.parametrize(
    ("distributions", "weights", "sales"),
    [
        ([stats.binom(10, 0.5), stats.binom(12, 0.5)], None, 13),
        ([stats.uniform(2, 5), stats.uniform(3, 5)], None, 8.5),
        ([stats.binom(10, 0.5), stats.poisson(5)], [1, 0], 11),
    ],
)
def test_an_impossible_period_is_refused_and_changes_nothing(distributions, weights, sales):
    policy = myopic(distributions, weights, feedback="demand").fit([4, 6])
    policy.order()
    before = policy.to_json()
    for call in (
        lambda: policy.observe(sales, stock=20),
        lambda: policy.fit([5, sales], sold_out=[False, True]),
        lambda: policy.run([5, sales]),
        lambda: policy.posterior.update(sales),
        lambda: nv.simulate(policy, [5, sales], replications=20),
    ):
        with pytest.raises(ValueError, match=f"{sales}.*impossible under every candidate"):
            call()
        assert policy.to_json() == before


def test_a_gap_in_the_support_is_impossible_too():
    with pytest.raises(ValueError, match="impossible"):
        nv.FinitePrior([HISTOGRAM]).update(3)


@pytest.mark.parametrize("distributions", [DISCRETE, CONTINUOUS])
def test_the_posterior_keeps_the_users_distributions_where_it_can(distributions):
    policy = myopic(distributions).fit([11, 14], sold_out=[True, False])
    assert policy.posterior.distributions == tuple(distributions)
    assert copy.deepcopy(policy).posterior.distributions == tuple(distributions)
    assert policy.prior.weights == pytest.approx(1 / len(distributions))
    pickled = pickle.loads(pickle.dumps(policy)).posterior
    assert [one.dist.name for one in pickled.distributions] == [
        one.dist.name for one in distributions
    ]
    tabulated = restored(policy).posterior
    assert [one.mean() for one in tabulated.distributions] == pytest.approx(
        [one.mean() for one in distributions]
    )
    for belief in (pickled, tabulated, pickle.loads(pickle.dumps(tabulated))):
        assert belief.weights.tolist() == policy.posterior.weights.tolist()
        assert nv.BayesMyopic(COSTS, prior=belief).order() == policy.order()
    empty = nv.BaseStock(COSTS, level=0)
    regrets = [nv.simulate(empty, one, horizon=1, replications=30) for one in (pickled, tabulated)]
    assert regrets[0].final_regret == pytest.approx(regrets[1].final_regret, rel=1e-5)


@pytest.mark.skipif(not hasattr(stats, "make_distribution"), reason="needs SciPy 1.15")
def test_the_newer_random_variables_are_candidates():
    newer = [stats.Normal(mu=20, sigma=4), 5 * stats.make_distribution(stats.gamma)(a=3)]
    older = [stats.norm(20, 4), stats.gamma(3, scale=5)]
    demand = older[0].rvs(10, random_state=3)
    policy = pickle.loads(pickle.dumps(myopic(newer)))
    assert policy.run(demand) == pytest.approx(myopic(older).run(demand), rel=1e-9)


def test_the_simulator_draws_one_candidate_for_each_replication():
    prior = nv.FinitePrior([nv.Pmf([0, 1]), nv.Pmf([0, 0, 0, 1])], [1, 3])
    result = nv.simulate(nv.BayesMyopic(COSTS, prior=prior), prior, horizon=9, replications=4000)
    # It orders 3, and is two units over just once if demand is 1.
    assert set(result.final_regret) == {0, 2}
    assert result.regret[-1] == pytest.approx(0.5, abs=4 * result.regret_se[-1])


@pytest.mark.parametrize(
    ("distributions", "weights", "error", "message"),
    [
        ([], None, ValueError, "distributions.*none"),
        (stats.poisson(3), None, TypeError, "distributions must be a list"),
        (DISCRETE[:1] * 10_001, None, ValueError, "10,000"),
        ([stats.poisson(3), 4], None, TypeError, r"distributions\[1\].*4"),
        ([stats.poisson], None, TypeError, "parameters"),
        ([stats.poisson(-1)], None, ValueError, "valid parameters"),
        ([stats.poisson([1, 2])], None, ValueError, "one distribution"),
        ([stats.pareto(0.5)], None, ValueError, "finite mean"),
        ([stats.norm(0, 1)], None, ValueError, "negative"),
        ([stats.poisson(3, loc=0.5)], None, ValueError, "whole values"),
        ([stats.poisson(3), stats.expon()], None, ValueError, "all discrete or all continuous"),
        (DISCRETE, [1, 2], ValueError, "weights.*4.*2"),
        (DISCRETE, [1, -1, 1, 1], ValueError, r"weights\[1\].*-1"),
        (DISCRETE, [1, 1, math.nan, 1], ValueError, r"weights\[2\].*nan"),
        (DISCRETE, [0, 0, 0, 0], ValueError, "weights.*zero"),
    ],
)
def test_bad_priors_are_refused(distributions, weights, error, message):
    with pytest.raises(error, match=message):
        nv.FinitePrior(distributions, weights)


def test_a_distribution_that_curves_cannot_follow_is_refused():
    class Pairs(stats.rv_discrete):
        def _pmf(self, k):
            return np.where(k % 2, 0, 1 / 1001)

    with pytest.raises(ValueError, match="too irregular"):
        nv.FinitePrior([Pairs(a=0, b=2000)])


def test_only_the_myopic_policy_takes_a_finite_prior():
    prior = nv.FinitePrior([nv.Pmf([1])])
    with pytest.raises(TypeError, match="GammaWeibull"):
        nv.BayesOptimal(COSTS, prior=prior, horizon=5)
    with pytest.raises(TypeError, match="GammaWeibull"):
        nv.bayes_values(prior, COSTS)
