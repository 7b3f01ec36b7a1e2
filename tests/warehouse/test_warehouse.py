"""The policy and the best allocation, against enumeration."""

from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats
from scipy.special import softmax

import nvcore as nv
from helpers.warehouse import PULL, PUSH, SHOPS, demand_for, with_losses
from nvcore import _core
from reference import warehouse as reference

CHAINS = {
    "push": (PUSH, range(5)),
    "pull": (PULL, range(5)),
    "ample": (nv.Warehouse(SHOPS, supply=1000, holding=0.2), range(4)),
    "gaps": (nv.Warehouse(SHOPS, supply=9, holding=3), [0, 2, 5, 7]),
    "packs": (nv.Warehouse(SHOPS, supply=11, fixed_cost=1, mode="pull"), [0, 3, 6]),
    "alone": (nv.Warehouse(SHOPS[:1], supply=4), range(5)),
}


def step_together(policy, enumerated, demand):
    for wanted in demand:
        stock = policy.order()
        assert stock.sum() <= policy.warehouse.supply
        policy.observe(np.minimum(stock, wanted))
        enumerated.observe(stock, np.minimum(stock, wanted))


@pytest.mark.parametrize("rates", [{"horizon": 400}, {"eta": 0.002, "gamma": 0.1}], ids=str)
@pytest.mark.parametrize("name", CHAINS)
def test_marginals_equal_enumeration_after_hundreds_of_updates(name, rates):
    chain, levels = CHAINS[name]
    policy = nv.WarehouseExpWeights(chain, levels=levels, seed=1, **rates)
    enumerated = reference.Enumerated(chain, levels, **rates)
    assert (policy.eta, policy.gamma) == pytest.approx((enumerated.eta, enumerated.gamma))
    start = policy.marginals()
    assert_allclose(start, enumerated.marginals(), rtol=1e-13)
    step_together(policy, enumerated, demand_for(chain, 400))
    # The estimator magnifies last bits, and those of NumPy's exp depend on the processor.
    assert_allclose(policy.marginals(), enumerated.marginals(), rtol=1e-9)
    assert np.abs(policy.marginals() - start).max() > 0.02


def test_without_a_horizon_it_retunes_at_powers_of_two():
    policy = nv.WarehouseExpWeights(PULL, levels=range(5), seed=1)
    enumerated = reference.Enumerated(PULL, range(5), 16)
    for periods, horizon in [(16, 32), (16, 64), (32, 128), (5, 128)]:
        step_together(policy, enumerated, demand_for(PULL, periods))
        tuned = reference.Enumerated(PULL, range(5), horizon)
        enumerated.eta, enumerated.gamma = tuned.eta, tuned.gamma
        assert_allclose(policy.marginals(), enumerated.marginals(), rtol=1e-10)


def assert_draws_follow(policy, allocations, chances, draws=20_000):
    counts = Counter()
    for _ in range(draws):
        counts[tuple(policy.order().tolist())] += 1
        policy.skip()
    seen = np.array([counts[tuple(each)] for each in allocations.tolist()])
    assert seen.sum() == draws
    assert not seen[chances < 1e-12].any()
    common = chances * draws >= 5
    assert common.sum() >= 5
    assert seen[~common].sum() <= stats.poisson(draws * chances[~common].sum()).isf(1e-4)
    expected = chances[common] * seen[common].sum() / chances[common].sum()
    assert stats.chisquare(seen[common], expected).pvalue > 1e-3


@pytest.mark.parametrize("name", ["push", "pull", "gaps"])
def test_draws_follow_the_enumerated_distribution(name):
    chain, levels = CHAINS[name]
    policy = nv.WarehouseExpWeights(chain, levels=levels, eta=0.002, gamma=0.2, seed=2)
    enumerated = reference.Enumerated(chain, levels, eta=0.002, gamma=0.2)
    step_together(policy, enumerated, demand_for(chain, 150))
    assert_draws_follow(policy, enumerated.allocations, enumerated.probabilities())


def test_draws_follow_it_when_every_feasible_weight_would_underflow():
    # Every unit is worth e^3000 to whoever gets it, so only the small differences matter.
    losses = np.random.default_rng(3).integers(0, 3, (3, 7)) - 3000 * np.arange(7)
    policy = nv.WarehouseExpWeights(PUSH, levels=range(7), eta=1, gamma=0, seed=2)
    allocations = reference.allocations(PUSH, range(7))
    chances = softmax(-losses[np.arange(3), allocations].sum(axis=1))
    assert_draws_follow(with_losses(policy, losses), allocations, chances)


@st.composite
def steep_chains(draw):
    count = draw(st.integers(1, 4))
    levels = [0, *sorted(draw(st.sets(st.integers(1, 45), min_size=1, max_size=4)))]
    supply = draw(st.integers(levels[-1], count * levels[-1] + 1))
    scale = draw(st.sampled_from([1, 70, 200, 350, 720, 10**4, 10**9]))
    generator = np.random.default_rng(draw(st.integers(0, 2**32)))
    # Few distinct slopes and bumps, so that allocations often tie but for the small last term.
    shape = (count, len(levels))
    losses = generator.integers(0, 3, shape) - generator.integers(0, 2) * np.array(levels)
    opening = scale * draw(st.integers(0, 3))
    chain = nv.Warehouse(SHOPS[:1] * count, supply, fixed_cost=opening, mode="pull")
    return chain, levels, scale * losses + generator.integers(0, 4, shape), scale


@settings(max_examples=300)
@given(steep_chains())
def test_marginals_stay_exact_under_any_weights(example):
    chain, levels, losses, scale = example
    policy = with_losses(nv.WarehouseExpWeights(chain, levels=levels, eta=1, gamma=0), losses)
    enumerated = reference.Enumerated(chain, levels, eta=1, gamma=0)
    chosen = np.searchsorted(levels, enumerated.allocations)
    enumerated.losses = losses[np.arange(len(losses)), chosen].sum(axis=1)
    enumerated.losses += int(chain.fixed_cost) * enumerated.allocations.any(axis=1)
    # A weight is only as accurate as its logarithm, which has 16 digits.
    assert_allclose(policy.marginals(), enumerated.marginals(), 1e-12 + 1e-13 * scale, 1e-50)
    drawn = (enumerated.allocations == policy.order()).all(axis=1)
    assert enumerated.probabilities()[drawn].sum() > 1e-12


@pytest.mark.parametrize("slope", [0, 1, 3, 40, 5000])
def test_a_large_chain_far_short_of_supply(slope, vector_target):
    levels = [*range(12), 15, 19, 30]
    losses = np.random.default_rng(slope).integers(0, 6, (12, 15)) - slope * np.array(levels)
    chain = nv.Warehouse(SHOPS * 4, supply=101)
    policy = with_losses(nv.WarehouseExpWeights(chain, levels=levels, eta=1, gamma=0), losses)
    expected = reference.marginals_from_logs(-1.0 * losses, levels, 101)
    assert_allclose(policy.marginals(), expected, rtol=1e-8, atol=1e-50)


def test_a_thousand_retailers_share_one_unit():
    chain = nv.Warehouse(SHOPS[:1] * 1000, supply=1)
    policy = nv.WarehouseExpWeights(chain, levels=[0, 1], gamma=0)
    assert_allclose(policy.marginals()[:, 1], 1 / 1001, rtol=1e-12)


@pytest.mark.parametrize("gamma", [0, 1e-3, 1])
@pytest.mark.parametrize("eta", [1e-3, 1, 1e6, 1e200])
def test_it_never_exceeds_the_supply(eta, gamma):
    chain = nv.Warehouse(SHOPS * 5, supply=40, holding=1)
    policy = nv.WarehouseExpWeights(chain, levels=[0, 1, 7, 20], eta=eta, gamma=gamma, seed=4)
    stock = policy.run(demand_for(chain, 500, top=40))
    assert stock.sum(axis=1).max() <= 40
    assert set(stock.ravel()) <= {0, 1, 7, 20}
    assert_allclose(policy.marginals().sum(axis=1), 1)
    assert (policy.marginals() @ policy.levels).sum() <= 40 + 1e-9
    assert nv.from_json(policy.to_json()).to_json() == policy.to_json()


@pytest.mark.parametrize("eta", [1e-3, 1])
def test_every_vector_target_gives_the_same_bits(eta, vector_target):
    def final_state():
        chain = nv.Warehouse(SHOPS * 4, supply=70)
        policy = nv.WarehouseExpWeights(chain, levels=range(21), eta=eta, seed=5)
        policy.run(demand_for(chain, 100, top=30))
        return policy.to_json()

    here = final_state()
    _core.set_vector_target("portable")
    assert final_state() == here


def test_levels_above_the_supply_change_nothing():
    few, many = (nv.WarehouseExpWeights(PUSH, levels=range(n), seed=1) for n in (8, 100))
    assert_array_equal(few.run(demand_for(PUSH, 50)), many.run(demand_for(PUSH, 50)))
    assert_array_equal(many.marginals(), np.pad(few.marginals(), [(0, 0), (0, 92)]))


def test_large_packs_cost_no_more_than_units():
    pack = 10**12
    chain = nv.Warehouse([nv.Retailer(shop.costs) for shop in SHOPS], supply=7 * pack + 5)
    allocation, cost = nv.best_allocation(chain, [[3 * pack] * 3], range(0, 5 * pack, pack))
    assert (allocation.tolist(), cost) == ([pack, 3 * pack, 3 * pack], 4 * pack)


@pytest.mark.parametrize("top", [1, 3.5, 12])
@pytest.mark.parametrize("name", CHAINS)
def test_best_allocation_equals_the_brute_force_optimum(name, top):
    chain, levels = CHAINS[name]
    demand = demand_for(chain, 25, top=4) * top / 4
    costs = reference.total_costs(chain, levels, demand.tolist())
    allocation, cost = nv.best_allocation(chain, demand, levels)
    assert cost == pytest.approx(min(costs.values()), rel=1e-12)
    assert cost == pytest.approx(costs[tuple(allocation)], rel=1e-12)
    assert cost == pytest.approx(chain.cost(allocation, demand).sum(), rel=1e-12)


def test_costs_by_hand():
    # The retailers pay 1.5 + 1, then 4 * 2, then 0.25 + 3 * 3.
    assert PUSH.cost([3, 0, 1], [2, 2, 4]) == pytest.approx(19.75 + 2 + 0.2 * 3)
    assert PULL.cost([[3, 0, 1], [0, 0, 0]], [2, 2, 4]).tolist() == [19.75 + 6, 4 + 8 + 12]


def test_a_pulling_warehouse_sends_nothing_when_its_fixed_cost_is_too_high():
    assert nv.best_allocation(PULL, [[0, 1, 0]], range(5))[0].tolist() == [0, 0, 0]
    assert nv.best_allocation(PULL, [[0, 2, 0]], range(5))[0].tolist() == [0, 2, 0]
