"""A batch against the same policies stepped one by one."""

import copy
import math
import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nvcore as nv
from cases import COSTS, all_cases


def states(policies):
    return [policy.to_json() for policy in policies]


def step_both(batch, policies, periods, seed=0):
    """Play the same random periods on both, using each optional argument now and then."""
    rng, size = np.random.default_rng(seed), len(policies)
    real = np.array([not policy._takes_whole_units() for policy in policies])

    def quantities(most):
        return rng.integers(0, most, size) + real * rng.random(size) * rng.integers(0, 2, size)

    for _ in range(periods):
        mask = rng.random(size) < 0.8 if rng.random() < 0.4 else None
        chosen = np.arange(size) if mask is None else np.flatnonzero(mask)

        def hidden(values, mask=mask):
            return values if mask is None else np.where(mask, values, np.nan)

        if rng.random() < 0.1:
            batch.skip(mask)
            for i in chosen:
                policies[i].skip()
            continue
        stock, orders = np.zeros(size), rng.choice([0, 1, 1, 1, 1, 2])
        for _ in range(orders):
            carried = rng.random() < 0.5
            on_hand = quantities(20) * carried
            expected = np.zeros(size)
            expected[chosen] = [policies[i].order(on_hand[i]) for i in chosen]
            ordered = batch.order(hidden(on_hand) if carried else None, mask=mask)
            assert ordered.tolist() == expected.tolist()
            stock = on_hand + expected
        stated = orders == 0 or rng.random() < 0.2
        if stated:
            stock = quantities(30)
        demand = quantities(30)
        sales = np.minimum(stock, demand)
        lost = demand - sales
        batch.observe(
            hidden(sales), hidden(lost), stock=hidden(stock) if stated else None, mask=mask
        )
        for i, policy in enumerate(policies):
            if i in chosen:
                policy.observe(sales[i], lost[i], stock=stock[i] if stated else None)
            else:
                policy.skip()
    assert states(batch) == states(policies)


def test_it_equals_stepping_one_by_one(case):
    policies = [case.build(seed) for seed in range(11)]
    step_both(nv.Batch(policies), policies, 60)


def mixed(copies=1):
    policies = [case.build(seed) for seed in range(copies) for case in all_cases()]
    return [policies[i] for i in np.random.default_rng(0).permutation(len(policies))]


def test_kinds_can_be_mixed(vector_target):
    policies = mixed(2)
    step_both(nv.Batch(policies), policies, 60)


@pytest.mark.parametrize("size", [1, 8, 67])
def test_each_item_keeps_its_own_settings(vector_target, size):
    rng = np.random.default_rng(size)

    def settings_of(item):
        return {
            "costs": nv.Costs(*rng.uniform(0.1, 9, 2)),
            "max_order": rng.integers(5, 60),
            "feedback": ["stockout", 2, "demand"][item % 3],
            "seed": item,
        }

    policies = [
        *(nv.UpAndDown(**settings_of(i)) for i in range(size)),
        *(nv.StochasticGradient(**settings_of(i), step=1 + i) for i in range(size)),
        *(nv.StochasticGradient(**settings_of(i), integer=False) for i in range(size)),
    ]
    step_both(nv.Batch(policies), policies, 80)


@pytest.mark.parametrize("service_level", [0.01, 0.5, 0.9])
def test_quantiles_follow_demand_of_any_size(service_level):
    costs, rng = nv.Costs.from_service_level(service_level), np.random.default_rng(0)
    sizes = np.array([1, 2, 33, 900, 1030, 1100, 10**6, 10**14])
    policies = [nv.EmpiricalQuantile(costs, initial=size) for size in sizes]
    for _ in range(3):  # a new batch takes over what the last one learned
        batch = nv.Batch(policies)
        for demand in rng.integers(0, sizes, (70, len(sizes))):
            stock = batch.order()
            assert stock.tolist() == [policy.order() for policy in policies]
            sales = np.minimum(stock, demand)
            batch.observe(sales, demand - sales)
            for policy, sold, wanted in zip(policies, sales, demand, strict=True):
                policy.observe(sold, wanted - sold)
        assert states(batch) == states(policies)


def test_it_takes_over_and_hands_back_in_the_middle_of_a_period():
    policies = mixed()
    for policy in policies:
        policy.run([14, 20, 9])
    stock = np.array([17 + policy.order(17) for policy in policies])
    batch = nv.Batch(policies)
    assert states(batch) == states(policies)
    batch.observe(stock, 1)
    for policy, sales in zip(policies, stock, strict=True):
        policy.observe(sales, 1)
    assert batch.order(12).tolist() == [policy.order(12) for policy in policies]
    assert states(batch) == states(policies)


@pytest.mark.parametrize(
    "duplicate", [copy.copy, copy.deepcopy, lambda batch: pickle.loads(pickle.dumps(batch))]
)
def test_a_saved_batch_continues_with_the_same_orders(duplicate):
    policies = mixed()
    batch = nv.Batch(policies)
    step_both(batch, policies, 10)
    assert batch.order().tolist() == [policy.order() for policy in policies]
    batch.shop = "north"
    twin, before = duplicate(batch), states(batch)
    assert twin.shop == "north"
    step_both(twin, policies, 10, seed=1)
    assert states(batch) == before


def test_it_holds_copies_and_hands_out_copies():
    policy = nv.EmpiricalQuantile(COSTS, initial=5)
    batch = nv.Batch([policy, policy])
    batch.observe([3, 4], stock=9)
    batch[0].fit([50] * 9)
    assert batch.order().tolist() == [3, 4]
    assert policy.periods == 0


def test_it_is_a_sequence():
    batch = nv.Batch(nv.BaseStock(COSTS, level=level) for level in range(5))
    assert (len(batch), batch[1].level, batch[np.int8(-1)].level) == (5, 1, 4)
    assert batch[::-2].order().tolist() == [4, 2, 0]
    assert repr(batch) == "Batch(5 BaseStock)"
    with pytest.raises(IndexError, match="index 5"):
        batch[5]
    with pytest.raises(TypeError):
        batch[1.0]


def test_an_empty_batch_does_nothing():
    batch = pickle.loads(pickle.dumps(nv.Batch([])))
    batch.observe([])
    batch.skip()
    assert batch.order().shape == (0,)


def test_orders_are_int64_where_one_policy_would_return_int():
    whole, fixed = nv.UpAndDown(COSTS, max_order=9), nv.BaseStock(COSTS, level=4)
    real = nv.StochasticGradient(COSTS, max_order=9, integer=False)
    assert nv.Batch([whole, fixed]).order([1, 1]).dtype == np.int64
    assert nv.Batch([whole, fixed]).order([1, 1.5]).tolist() == [0, 2.5]
    assert nv.Batch([whole, real]).order().dtype == np.float64


def unaligned(values):
    return np.frombuffer(b"\0" + np.array(values, float).tobytes(), offset=1)


@pytest.mark.parametrize(
    "convert",
    [
        *(lambda v, kind=kind: np.array(v, kind) for kind in [*"bBhHiIlLqQefdgO", ">i8", ">f8"]),
        lambda values: np.repeat(values, 3)[::3],
        lambda values: np.array(values[::-1], float)[::-1],
        lambda values: np.column_stack([values, values])[:, 1],
        unaligned,
        tuple,
        pd.Series,
        lambda values: pd.Series(values, dtype="Int64"),
    ],
)
def test_it_takes_any_numeric_array(convert):
    batch = nv.Batch([nv.EmpiricalQuantile(COSTS, initial=6)] * 3)
    assert batch.order(convert([1, 2, 7])).tolist() == [5, 4, 0]
    batch.observe(convert([6, 2, 3]), convert([4, 0, 0]), mask=convert([1, 1, 0]))
    assert batch.order().tolist() == [10, 2, 6]


def test_flags_will_do_for_lost_sales():
    flagged, counted = (nv.Batch([nv.UpAndDown(COSTS, max_order=9, seed=1)] * 2) for _ in "ab")
    flagged.observe([3, 0], np.array([True, False]), stock=3)
    counted.observe([3, 0], [7, 0], stock=3)
    assert states(flagged) == states(counted)


def spoiled(value, others=0):
    values = np.full(len(all_cases()), float(others))
    values[13] = value
    return values


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda b: b.order(spoiled(-1)), ValueError, r"on_hand\[13\] must be .*, got -1"),
        (lambda b: b.order(spoiled(math.nan)), ValueError, r"on_hand\[13\].*nan"),
        (lambda b: b.order([1, 2]), ValueError, "on_hand must have an entry per item"),
        (lambda b: b.order([]), ValueError, "on_hand must have an entry per item"),
        (lambda b: b.order("1"), TypeError, "on_hand"),
        (lambda b: b.order(mask=spoiled(2)), ValueError, r"mask\[13\] must be true or false"),
        (lambda b: b.skip([3, 7]), ValueError, "mask"),
        (lambda b: b.observe(spoiled(math.inf), 0), ValueError, r"sales\[13\].*inf"),
        (lambda b: b.observe(spoiled(6), stock=5), ValueError, r"sales\[13\].*stock \(5\), got 6"),
        (lambda b: b.observe(spoiled(0), spoiled(1), stock=5), ValueError, r"lost\[13\]"),
        (lambda b: b.observe(spoiled(0), stock=spoiled(-2, 5)), ValueError, r"stock\[13\].*-2"),
        (lambda b: b.observe(np.zeros((len(b), 1))), ValueError, "sales must be a 1-D"),
        (lambda b: b.observe(0), ValueError, "sales must be a 1-D"),
        (lambda b: b.observe(None), TypeError, "sales"),
        (lambda b: b.observe(spoiled(0) + 0j), TypeError, "sales"),
    ],
)
def test_a_bad_entry_is_named_and_updates_nothing(call, error, message):
    batch = nv.Batch(mixed())
    batch.order()
    before = states(batch)
    with pytest.raises(error, match=message):
        call(batch)
    assert states(batch) == before


def test_a_policys_own_refusal_names_its_item_and_updates_nothing():
    at_most_one = nv.BayesMyopic(COSTS, prior=nv.FinitePrior([nv.Pmf([0.5, 0.5])]))
    batch = nv.Batch([nv.EmpiricalQuantile(COSTS), at_most_one, at_most_one])
    before = states(batch)
    with pytest.raises(ValueError, match=r"^(item 2|sales\[2\])"):
        batch.observe([4, 1, 4], stock=9)
    assert states(batch) == before


def test_a_refused_order_draws_no_level():
    batch = nv.Batch(mixed())
    before = states(batch)
    with pytest.raises(ValueError, match="on_hand"):
        batch.order(spoiled(-1))
    assert states(batch) == before


def test_an_item_that_did_not_order_needs_its_stock():
    batch = nv.Batch([nv.BaseStock(COSTS, level=4)] * 3)
    assert batch.order(mask=[True, False, True]).tolist() == [4, 0, 4]
    with pytest.raises(ValueError, match=r"stock\[1\] is unknown"):
        batch.observe([1, 1, 1])


EDGES = st.sampled_from(
    [
        0,
        0,
        -0.0,
        5,
        5,
        5,
        3,
        2.5,
        5 - 1e-15,
        5 + 1e-15,
        5 + 1e-13,
        1e15,
        2e15,
        -1,
        math.inf,
        math.nan,
    ]
)
QUICK_KINDS = ("base-stock", "quantile-", "explore-", "gradient-", "up-and-down-")
QUICK_CASES = [case for case in all_cases() if case.name.startswith(QUICK_KINDS)]


def test_it_refuses_just_what_one_policy_would(vector_target):
    @settings(max_examples=200)
    @given(st.sampled_from(QUICK_CASES), EDGES, st.none() | EDGES, st.just(5) | EDGES)
    def check(case, sales, lost, stock):
        policy = case.build(1)
        batch = nv.Batch([policy] * 9)
        try:
            policy.observe(sales, lost, stock=stock)
        except ValueError as error:
            name, rest = str(error).split(" ", 1)
            expected = f"{name}[0] {rest}"
        else:
            expected = None
        try:
            batch.observe([sales] * 9, lost, stock=stock)
        except ValueError as error:
            found = str(error)
        else:
            found = None
        assert found == expected
        assert states([batch[0], batch[8]]) == states([policy] * 2)

    check()


class Labelled(nv.UpAndDown):
    pass


def test_a_subclass_keeps_its_class_and_attributes():
    policy = Labelled(COSTS, max_order=9)
    policy.label = "rolls"
    item = pickle.loads(pickle.dumps(nv.Batch([policy])))[0]
    assert (type(item), item.label) == (Labelled, "rolls")


@pytest.mark.parametrize("method", ["order", "observe", "skip"])
def test_a_subclass_that_overrides_a_step_is_refused(method):
    kind = type("Custom", (nv.BaseStock,), {method: lambda self, *arguments: 0})
    with pytest.raises(TypeError, match=r"policies\[1\] is a Custom, which overrides"):
        nv.Batch([nv.BaseStock(COSTS, level=1), kind(COSTS, level=1)])


@pytest.mark.parametrize(
    "policies", [None, [3], [nv.BaseStock], nv.BaseStock(COSTS, level=1), "policies"]
)
def test_anything_but_policies_is_refused(policies):
    with pytest.raises(TypeError, match="policies"):
        nv.Batch(policies)


def test_an_uninitialised_policy_is_refused():
    with pytest.raises(TypeError, match="not initialised"):
        nv.Batch([nv.BaseStock.__new__(nv.BaseStock)])


@pytest.mark.parametrize("feedback", ["sales", 2, "demand"])
def test_periods_that_are_only_logged_reach_their_policies(feedback):
    members = [nv.ExploreExploit(COSTS, initial=y, feedback=feedback) for y in (3, 20, 2**31)]
    members.append(nv.BaseStock(COSTS, level=7, feedback=feedback))
    batch, generator = nv.Batch(members), np.random.default_rng(0)
    for period in range(700):
        stock = np.array([member.order() for member in members])
        assert batch.order().tolist() == stock.tolist()
        stock += generator.random(4) < 0.02
        wanted = generator.poisson([15, 15, 2**31, 15])
        sales, open_today = np.minimum(wanted, stock), generator.random(4) > 0.02
        batch.observe(sales, wanted - sales, stock=stock, mask=open_today)
        for i, member in enumerate(members):
            if open_today[i]:
                member.observe(sales[i], wanted[i] - sales[i], stock=stock[i])
            else:
                member.skip()
        if period % 50 == 0:
            assert [item.to_json() for item in batch] == [member.to_json() for member in members]
