"""Over every policy: a user's subclass or wrapper is what runs, and learns what really happened."""

import copy
import dataclasses
import pickle
import threading
from functools import partial
from types import SimpleNamespace
from unittest import mock

import numpy as np
import pandas as pd
import pytest

import cases
import nvcore as nv
from cases import COSTS, all_cases, step, subclassed, visible
from nvcore._support.overrides import overridden

# These checks turn on the kind of policy and not on its settings, so one case of each will do.
ONE_OF_EACH = {type(case.build(0)): case for case in all_cases()}
each_kind = pytest.mark.parametrize("case", ONE_OF_EACH.values(), ids=lambda case: case.name)


class PassesOrderOn:
    def order(self, on_hand=0):
        return super().order(on_hand)


class PassesSalesOn:
    def observe(self, sales):
        super().observe(sales)


class PassesAllOn(PassesOrderOn):
    def observe(self, sales, lost=None, *, stock=None):
        super().observe(sales, lost, stock=stock)


def assert_same_result(found, expected):
    for field in dataclasses.fields(expected):
        np.testing.assert_equal(getattr(found, field.name), getattr(expected, field.name))


@pytest.mark.parametrize("mix_in", [PassesOrderOn, PassesSalesOn, PassesAllOn])
def test_a_subclass_that_changes_nothing_learns_as_its_parent_does(case, mix_in):
    demand = np.round(case.demand(60), 1) * (np.arange(60) % 7 > 1)
    terms = [{"leftovers": each} for each in ("perish", "carry", "backlog")]
    terms.append({"inventory": nv.Inventory(shelf_life=2, order_days=[1, 1, 0])})
    for given in terms[1:2] if case.name == "solved" else terms:
        parent, child = case.build(1), subclassed(case.build(1), mix_in)
        assert child.run(demand, **given).tolist() == parent.run(demand, **given).tolist()
        assert child.to_json() == parent.to_json()


def test_a_subclass_that_changes_nothing_simulates_as_its_parent_does(case):
    options = {"demand": case.demand(40), "replications": 2, "leftovers": "backlog"}
    if case.name == "solved":
        options["leftovers"] = "carry"
    child = subclassed(case.build(1), PassesOrderOn)
    assert_same_result(nv.simulate(child, **options), nv.simulate(case.build(1), **options))


@pytest.mark.parametrize("rounded", [np.floor, np.ceil])
def test_a_subclass_that_rounds_its_orders_learns_from_the_real_stock(case, rounded):
    class Cases:
        def order(self, on_hand=0):
            return int(rounded(super().order(on_hand) / 6)) * 6

    demand, told, stocks = case.demand(50), case.build(1), []
    for wanted in demand.tolist():
        stocks.append(stock := int(rounded(told.order() / 6)) * 6)
        told.observe(min(wanted, stock), max(wanted - stock, 0), stock=stock)
    child = subclassed(case.build(1), Cases)
    assert child.run(demand).tolist() == stocks
    assert child.to_json() == told.to_json()


def test_a_subclass_may_change_the_figures_on_purpose():
    class Halves(nv.EmpiricalQuantile):
        def observe(self, sales, lost):
            super().observe(sales // 2)

    policy = Halves(COSTS, initial=20)
    assert policy.run([12, 12]).tolist() == [20, 6]


def test_an_order_that_cannot_see_the_stock_is_refused():
    class Blind(nv.BaseStock):
        def order(self):
            return super().order()

    with pytest.raises(TypeError, match="must take the inventory"):
        Blind(COSTS, level=5).run([1, 1], inventory=nv.Inventory())


@each_kind
def test_every_way_to_simulate_calls_a_subclass_s_reseed(case):
    seeds = []

    class Reseeds:
        def reseed(self, seed):
            seeds.append(seed)

    policy = subclassed(case.build(1), Reseeds)
    nv.simulate(policy, case.demand(2), replications=3)
    nv.simulate_many(policy, [[0] * 15 + [1]] * 2, horizon=1, replications=2, seed=1)
    assert len(set(seeds)) == len(seeds) == 7


@each_kind
def test_a_backtest_calls_a_subclass_s_fit_and_skip(case):
    calls = set()

    class Notes:
        def fit(self, *arguments, **options):
            calls.add("fit")
            return super().fit(*arguments, **options)

        def skip(self):
            calls.add("skip")
            super().skip()

    table = pd.DataFrame({"date": pd.bdate_range("2024-01-01", periods=20), "demand": 15})
    policy = subclassed(case.build(1), Notes)
    nv.backtest(table, policy.costs, {"mine": policy})
    assert calls == {"fit", "skip"}


class Stores:
    def __init__(self, policy):
        self.policy, self.order, self.observe = policy, policy.order, policy.observe


class Forwards:
    def __init__(self, policy):
        self.calls = {"order": (policy.order,), "observe": [partial(policy.observe)]}

    def order(self):
        return self.calls["order"][0]()

    def observe(self, *seen, **more):
        self.calls["observe"][0](*seen, **more)


def closes_over(policy):
    return SimpleNamespace(
        order=lambda: policy.order(), observe=lambda *seen: policy.observe(*seen)
    )


@pytest.mark.parametrize("wrap", [Stores, Forwards, closes_over])
@each_kind
def test_each_replication_of_a_wrapper_steps_a_policy_of_its_own(case, wrap):
    inner, demand = case.build(1), case.demand(20)
    before, wrapper = inner.to_json(), wrap(inner)
    wrapper.costs, wrapper.feedback = inner.costs, inner.feedback
    result = nv.simulate(wrapper, demand, replications=3)
    assert inner.to_json() == before
    surplus = np.array(step(inner, demand)) - demand
    cost = np.maximum(inner.costs.holding * surplus, -inner.costs.stockout * surplus).sum()
    assert result.final_regret == pytest.approx([cost - nv.best_fixed(demand, inner.costs)[1]] * 3)


@each_kind
def test_a_wrapper_that_takes_the_stock_is_told_it(case):
    seen = []
    wrapper = SimpleNamespace(
        costs=COSTS,
        feedback=case.build(1).feedback,
        order=lambda: 12,
        observe=lambda *figures, **more: seen.append((*figures, more)),
    )
    nv.simulate(wrapper, [13], replications=1)
    assert seen == [(12, 1, {"stock": 12}) if visible(wrapper) else (12, {"stock": 12})]


class HoldsALock:
    def __getstate__(self):
        return {name: value for name, value in vars(self).items() if name != "lock"}


class RenewsItsLock:
    def __getstate__(self):
        return [self.note]

    def __setstate__(self, state):
        self.note, self.lock = state[0], threading.Lock()


def check_own_pickling(original, mix_in):
    child = subclassed(original, mix_in)
    child.note, child.lock = "kept", threading.Lock()
    # Pickle finds a class by its name.
    with mock.patch.dict(vars(cases), {type(child).__name__: type(child)}):
        twins = [pickle.loads(pickle.dumps(child)), copy.deepcopy(child)]
    for twin in twins:
        assert (type(twin), twin.to_json(), twin.note) == (type(child), child.to_json(), "kept")
        assert hasattr(twin, "lock") == (mix_in is RenewsItsLock)


@pytest.mark.parametrize("mix_in", [HoldsALock, RenewsItsLock])
@each_kind
def test_pickles_and_copies_use_a_subclass_s_getstate(case, mix_in):
    policy = case.build(1)
    policy.run(case.demand(5))
    check_own_pickling(policy, mix_in)


def chain_policy():
    chain = nv.Warehouse([nv.Retailer(COSTS)] * 2, supply=6)
    return nv.WarehouseExpWeights(chain, levels=range(5), seed=1)


@pytest.mark.parametrize("mix_in", [HoldsALock, RenewsItsLock])
def test_the_other_saved_classes_use_it_too(mix_in):
    check_own_pickling(chain_policy(), mix_in)
    check_own_pickling(nv.Inventory(lead_time=1, on_hand=3), mix_in)


def test_a_warehouse_runs_a_subclass_s_methods():
    class PassesOn:
        def observe(self, sales):
            self.seen = sales
            super().observe(sales)

    class SendsOneEach:
        def order(self):
            return np.array([1, 1])

    demand, child = [[3, 2]] * 20, subclassed(chain_policy(), PassesOn)
    stock = child.run(demand)
    assert stock.tolist() == chain_policy().run(demand).tolist()
    assert child.seen.tolist() == np.minimum(stock[-1], demand[-1]).tolist()
    with pytest.warns(UserWarning, match="teaches nothing"):
        assert subclassed(chain_policy(), SendsOneEach).run(demand).tolist() == [[1, 1]] * 20


def test_an_override_is_seen_wherever_it_is_made():
    names = ("order", "observe", "skip", "fit", "reseed", "__getstate__")
    policy = subclassed(nv.Adaptive(COSTS), type("Nothing", (), {}))
    assert overridden(policy, *names) == []
    policy.order = nv.Adaptive(COSTS).order
    with mock.patch.object(nv.Adaptive, "fit", autospec=True):
        assert overridden(policy, *names) == ["order", "fit"]
    with pytest.raises(TypeError, match="overrides order"):
        nv.Batch([policy])
