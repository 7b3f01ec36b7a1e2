"""Every way of replaying demand through an Inventory gives what a user's own loop would."""

import copy
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import nvcore as nv
from helpers.inventories import UNITS, terms
from nvcore._policies.replay import replay
from nvcore.gym import NewsvendorEnv
from reference import inventory as reference

COSTS = nv.Costs(holding=0.5, stockout=3, waste=2)
DEMAND = st.lists(UNITS, min_size=1, max_size=30)


def own_loop(policy, inventory, demand):
    """Return a row per period: the order, the fields of Period, and the backlog."""
    policy, inventory, rows = copy.deepcopy(policy), copy.copy(inventory), []
    for wanted in demand:
        order = policy.order(inventory)
        period = inventory.step(order, wanted)
        policy.observe(period.sales, period.lost, stock=period.stock)
        rows.append([order, *period, max(-inventory.on_hand, 0)])
    return np.array(rows)


class Forwarding:
    costs = COSTS

    def __init__(self, policy):
        self.policy = policy

    def order(self, inventory):
        return self.policy.order(inventory)

    def observe(self, sales, lost=None, stock=None):
        self.policy.observe(sales, lost, stock=stock)


@settings(max_examples=60)
@given(terms(), DEMAND, st.booleans())
def test_all_replays_agree(arguments, demand, capped):
    policy = nv.CappedBaseStock(COSTS, level=20, cap=7) if capped else nv.BaseStock(COSTS, level=20)
    inventory = nv.Inventory(**arguments)
    order, stock, _, lost, left, expired, backlog = own_loop(policy, inventory, demand).T
    cost = 0.5 * left + 3 * (backlog if arguments["backlog"] else lost) + 2 * expired

    assert policy.run(demand, inventory=inventory).tolist() == stock.tolist()
    for each in (policy, Forwarding(policy)):
        assert replay(each, inventory, np.array(demand)).order.tolist() == order.tolist()
        result = nv.simulate(each, demand, replications=2, inventory=inventory)
        assert result.cost.tolist() == cost.cumsum().tolist()
        assert result.ordered.tolist() == order.cumsum().tolist()
        assert result.expired.tolist() == expired.cumsum().tolist()
        assert (result.lost_sales + result.backorders).tolist() == lost.cumsum().tolist()
        rates = COSTS if arguments["shelf_life"] == 1 else nv.Costs(0.5, 3)
        assert result.regret[-1] == pytest.approx(cost.sum() - nv.best_fixed(demand, rates)[1])
    assert inventory == nv.Inventory(**arguments)


@settings(max_examples=40)
@given(terms(), DEMAND)
def test_the_environment_orders_up_to_its_action(arguments, demand):
    env = NewsvendorEnv(COSTS, demand, max_order=20, inventory=nv.Inventory(**arguments))
    plain = reference.Inventory(**arguments)
    assert env.reset(seed=0)[0] in env.observation_space
    for wanted in demand:
        observation, reward, *_ = env.step(20)
        stock, sales, lost, left, expired = plain.step(plain.order_up_to(20), wanted)
        cost = 0.5 * left + 3 * (plain.owed if plain.waits else lost) + 2 * expired
        assert observation in env.observation_space
        assert (*observation[1:3], reward) == (stock, sales, 3 * wanted - cost)


@pytest.mark.parametrize(
    ("leftovers", "arguments"),
    [("perish", {"shelf_life": 1}), ("carry", {}), ("backlog", {"backlog": True})],
)
def test_leftovers_are_three_inventories(case, leftovers, arguments):
    policy, demand = case.build(1), case.demand(40)
    named = nv.simulate(policy, demand, replications=8, leftovers=leftovers)
    built = nv.simulate(policy, demand, replications=8, inventory=nv.Inventory(**arguments))
    # Stock that keeps is ordered in whole packs, but `leftovers` promises to top up to the level.
    in_packs = leftovers != "perish" and getattr(policy, "lot", None) not in (None, 1)
    assert named.to_frame().equals(built.to_frame()) != in_packs


def test_every_policy_runs_under_a_shelf_life_as_in_a_users_loop(case):
    policy, demand = case.build(1), case.demand(60)
    inventory = nv.Inventory(shelf_life=2, order_days=[1, 1, 0], min_order=2)
    if isinstance(policy, nv.SolvedPolicy):
        policy = nv.solve(inventory, stats.binom(30, 0.5), COSTS).policy
    expected = own_loop(policy, inventory, demand.tolist())[:, 1]
    assert policy.run(demand, inventory=inventory) == pytest.approx(expected, rel=1e-9)


def test_a_state_saved_below_the_level_carries_on(case):
    policy, inventory = case.build(1), nv.Inventory(order_days=[0, 1], on_hand=1)
    if isinstance(policy, nv.SolvedPolicy):
        policy = nv.solve(inventory, stats.binom(30, 0.5), COSTS).policy
    policy.order(inventory)
    twin = pickle.loads(pickle.dumps(policy))
    for each in (policy, twin):
        each.observe(0, 0)
    assert twin.to_json() == policy.to_json()


def test_the_papers_policies_refuse_a_lead_time():
    policy, inventory = nv.KaplanMeier(COSTS, initial=5), nv.Inventory(lead_time=1)
    for call in (
        lambda: policy.order(inventory),
        lambda: policy.run([1], inventory=inventory),
        lambda: nv.simulate(policy, [1], inventory=inventory),
        lambda: nv.Batch([policy]).order([inventory]),
    ):
        with pytest.raises(ValueError, match=r"lead time \(1\): use Adaptive"):
            call()


def test_a_policy_for_one_period_counts_waste_as_overage(case):
    saved = case.build(1)

    def with_costs(costs):
        if isinstance(saved, nv.SolvedPolicy):
            return nv.solve(nv.Inventory(shelf_life=1), stats.binom(30, 0.5), costs).policy
        known = {"demand": stats.binom(30, 0.5)} if isinstance(saved, nv.Lookahead) else {}
        return type(saved)(costs, **saved._arguments() | known)

    plain, wasteful = with_costs(nv.Costs(2, 3)), with_costs(nv.Costs(0.5, 3, 1.5))
    assert plain.run(case.demand(60)).tolist() == wasteful.run(case.demand(60)).tolist()


def test_with_prices_a_unit_is_paid_for_once():
    policy = nv.BaseStock(nv.Costs.from_prices(5, 2, salvage=0.5), level=4)
    result = nv.simulate(policy, [0, 0, 0], replications=1, inventory=nv.Inventory(shelf_life=3))
    assert result.cost.tolist() == [0, 0, 4 * 1.5]


def test_stock_ages_and_arrives_while_the_shop_is_closed():
    policy, inventory = nv.BaseStock(COSTS, level=9), nv.Inventory(1, 2, on_hand=6, on_order=[3])
    played = replay(policy, inventory, np.array([1.0, 1.0]), gaps=np.array([0.0, 3.0]))
    # Nothing is ordered until the eve of opening, and the eight units left expire unseen.
    assert played.stock.tolist() == [9, 9]
    assert played.order.tolist() == [0, 9]
    assert played.expired.tolist() == [0, 8]
    assert policy.periods == 5


def test_a_python_policy_that_takes_on_hand_gets_a_number():
    class UpToTen:
        def order(self, on_hand=0):
            return 10 - on_hand

        def observe(self, sales):
            pass

    inventory = nv.Inventory(shelf_life=2, order_days=[1, 0])
    ours, theirs = (
        nv.simulate(policy, stats.poisson(4), 50, 3, inventory=inventory, costs=COSTS)
        for policy in (nv.BaseStock(COSTS, level=10), UpToTen())
    )
    assert ours.cost.tolist() == theirs.cost.tolist()


def test_a_batch_steps_many_inventories():
    policies = [
        nv.BaseStock(COSTS, level=20),
        nv.CappedBaseStock(COSTS, level=20, cap=6),
        nv.EmpiricalQuantile(COSTS, initial=4),
        nv.UpAndDown(COSTS, max_order=12, seed=1),
        nv.Adaptive(COSTS),
    ]
    inventories = [nv.Inventory(lead, 3, order_days=[1, 1, 0]) for lead in (2, 1, 0, 0, 0)]
    demand = np.random.default_rng(0).poisson(5, (40, len(policies)))
    rows = [own_loop(*each) for each in zip(policies, inventories, demand.T, strict=True)]
    batch = nv.Batch(policies)
    for wanted, expected in zip(demand, np.moveaxis(rows, 0, -1), strict=True):
        assert batch.order(inventories).tolist() == expected[0].tolist()
        batch = copy.deepcopy(batch)
        assert np.array_equal(batch.step(inventories, wanted), expected[1:6])


def test_a_batch_refuses_a_period_whole():
    batch, inventories = nv.Batch([nv.BaseStock(COSTS, level=5)] * 2), [nv.Inventory(1)] * 2
    with pytest.raises(ValueError, match="give each item its own"):
        batch.step(inventories, [1, 1])
    inventories = [nv.Inventory(1), nv.Inventory(1)]
    with pytest.raises(ValueError, match=r"demand\[1\]"):
        batch.step(inventories, [1, -1])
    assert inventories == [nv.Inventory(1)] * 2
    assert batch[0].periods == 0


def long_run_cost(policy, demand, inventory):
    result = nv.simulate(policy, demand, 41_000, 2, inventory=inventory, checkpoints=[1000])
    return np.diff(result.cost)[0] / 40_000


def test_base_stocks_reach_their_published_costs():
    # Zipkin, "Old and New Methods for Lost-Sales Inventory Systems", Table 3.
    costs, demand, inventory = nv.Costs(1, 4), stats.poisson(5), nv.Inventory(lead_time=3)
    plain = [nv.BaseStock(costs, level=level) for level in range(19, 23)]
    capped = [nv.CappedBaseStock(costs, level=level, cap=5) for level in range(20, 24)]
    for policies, best in ((plain, 4.98), (capped, 4.629)):
        found = min(long_run_cost(policy, demand, inventory) for policy in policies)
        assert found == pytest.approx(best, rel=0.012)


@pytest.mark.parametrize(("issue", "best"), [("oldest", 2.727), ("newest", 3.402)])
def test_base_stock_reaches_its_known_cost_under_a_shelf_life(issue, best):
    demand = nv.Pmf(np.diff(stats.gamma(4).cdf([0, *np.arange(25) + 0.5, np.inf])))
    policies = [nv.BaseStock(nv.Costs(1, 2, 9), level=level) for level in range(5, 9)]
    found = min(long_run_cost(policy, demand, nv.Inventory(1, 3, issue)) for policy in policies)
    assert found == pytest.approx(best, rel=0.012)
