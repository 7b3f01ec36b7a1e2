"""The order rule, for a known demand."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import nvcore as nv
from helpers.inventories import terms
from helpers.ordering import GAMMA, GEOMETRIC, POISSON, mean_cost, play
from nvcore import _core

COSTS = nv.Costs(holding=1, stockout=9)
FRESH = nv.Costs(holding=0.1, stockout=10, waste=10)
TWICE_A_WEEK = [1, 0, 0, 1, 0, 0, 0]


@pytest.mark.parametrize(
    ("inventory", "demand", "costs", "lot", "allowed"),
    [
        (nv.Inventory(3), POISSON, COSTS, 1, 0.01),
        (nv.Inventory(4), GEOMETRIC, nv.Costs(1, 4), 1, 0.01),
        (nv.Inventory(2, 3), GAMMA, FRESH, 1, 0.02),
        (nv.Inventory(1, 3, "newest"), GAMMA, FRESH, 1, 0.04),
        (nv.Inventory(2, 4), stats.poisson(0.4), nv.Costs(0.05, 5, 1), 1, 0.03),
        (nv.Inventory(2, order_days=TWICE_A_WEEK), POISSON, COSTS, 1, 0.01),
        (nv.Inventory(1, 5, order_days=TWICE_A_WEEK), GAMMA, FRESH, 1, 0.03),
        (nv.Inventory(1, 2, order_days=TWICE_A_WEEK), GAMMA, FRESH, 1, 0.01),
        (nv.Inventory(2), POISSON, COSTS, 12, 0.02),
        (nv.Inventory(1, 3), GAMMA, nv.Costs(0.2, 5, 2), 12, 0.02),
        (nv.Inventory(2), stats.poisson(0.3), nv.Costs(0.1, 3), 12, 0.03),
        (nv.Inventory(2, min_order=15), POISSON, COSTS, 1, 0.02),
        (nv.Inventory(1, 3, min_order=9), GAMMA, nv.Costs(0.2, 5, 2), 1, 0.07),
        (nv.Inventory(2, backlog=True, order_days=TWICE_A_WEEK), POISSON, COSTS, 4, 0.01),
        (nv.Inventory(1, 2, backlog=True), GAMMA, nv.Costs(1, 4, 4), 1, 0.03),
        (nv.Inventory(1, 3), GAMMA, nv.Costs.from_prices(5, 2), 1, 0.04),
    ],
    ids=lambda value: repr(value) if isinstance(value, nv.Inventory | int) else "",
)
def test_it_is_near_the_optimum(inventory, demand, costs, lot, allowed):
    best = nv.solve(inventory, demand, costs, lot=lot).policy
    rule = nv.Lookahead(costs, demand=demand, lot=lot)
    gap = (
        mean_cost(rule, demand, inventory, 12_000) / mean_cost(best, demand, inventory, 12_000) - 1
    )
    assert gap < allowed


def test_it_beats_the_best_capped_base_stock_at_a_long_lead_time():
    result = nv.simulate(
        nv.Lookahead(nv.Costs(1, 4), demand=POISSON), POISSON, 20_000, 2, inventory=nv.Inventory(10)
    )
    assert result.cost[-1] / 20_000 < 5.274


@pytest.mark.parametrize("demand", [POISSON, stats.gamma(3)])
def test_one_period_of_life_is_the_newsvendors_problem(demand):
    policy = nv.Lookahead(nv.Costs(1, 9, waste=2), demand=demand)
    level = pytest.approx(demand.ppf(0.75), rel=1e-5)
    assert policy.order() == level
    assert policy.order(nv.Inventory(3, 1, on_order=[9, 0, 2])) == level
    assert policy.order(nv.Inventory(on_hand=1)) + 1 == pytest.approx(demand.ppf(0.9), rel=0.02)


def test_with_a_backlog_it_is_the_best_base_stock():
    policy = nv.Lookahead(COSTS, demand=stats.norm(100, 10))
    inventory = nv.Inventory(3, backlog=True, on_hand=-30, on_order=[80, 120, 95])
    level = stats.norm(400, 20).ppf(0.9)
    assert policy.order(inventory) + inventory.position == pytest.approx(level, abs=2)


@pytest.mark.parametrize("size", [7, 0.125, 3e12])
def test_certain_demand_is_met_exactly(size):
    policy = nv.Lookahead(COSTS, demand=stats.rv_discrete(values=([0], [1]))(loc=size))
    _, periods = play(policy, nv.Inventory(2, 5, order_days=TWICE_A_WEEK), [size] * 30)
    assert periods.lost[2:].max() == 0
    assert periods.stock[[4, 8, 11]].tolist() == [size] * 3


@pytest.mark.parametrize("scale", [1e-9, 1e9, 1e80])
def test_the_unit_does_not_matter(scale):
    def order(unit):
        policy = nv.Lookahead(FRESH, demand=stats.gamma(4, scale=unit))
        return policy.order(nv.Inventory(2, 3, on_hand=5 * unit, on_order=[4 * unit] * 2)) / unit

    assert order(scale) == pytest.approx(order(1), rel=1e-6)


def test_a_season_is_ordered_for_the_day_of_arrival():
    week = [nv.Pmf([0] * units + [1]) for units in (1, 2, 3, 4, 5, 6, 0)]
    orders, _ = play(nv.Lookahead(COSTS, demand=week), nv.Inventory(2), [1, 2, 3, 4, 5, 6, 0] * 2)
    assert orders.tolist() == [3, 4, 5, 6, 0, 1, 2] * 2


@pytest.mark.parametrize("life", [None, 20])
def test_it_stocks_less_before_closed_days(life):
    def order(week):
        return nv.Lookahead(COSTS, demand=week).order(nv.Inventory(1, life))

    # What is left is held for four nights, which makes the critical ratio 9 / 13.
    busy, closed = stats.poisson(100), nv.Pmf([1])
    assert order([closed, busy, closed, closed, closed, busy, busy]) < order(busy) - 4


def test_a_life_that_is_never_reached_changes_nothing():
    policy = nv.Lookahead(FRESH, demand=POISSON)
    stock = {"lead_time": 2, "on_hand": 7, "on_order": [5, 5]}
    keeps = policy.order(nv.Inventory(**stock))
    assert policy.order(nv.Inventory(**stock, shelf_life=10_000)) == pytest.approx(keeps, abs=1)
    about_to_expire = nv.Inventory(2, 10_000, on_hand=[70], on_order=[5, 5])
    assert policy.order(about_to_expire) == policy.order(about_to_expire.replace(on_hand=[700])) > 0


@settings(max_examples=30, deadline=None)
@given(terms(), st.sampled_from([1, 4, 0.5]))
def test_orders_keep_to_any_terms(arguments, lot):
    # step refuses an order on the wrong day or under the minimum.
    demand = np.random.default_rng(0).poisson(5, 15)
    orders, _ = play(
        nv.Lookahead(FRESH, demand=POISSON, lot=lot), nv.Inventory(**arguments), demand
    )
    assert np.all(orders % lot == 0)
    assert orders.any()


def test_every_vector_target_gives_the_same_orders(vector_target):
    demand = np.random.default_rng(0).gamma(4, size=40)
    season = [stats.gamma(4), stats.gamma(9), stats.gamma(1)]

    def orders():
        policy = nv.Lookahead(FRESH, demand=season)
        inventories = [nv.Inventory(2), nv.Inventory(1, 3), nv.Inventory(2, 6, "newest", True)]
        return [play(policy, inventory, demand)[0].tolist() for inventory in inventories]

    found = orders()
    _core.set_vector_target("portable")
    assert found == orders()


def test_a_batch_orders_as_its_policies_do():
    inventories = [nv.Inventory(2, on_hand=6), nv.Inventory(1, 3, on_order=[2])]
    policies = [nv.Lookahead(COSTS, demand=POISSON), nv.solve(inventories[1], GAMMA, FRESH).policy]
    expected = [policy.order(each) for policy, each in zip(policies, inventories, strict=True)]
    assert nv.Batch(policies).order(inventories).tolist() == expected


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"demand": 5}, TypeError, "demand must be a SciPy distribution"),
        ({"demand": []}, ValueError, "distributions in demand"),
        ({"demand": POISSON, "lot": 0}, ValueError, "lot"),
    ],
)
def test_refusals(arguments, error, message):
    with pytest.raises(error, match=message):
        nv.Lookahead(COSTS, **arguments)
