"""The order rule on Adaptive's forecast."""

import numpy as np
import pytest
from scipy import stats

import nvcore as nv
from helpers.ordering import mean_cost, play
from nvcore._policies.order_plans import order_savings, plan_order
from reference import inventory as reference

COSTS = nv.Costs(holding=1, stockout=9, waste=2)
WEEK = np.array([20, 22, 19, 21, 30, 41, 12])
TWICE_A_WEEK = [1, 0, 0, 1, 0, 0, 0]


def weekly_demand(weeks, seed=0):
    return np.random.default_rng(seed).poisson(np.tile(WEEK, weeks))


def fitted(costs=COSTS, **options):
    return nv.Adaptive(costs, season=7, **options).fit(weekly_demand(60))


@pytest.mark.parametrize(
    "inventory",
    [
        nv.Inventory(4),
        nv.Inventory(2, 3),
        nv.Inventory(1, 3, "newest"),
        nv.Inventory(3, backlog=True),
    ],
    ids=repr,
)
def test_it_learns_to_order_nearly_as_well_as_knowing_demand(inventory):
    demand = stats.poisson(10)
    known = mean_cost(nv.Lookahead(COSTS, demand=demand), demand, inventory)
    assert mean_cost(nv.Adaptive(COSTS, initial=12), demand, inventory) < 1.07 * known


@pytest.mark.parametrize("stockout", [0.5, 9])
def test_it_finds_demand_far_above_its_first_order(stockout):
    demand = np.random.default_rng(0).poisson(500, 150)
    _, periods = play(nv.Adaptive(nv.Costs(1, stockout)), nv.Inventory(3), demand)
    assert periods.sales[-50:].sum() > 0.9 * demand[-50:].sum()


@pytest.mark.parametrize("life", [1, 3])
def test_an_empty_shelf_is_stocked_now_and_then_to_see_demand_return(life):
    demand = np.concatenate([np.full(30, 5), np.zeros(600), np.full(200, 5)])
    orders, periods = play(nv.Adaptive(COSTS, initial=5), nv.Inventory(2, life), demand)
    assert 0 < orders[330:630].sum() < 100
    assert periods.lost[-50:].sum() < 25


def test_one_period_of_life_gets_the_level_of_the_day_of_arrival():
    policy = fitted()
    assert policy.order(nv.Inventory(shelf_life=1)) == policy.planned_level()
    assert policy.order(nv.Inventory(5, 1)) == policy.planned_level(ahead=5)


def test_the_order_is_whole_packs_but_leftovers_still_top_up_to_the_level():
    policy = fitted(nv.Costs(1, 9), lot=6)
    assert policy.order(nv.Inventory(on_hand=5)) % 6 == 0
    assert policy.order(5) % 6 == 1
    assert policy.run([3], leftovers="carry", on_hand=5)[0] % 6 == 0


@pytest.mark.parametrize("level", [0.8, 0.95])
@pytest.mark.parametrize(
    "inventory",
    [nv.Inventory(3), nv.Inventory(1, 3), nv.Inventory(2, order_days=TWICE_A_WEEK)],
    ids=repr,
)
def test_a_service_level_is_the_share_of_periods_without_a_shortage(inventory, level):
    policy = fitted(nv.Costs.from_service_level(level))
    _, periods = play(policy, inventory, weekly_demand(300, seed=1))
    assert np.mean(periods.lost == 0) == pytest.approx(level, abs=0.03)


def test_a_plan_says_what_the_reference_inventory_does_with_the_forecast():
    terms = {"lead_time": 2, "shelf_life": 3, "order_days": TWICE_A_WEEK, "on_order": [30, 25]}
    policy = fitted()
    before = policy.to_json()
    plan = plan_order(policy, nv.Inventory(**terms), quantity=65)
    assert policy.to_json() == before
    assert (plan.order, plan.arrives, plan.lasts) == (65, 2, 3)

    shares = np.random.default_rng(0).random((5, 4000))
    demands = np.transpose([policy.quantile(row, ahead=t) for t, row in enumerate(shares)])
    periods = []
    for demand in demands:
        inventory = reference.Inventory(**terms)
        periods.append([inventory.step(65 * (t == 0), each) for t, each in enumerate(demand)][2:])
    _, _, lost, _, expired = np.transpose(periods)
    assert plan.demand == pytest.approx(demands[:, 2:].sum(axis=1).mean(), rel=0.02)
    assert plan.shortage == pytest.approx(lost.sum(axis=0).mean(), abs=0.5)
    assert plan.waste == pytest.approx(expired.sum(axis=0).mean(), abs=0.6)
    assert plan.sell_out == pytest.approx(lost.any(axis=0).mean(), abs=0.06)
    assert plan.service == pytest.approx(np.mean(lost == 0), abs=0.03)


def test_closed_periods_have_no_demand():
    policy, inventory = fitted(), nv.Inventory(1, order_days=[1, 0])
    plan = plan_order(policy, inventory, closed=[0, 1, 0])
    assert plan.demand == pytest.approx(WEEK[2], rel=0.1)
    assert 0 < plan.order < plan_order(policy, inventory).order == policy.order(inventory)
    assert plan_order(policy, inventory, closed=[0, 1, 1]).order == 0


def test_savings_start_at_the_stockout_cost_and_peak_at_the_order():
    policy, inventory = fitted(lot=4), nv.Inventory(2, 4, order_days=TWICE_A_WEEK)
    quantities = np.arange(0, 140, 4)
    savings = order_savings(policy, inventory, quantities)
    assert savings[:2] == pytest.approx([0, 4 * COSTS.stockout], rel=0.02)
    assert quantities[savings.argmax()] == policy.order(inventory)
    with pytest.raises(ValueError, match="ascending"):
        order_savings(policy, inventory, [8, 4])


def test_a_policy_saved_after_ordering_continues_the_same():
    policy, inventory = fitted(), nv.Inventory(2, 3, on_hand=20)
    order = policy.order(inventory)
    twin = nv.from_json(policy.to_json())
    assert twin.order(inventory) == order
    demand = weekly_demand(5, seed=1)
    assert play(twin, inventory, demand)[0].tolist() == play(policy, inventory, demand)[0].tolist()
