import copy
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import nvcore as nv
from helpers.inventories import UNITS, terms
from reference import inventory as reference

PERIODS = st.lists(st.tuples(st.integers(0, 30), UNITS), min_size=1, max_size=25)


@given(terms(), PERIODS, st.sampled_from([1, 0.25]))
def test_it_follows_the_plain_version(arguments, periods, unit):
    ours, plain = nv.Inventory(**arguments), reference.Inventory(**arguments)
    for level, demand in periods:
        order = plain.order_up_to(level * unit)
        assert nv.BaseStock(nv.Costs(1, 2), level=level * unit).order(ours) == order
        assert ours.step(order, demand * unit) == plain.step(order, demand * unit)
        assert ours.position == plain.position


@given(terms(), PERIODS)
def test_every_kind_of_copy_carries_on_alike(arguments, periods):
    inventory, policy = nv.Inventory(**arguments), nv.BaseStock(nv.Costs(1, 2), level=20)
    for _, demand in periods:
        inventory.step(policy.order(inventory), demand)
    twins = [
        copy.copy(inventory),
        copy.deepcopy(inventory),
        inventory.replace(),
        pickle.loads(pickle.dumps(inventory)),
        nv.from_json(inventory.to_json()),
        eval(repr(inventory), {"Inventory": nv.Inventory}),
    ]
    assert all(twin == inventory for twin in twins)
    for _, demand in periods:
        order = policy.order(inventory)
        period = inventory.step(order, demand)
        assert [twin.step(order, demand) for twin in twins] == [period] * len(twins)


@pytest.mark.parametrize(("issue", "expired"), [("oldest", 1), ("newest", 4)])
def test_customers_who_take_the_newest_leave_more_to_expire(issue, expired):
    inventory = nv.Inventory(shelf_life=2, issue=issue, on_hand=[4])
    assert inventory.step(5, 3) == nv.Period(stock=9, sales=3, lost=0, left=6, expired=expired)
    assert inventory.expiring == (6 - expired, 0)


def test_a_backlog_is_served_before_new_demand():
    inventory = nv.Inventory(lead_time=1, backlog=True, on_hand=-4, on_order=[3])
    assert inventory.step(10, 2) == (0, 0, 2, 0, 0)
    assert (inventory.on_hand, inventory.position) == (-3, 7)
    assert inventory.step(0, 2) == (7, 2, 0, 5, 0)


def test_a_sell_out_leaves_no_trace_of_real_stock():
    generator = np.random.default_rng(0)
    for lots in generator.random((200, 4)):
        inventory = nv.Inventory(shelf_life=4, issue="newest", on_hand=lots)
        assert inventory.step(0, inventory.on_hand).left == 0
        assert inventory.on_hand == 0


@pytest.mark.parametrize("days", ["Mon,Thu", "monday and Thurs.", ["Thu", "Mon"], " mo / th "])
def test_weekday_names_give_a_week_from_monday(days):
    assert nv.Inventory(order_days=days) == nv.Inventory(order_days=[1, 0, 0, 1, 0, 0, 0])


def test_a_span_of_weekdays_may_pass_sunday():
    assert nv.Inventory(order_days="Sat - Mon").order_days == (1, 0, 0, 0, 0, 1, 1)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"lead_time": -1}, "lead_time must be between 0 and 10,000"),
        ({"lead_time": 1.5}, "lead_time must be a whole number"),
        ({"lead_time": 10**9}, "lead_time must be between"),
        ({"shelf_life": 0}, "shelf_life must be between 1 and"),
        ({"issue": "fifo"}, "issue must be .*oldest"),
        ({"backlog": "no"}, "backlog must be True or False"),
        ({"order_days": [0, 0]}, "some day"),
        ({"order_days": []}, "some day"),
        ({"order_days": [0, 3]}, r"order_days\[1\] must be true or false"),
        ({"order_days": "Mon,Funday"}, "must name weekdays"),
        ({"min_order": -1}, "min_order must be"),
        ({"on_hand": -1}, "unless there is a backlog"),
        ({"on_hand": np.nan}, "on_hand must be finite"),
        ({"on_hand": [1, 2]}, "needs a shelf_life"),
        ({"on_hand": [1, 2, 3], "shelf_life": 2}, "length of on_hand"),
        ({"on_order": [1, -2]}, r"on_order\[1\]"),
        ({"on_order": np.zeros(10_001)}, "at most 10,000"),
        ({"on_order": [1e308, 1e308]}, "too large"),
    ],
)
def test_bad_terms_are_named(arguments, message):
    with pytest.raises((ValueError, TypeError), match=message):
        nv.Inventory(**arguments)


@pytest.mark.parametrize(
    ("order_days", "order", "demand", "message"),
    [
        ([0, 1], 6, 1, "not an order day"),
        (None, 4, 1, r"at least min_order \(5\)"),
        (None, -1, 1, "order must be"),
        (None, 6, np.inf, "demand must be"),
        (None, 6, "3", "demand must be a number"),
    ],
)
def test_a_refused_period_changes_nothing(order_days, order, demand, message):
    inventory = nv.Inventory(1, 3, order_days=order_days, min_order=5, on_hand=4, on_order=[2])
    before = inventory.to_json()
    with pytest.raises((ValueError, TypeError), match=message):
        inventory.step(order, demand)
    assert inventory.to_json() == before
