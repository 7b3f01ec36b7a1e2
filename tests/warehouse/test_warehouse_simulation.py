from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import nvcore as nv
from helpers.warehouse import PULL, PUSH, SHOPS, demand_for
from reference import warehouse as reference

LEVELS = range(5)
DISTRIBUTIONS = [stats.poisson(3), nv.Pmf([0.1, 0.2, 0.3, 0.4]), stats.binom(6, 0.5)]


def build(chain=PUSH, **options):
    return nv.WarehouseExpWeights(chain, levels=LEVELS, **options)


@pytest.mark.parametrize("chain", [PUSH, PULL], ids=["push", "pull"])
def test_regret_on_an_array_is_against_the_best_allocation_so_far(chain):
    demand = demand_for(chain, 200)
    result = nv.simulate(build(chain), demand, replications=1, seed=3, checkpoints=[1, 70])
    stock = build(chain, seed=3).run(demand)
    paid = np.cumsum([reference.cost(chain, *period) for period in zip(stock, demand, strict=True)])
    best = [
        min(reference.total_costs(chain, LEVELS, demand[:t].tolist()).values())
        for t in result.periods
    ]
    at = result.periods - 1
    assert_allclose(result.cost, paid[at])
    assert_allclose(result.regret, paid[at] - best)
    assert_array_equal(result.ordered, stock.sum(axis=1).cumsum()[at])
    assert_array_equal(result.lost_sales, np.maximum(demand - stock, 0).sum(axis=1).cumsum()[at])


def test_regret_on_distributions_is_in_expected_costs():
    # With gamma 1 the allocations do not depend on demand, so run() repeats them.
    early, late = [0.5, 0.5, 0, 0, 0], [0, 0, 0.25, 0.25, 0.5]
    shifting = nv.Piecewise([(30, nv.Pmf(early)), (70, nv.Pmf(late))])
    demands = [shifting, nv.Pmf(late), np.full(100, 2)]
    result = nv.simulate(build(gamma=1), demands, replications=1, seed=3)

    def expected(allocation, first):
        return sum(
            p * q * reference.cost(PUSH, allocation, [a, b, 2])
            for a, p in enumerate(first)
            for b, q in enumerate(late)
        )

    stock = build(gamma=1, seed=3).run(np.zeros((100, 3)))
    paid = sum(expected(row, early if t < 30 else late) for t, row in enumerate(stock))
    allocations = reference.allocations(PUSH, LEVELS)
    best = min(30 * expected(each, early) + 70 * expected(each, late) for each in allocations)
    assert result.regret[-1] == pytest.approx(paid - best)


def test_regret_grows_more_slowly_than_the_horizon():
    def regret(horizon):
        return nv.simulate(build(horizon=horizon), DISTRIBUTIONS, horizon, 4).regret[-1]

    short, long = regret(10_000), regret(160_000)
    assert 0 < long < short * 16**0.7


def test_retailers_with_one_distribution_get_demand_of_their_own():
    # Next to nothing is stocked, so the cost is the total demand.
    chain = nv.Warehouse([nv.Retailer(nv.Costs(1, 1))] * 100, supply=1)
    result = nv.simulate(build(chain), [nv.Pmf([0.5, 0.5])] * 100, 1, 400)
    assert result.cost_se[-1] * 400**0.5 == pytest.approx(5, rel=0.15)  # 50 if they shared it


def test_every_form_of_recorded_demand_means_the_same():
    paths = np.stack([demand_for(PUSH, 40, seed=seed) for seed in range(3)])
    first = nv.simulate(build(), paths[0], replications=3).final_regret
    for form in (pd.DataFrame(paths[0]), paths[0].T.tolist(), tuple(paths[0].T)):
        assert_array_equal(nv.simulate(build(), form, replications=3).final_regret, first)
    last = nv.simulate(build(), paths[2], replications=3).final_regret
    for form in (paths, [paths[..., k] for k in range(3)]):
        assert_array_equal(nv.simulate(build(), form).final_regret[[0, 2]], [first[0], last[2]])


def test_threads_and_executors_change_nothing_and_neither_does_the_template():
    policy = build(seed=1)
    policy.order()
    before = policy.to_json()
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        alone, *others = (
            nv.simulate(policy, DISTRIBUTIONS, 100, 7, **options)
            for options in ({"threads": 1}, {"threads": 3}, {"executor": pool})
        )
    for other in others:
        assert_array_equal(other.final_regret, alone.final_regret)
        assert_array_equal(other.regret, alone.regret)
    assert len(set(alone.final_regret)) == 7
    assert policy.to_json() == before


def test_compare_runs_each_on_the_same_paths():
    policies = {"theorem": build(horizon=3000), "faster": build(horizon=3000, eta=0.003)}
    results = nv.compare(policies, DISTRIBUTIONS, 3000, 4)
    alone = nv.simulate(policies["faster"], DISTRIBUTIONS, 3000, 4)
    assert_array_equal(results["faster"].regret, alone.regret)
    assert alone.regret[-1] < results["theorem"].regret[-1]


def test_a_long_simulation_can_be_interrupted():
    def interrupt(share):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        nv.simulate(build(), DISTRIBUTIONS, 10**12, 2, progress=interrupt)


@pytest.mark.parametrize(
    ("demand", "options", "message"),
    [
        (DISTRIBUTIONS, {"leftovers": "carry"}, 'leftovers must be "perish".*got "carry"'),
        (DISTRIBUTIONS, {"leftovers": "backlog"}, 'leftovers must be "perish".*got "backlog"'),
        (DISTRIBUTIONS[:2], {}, r"demand must have one entry per retailer \(3\), got 2"),
        (DISTRIBUTIONS[0], {}, "one demand per retailer"),
        (np.ones((3, 9)), {}, "demand must have a column per retailer"),
        ([[1, 2], [1, 2], [1]], {}, "same number of periods"),
        ([np.ones((2, 4)), np.ones((3, 4)), np.ones(4)], {}, "same number of rows"),
        ([*DISTRIBUTIONS[:2], "many"], {}, r"demand\[2\]"),
        ([stats.gamma(3)] * 3, {}, "demand must be whole"),
        (np.ones((9, 3)), {"horizon": 10}, "horizon"),
    ],
)
def test_bad_demand_is_refused_by_name(demand, options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        nv.simulate(build(), demand, **options)


def test_what_a_simulation_could_not_honour_is_refused():
    class Capped(nv.WarehouseExpWeights):
        def order(self):
            return np.minimum(super().order(), 1)

    with pytest.raises(TypeError, match="overrides order"):
        nv.simulate(Capped(nv.Warehouse(SHOPS, 5), levels=LEVELS), DISTRIBUTIONS)
    with pytest.raises(TypeError, match="single item"):
        nv.simulate_many(build(), DISTRIBUTIONS)
