import json
import pickle

import numpy as np
import pytest
from scipy import stats

import nvcore as nv
from helpers.ordering import GAMMA, GEOMETRIC, POISSON, play
from nvcore import _core
from reference.saved_state import sealed
from reference.value_iteration import least_cost

COSTS = nv.Costs(holding=1, stockout=9, waste=3)
SMALL = [0.3, 0.45, 0.25]


# Zipkin, "Old and New Methods for Lost-Sales Inventory Systems", to two more digits.
@pytest.mark.parametrize(
    ("demand", "stockout", "optima"),
    [
        (POISSON, 4, [4.0407, 4.3953, 4.5987, 4.7285]),
        (POISSON, 39, [7.8359, 9.1064, 10.0385, 10.7944]),
        (GEOMETRIC, 4, [9.8175, 10.2402, 10.4667, 10.6065]),
        (GEOMETRIC, 39, [23.8657, 26.2138, 27.9635]),
    ],
)
def test_lost_sales_with_a_lead_time(demand, stockout, optima):
    for lead_time, optimum in enumerate(optima, 1):
        best = nv.solve(nv.Inventory(lead_time), demand, nv.Costs(1, stockout))
        assert round(best.cost, 4) == optimum


@pytest.mark.parametrize(
    ("lead_time", "life", "issue", "costs", "optimum"),
    [
        (1, 2, "oldest", (1, 2, 9), 2.95408),
        (1, 4, "newest", (1, 2, 9), 2.97609),
        (2, 3, "oldest", (1, 2, 9), 2.73234),
        (1, 4, "oldest", (0.1, 10, 10), 1.52938),
        (2, 2, "newest", (0.1, 10, 10), 11.29895),
        (2, 3, "newest", (0.1, 10, 10), 9.35917),
    ],
)
def test_shelf_life(lead_time, life, issue, costs, optimum):
    best = nv.solve(nv.Inventory(lead_time, life, issue), GAMMA, nv.Costs(*costs))
    assert round(best.cost, 5) == optimum


@pytest.mark.parametrize("lead_time", [0, 3, 30])
def test_a_backlog_costs_what_the_best_base_stock_does(lead_time):
    total = stats.poisson(5 * (lead_time + 1))
    level, demand = total.ppf(0.9), np.arange(400)
    optimum = total.pmf(demand) @ np.maximum(level - demand, 9 * (demand - level))
    inventory = nv.Inventory(lead_time, backlog=True)
    best = nv.solve(inventory, POISSON, COSTS)
    assert best.cost == pytest.approx(optimum, rel=1e-6)
    assert best.policy.order(inventory) == level


TERMS = [
    ({"shelf_life": 1}, 1),
    ({"shelf_life": 3, "issue": "newest"}, 1),
    ({"lead_time": 2, "order_days": [1, 0, 0]}, 1),
    ({"lead_time": 3, "order_days": [0, 1, 1]}, 2),
    ({"lead_time": 1, "min_order": 4}, 1),
    ({"lead_time": 2, "min_order": 3}, 2),
    ({"min_order": 3, "order_days": [0, 1]}, 1),
    ({"lead_time": 2, "shelf_life": 3, "order_days": [1, 0, 1, 0, 0]}, 1),
    ({"lead_time": 1, "shelf_life": 3, "issue": "newest", "min_order": 3}, 2),
    ({"lead_time": 1, "shelf_life": 2, "order_days": [1, 0, 0]}, 1),
    ({"lead_time": 1, "backlog": True, "order_days": [1, 0]}, 3),
    ({"backlog": True, "min_order": 5}, 1),
    ({"backlog": True, "shelf_life": 2}, 1),
    ({"lead_time": 1, "backlog": True, "shelf_life": 2, "issue": "newest"}, 2),
]


@pytest.mark.parametrize(("terms", "lot"), TERMS, ids=str)
def test_the_cost_is_the_references_and_the_policy_attains_it(terms, lot):
    inventory = nv.Inventory(**terms)
    best = nv.solve(inventory, nv.Pmf(SMALL), COSTS, lot=lot)
    expected = least_cost(terms, SMALL, COSTS, lot=lot, most_order=9, most_position=12)
    assert best.cost == pytest.approx(expected, rel=1e-6)
    result = nv.simulate(best.policy, nv.Pmf(SMALL), 3000, 16, inventory=inventory)
    assert result.cost[-1] / 3000 == pytest.approx(
        best.cost, abs=4 * result.cost_se[-1] / 3000 + 0.01
    )


def test_bounds_widen_when_the_optimum_reaches_them():
    # A rare large demand, which only a stock far above one period's quantile can meet.
    chances, costs = [0.96, 0, 0, 0, 0, 0, 0.04], nv.Costs(0.1, 2)
    terms = {"lead_time": 2, "order_days": [1, 0, 0, 0, 0, 0]}
    expected = least_cost(terms, chances, costs, lot=1, most_order=12, most_position=12)
    assert nv.solve(nv.Inventory(**terms), nv.Pmf(chances), costs).cost == pytest.approx(expected)


def test_certain_demand():
    assert nv.solve(nv.Inventory(2, 3), nv.Pmf([1]), COSTS).cost == 0
    assert nv.solve(nv.Inventory(2), nv.Pmf([0, 0, 1]), COSTS).cost == pytest.approx(0, abs=1e-9)
    # A pack of 6 leaves 4, 2 and 0.
    assert nv.solve(nv.Inventory(1), nv.Pmf([0, 0, 1]), COSTS, lot=6).cost == pytest.approx(2)


def test_listed_values_and_prices():
    listed = stats.rv_discrete(values=([2, 5], [0.5, 0.5]))
    inventory = nv.Inventory(1, 2)
    priced = nv.solve(inventory, listed, nv.Costs.from_prices(price=5, cost=2))
    stated = nv.solve(inventory, nv.Pmf([0, 0, 0.5, 0, 0, 0.5]), nv.Costs(0, 3, waste=2))
    assert priced.cost == stated.cost > 0


def test_neither_threads_nor_vectors_change_the_result(vector_target):
    inventory, costs = nv.Inventory(2, 3), nv.Costs(0.1, 10, 10)
    found = nv.solve(inventory, GAMMA, costs, threads=3)
    _core.set_vector_target("portable")
    alone = nv.solve(inventory, GAMMA, costs, threads=1)
    assert (found.cost, found.policy.to_json()) == (alone.cost, alone.policy.to_json())


def test_a_saved_solution_orders_the_same():
    inventory = nv.Inventory(2, 3, order_days=[1, 0, 1])
    best = nv.solve(inventory, GAMMA, COSTS)
    demand = np.random.default_rng(0).poisson(4, 100)
    twins = [nv.from_json(best.policy.to_json()), pickle.loads(pickle.dumps(best)).policy]
    expected = play(best.policy, inventory, demand)[0].tolist()
    assert [play(twin, inventory, demand)[0].tolist() for twin in twins] == [expected] * 2


@pytest.mark.parametrize("packs", ["", "1 2", "1  2", "x", "70000"])
def test_an_edited_table_is_refused(packs):
    saved = json.loads(nv.solve(nv.Inventory(1), POISSON, COSTS).policy.to_json())
    saved["config"]["table"]["packs"] = packs
    with pytest.raises(ValueError, match="packs"):
        nv.from_json(sealed(saved))


def test_stock_beyond_the_table_orders_nothing():
    for terms in nv.Inventory(2), nv.Inventory(2, 3):
        policy = nv.solve(terms, POISSON, COSTS).policy
        assert policy.order(terms) > 0
        assert policy.order(terms.replace(on_hand=1e6)) == 0
        assert policy.order(terms.replace(on_order=[0, 0, 50.5])) == 0


def test_the_policy_refuses_other_terms():
    policy = nv.solve(nv.Inventory(2), POISSON, COSTS).policy
    with pytest.raises(ValueError, match="solved for other terms"):
        policy.order(nv.Inventory(3))
    with pytest.raises(ValueError, match="has no single level"):
        policy.order(4)
    with pytest.raises(TypeError, match="solve"):
        nv.SolvedPolicy()


@pytest.mark.parametrize(
    ("inventory", "demand", "message"),
    [
        (nv.Inventory(12), POISSON, r"has [\d,]{13,} states"),
        (nv.Inventory(10_000, 10_000), POISSON, r"more than 1e\+308 states"),
        (nv.Inventory(1), stats.poisson(1e6), r"has [\d,]+ states"),
        (nv.Inventory(1, min_order=1e300), POISSON, "states"),
        (nv.Inventory(1), stats.gamma(4), "whole units"),
    ],
)
def test_refusals(inventory, demand, message):
    with pytest.raises(ValueError, match=message):
        nv.solve(inventory, demand, COSTS)


def test_progress_rises_to_one_and_can_cancel():
    shares = []
    nv.solve(nv.Inventory(4), POISSON, COSTS, progress=shares.append)
    assert shares == sorted(shares)
    assert 0 <= shares[0] < shares[-1] == 1

    def interrupt(share):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        nv.solve(nv.Inventory(2, 5), GAMMA, nv.Costs(0.1, 10, 10), progress=interrupt)
