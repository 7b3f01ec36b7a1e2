"""What every single-item policy must do."""

import copy
import math
import pickle

import numpy as np
import pytest

import nvcore as nv
from cases import all_cases, step, visible
from nvcore._model.inventory import opening_inventory
from nvcore._policies.replay import replay


def test_every_policy_has_a_row():
    classes = [getattr(nv, name) for name in nv.__all__]
    policies = {kind for kind in classes if isinstance(kind, type) and issubclass(kind, nv.Policy)}
    assert {type(case.build(0)) for case in all_cases()} == policies - {nv.Policy}


def test_the_seed_decides_the_orders(case):
    demand = case.demand(300)
    first, again, other = (case.build(seed).run(demand).tolist() for seed in (1, 1, 2))
    assert first == again
    assert (first != other) == case.random


def test_run_equals_stepping(case):
    demand = case.demand(300)
    ran, stepped = case.build(1), case.build(1)
    assert ran.run(demand).tolist() == step(stepped, demand)
    assert ran.to_json() == stepped.to_json()
    assert ran.periods == 300


def test_run_equals_stepping_when_stock_carries_over(case):
    demand = case.demand(300) * (np.arange(300) % 5 > 1)
    stock = case.build(1).run(demand, leftovers="carry")
    assert stock == pytest.approx(step(case.build(1), demand, carry=True), rel=1e-12)
    assert np.all(stock[1:] >= (stock - demand)[:-1])


def test_a_backlog_shows_all_demand(case):
    demand = case.demand(200)
    low, high = case.build(1), case.build(1)
    stock = low.run(demand, leftovers="backlog")
    assert np.all(stock[1:] >= (stock - demand)[:-1])
    if low.feedback == "demand":
        assert stock.tolist() == high.run(demand, leftovers="carry").tolist()


def test_hidden_demand_changes_no_order(case):
    demand = case.demand(300)
    policy = case.build(1)
    stock = policy.run(demand)
    hidden = demand >= stock + visible(policy)
    assert case.build(1).run(demand + 40 * hidden).tolist() == stock.tolist()


def test_the_level_holds_until_the_period_ends(case):
    policy = case.build(1).fit(case.demand(20))
    level = policy.order()
    assert policy.order() == level
    if isinstance(policy, nv.CappedBaseStock):
        assert (level, policy.order(on_hand=3), policy.order(on_hand=17)) == (14, 13, 0)
    else:
        assert policy.order(on_hand=3) == pytest.approx(max(level - 3, 0))
        assert policy.order(on_hand=math.ceil(level) + 1) == 0
    assert policy.run(case.demand(1))[0] == level


def test_whole_unit_policies_return_int_and_take_any_whole_number(case):
    policy = case.build(1)
    if not case.whole:
        policy.observe(2.5, stock=30.5)
        assert policy.periods == 1
        return
    assert type(policy.order()) is int
    for sales in (3, 3.0, np.int32(3), np.float32(3), np.array(3)):
        policy.observe(sales, stock=30)
    with pytest.raises(ValueError, match=r"sales must be a whole number, got 3\.5"):
        policy.observe(3.5, stock=30)
    assert policy.run([1, 2]).dtype == np.int64


REFUSALS = [
    (lambda p: p.order(-1), ValueError, "on_hand"),
    (lambda p: p.order(math.nan), ValueError, "on_hand"),
    (lambda p: p.order("1"), TypeError, "on_hand"),
    (lambda p: p.observe(math.nan), ValueError, "sales.*nan"),
    (lambda p: p.observe(math.inf), ValueError, "sales.*inf"),
    (lambda p: p.observe(-1), ValueError, "sales.*-1"),
    (lambda p: p.observe(None), TypeError, "sales"),
    (lambda p: p.observe(10**400), ValueError, "sales"),
    (lambda p: p.observe(6, stock=5), ValueError, "sales.*stock.*6"),
    (lambda p: p.observe(4, 1, stock=5), ValueError, "lost"),
    (lambda p: p.observe(5, -1, stock=5), ValueError, "lost"),
    (lambda p: p.observe(5, 0, stock=math.inf), ValueError, "stock"),
    (lambda p: p.run([3, 4, math.nan]), ValueError, r"demand\[2\]"),
    (lambda p: p.run([[3, 4]]), ValueError, "demand"),
    (lambda p: p.run(["3"]), TypeError, "demand"),
    (lambda p: p.run([3], leftovers="keep"), ValueError, "leftovers"),
    (lambda p: p.fit([3, -4]), ValueError, r"sales\[1\]"),
    (lambda p: p.fit([3, 9], stock=[5, 5]), ValueError, r"sales\[1\]"),
    (lambda p: p.fit([3, 4], stock=[5]), ValueError, "stock"),
    (lambda p: p.fit([3, 4], sold_out=[0, 2]), ValueError, r"sold_out\[1\]"),
    (lambda p: p.fit([3, 4], stock=9, sold_out=[0, 1]), ValueError, r"sold_out\[1\]"),
    (lambda p: p.reset(seed=-1), ValueError, "seed"),
]


def test_a_refused_call_changes_nothing(case):
    policy = case.build(1)
    policy.run(case.demand(30))
    policy.order()
    before = policy.to_json()
    for call, error, message in REFUSALS:
        with pytest.raises(error, match=message):
            call(policy)
        assert policy.to_json() == before


def test_observe_needs_to_know_the_stock(case):
    with pytest.raises(ValueError, match="stock"):
        case.build(1).observe(0, 0)


def test_a_sell_out_needs_the_lost_sales_that_the_feedback_promises(case):
    policy = case.build(1)
    if policy.feedback == "sales":
        policy.observe(5, stock=5)
        assert policy.periods == 1
    else:
        with pytest.raises(ValueError, match="lost"):
            policy.observe(5, stock=5)


def test_skipping_moves_time_on(case):
    policy = case.build(1)
    policy.order()
    policy.skip()
    assert policy.periods == 1
    with pytest.raises(ValueError, match="stock"):
        policy.observe(0, 0)


def test_reset_starts_again(case):
    demand = case.demand(100)
    policy = case.build(1)
    first = policy.run(demand).tolist()
    policy.reset()
    assert policy.run(demand).tolist() == first
    policy.reset(seed=2)
    assert policy.run(demand).tolist() == case.build(2).run(demand).tolist()


@pytest.mark.parametrize("spike", [0, 7, 10**12])
def test_zeros_and_one_spike_give_valid_orders(case, spike):
    stock = case.build(1).run([0] * 150 + [spike] + [0] * 150)
    assert np.all(np.isfinite(stock) & (stock >= 0))


@pytest.mark.parametrize("holding_a_level", [False, True])
def test_a_saved_policy_continues_with_the_same_orders(case, holding_a_level):
    policy = case.build(1)
    policy.run(case.demand(70))
    if holding_a_level:
        policy.order()
    twins = [
        nv.from_json(policy.to_json()),
        pickle.loads(pickle.dumps(policy)),
        copy.deepcopy(policy),
        copy.copy(policy),
    ]
    later = case.demand(200, seed=1)
    expected = step(policy, later)
    for twin in twins:
        assert type(twin) is type(policy)
        assert step(twin, later) == expected
        assert twin.to_json() == policy.to_json()


def test_repr_shows_the_configuration(case):
    policy = case.build(1)
    assert repr(policy).startswith(f"{type(policy).__name__}({policy.costs!r}")
    assert f"feedback={policy.feedback!r}" in repr(policy)


@pytest.mark.parametrize("leftovers", ["perish", "carry", "backlog"])
def test_the_simulator_plays_as_run_does(case, leftovers):
    demand = case.demand(600) * (np.arange(600) % 7 > 1)
    template = case.build(1).fit(case.demand(10))
    before = template.to_json()
    result = nv.simulate(template, demand, replications=11, seed=5, leftovers=leftovers)
    assert template.to_json() == before
    best = nv.best_fixed(demand, template.costs)[1]
    for replication in (0, 5, 10):
        policy = copy.deepcopy(template)
        policy._reseed(5, replication)
        played = replay(copy.deepcopy(policy), opening_inventory(None, leftovers), demand * 1.0)
        surplus = policy.run(demand, leftovers=leftovers) - demand - played.overdue
        cost = np.maximum(policy.costs.holding * surplus, -policy.costs.stockout * surplus).sum()
        assert result.final_regret[replication] == pytest.approx(cost - best)
