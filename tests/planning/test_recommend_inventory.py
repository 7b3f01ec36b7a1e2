"""The order to place now, for stock that takes time to come and is kept."""

import copy

import pandas as pd
import polars as pl
import pytest
from pandas.testing import assert_frame_equal

import nvcore as nv
from helpers.planning import COSTS, daily, poisson, stocked, without_weekdays

# Ten a day, from a Monday to Sunday 2024-02-25.
STEADY = daily(sales=[10] * 56)
NOISY = stocked(poisson(20, 112), 60)
TWO_DAYS = nv.Inventory(lead_time=2)


def first(table=STEADY, costs=COSTS, inventory=TWO_DAYS, **options):
    return nv.recommend(table, costs, inventory=inventory, **options).iloc[0]


def due(*rows):
    return pd.DataFrame([("rye", *row) for row in rows], columns=["item", "date", "quantity"])


def test_it_is_the_default_policys_order():
    inventory = nv.Inventory(lead_time=2, shelf_life=4, on_hand=30, on_order=[15, 25])
    before = copy.copy(inventory)
    row = first(NOISY, inventory=inventory)
    policy = nv.Adaptive(COSTS, season=7).fit(NOISY.sales, stock=60)
    assert row.order == pytest.approx(policy.order(inventory), abs=1)
    assert (row.on_hand, row.on_order) == (30, 40)
    assert inventory == before


def test_a_row_says_when_it_arrives_and_how_long_it_must_last():
    row = first(inventory=nv.Inventory(lead_time=2, order_days="Mon,Thu", on_hand=25))
    days = [f"{row[name]:%a %d}" for name in ("date", "arrives", "lasts_until")]
    assert days == ["Mon 26", "Wed 28", "Fri 01"]
    assert (row.order, row.expected_demand) == pytest.approx((25, 30), abs=1)
    assert (row.expected_shortage, row.expected_waste) == pytest.approx((0, 0), abs=0.5)


def test_nothing_is_ordered_between_order_days():
    inventory = nv.Inventory(order_days="Tue,Fri")
    orders = nv.recommend(STEADY, nv.Costs(0.1, 3), inventory=inventory, days=7)
    assert orders.order.tolist() == pytest.approx([0, 30, 0, 0, 40, 0, 0], abs=1)
    assert orders.note.str.contains("not an order day").equals(orders.order.eq(0).rename("note"))
    assert orders.arrives.isna().equals(orders.order.eq(0).rename("arrives"))


def test_sales_that_will_be_lost_before_it_arrives_are_not_ordered():
    assert first().order == 10


def test_open_orders_count_from_their_dates():
    assert first(on_order=due(("2024-02-26", 12), ("2024-02-26", 13))).order == 5
    assert first(on_order=due(("2024-02-28", 7))).order == 3
    assert first(on_order=due(("2024-03-20", 500))).order == 10
    assert first(on_order=due()).order == 10
    assert first(on_order=pl.from_pandas(due(("2024-02-28", 7))).lazy()).order == 3


def test_open_orders_that_cannot_count_are_named():
    with pytest.warns(UserWarning, match="1 open order due by 2024-02-25"):
        assert first(on_order=due(("2024-02-25", 99))).on_order == 0
    with pytest.warns(UserWarning, match="open orders of 1 item .'spelt'"):
        first(on_order=due(("2024-02-26", 99)).assign(item="spelt"))


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (("2024-02-27", -1), "quantity must be at least 0"),
        (("2024-02-27", None), "got a blank"),
        (("2124-02-27", 1), "too far ahead"),
        (("soon", 1), "not a date"),
    ],
)
def test_bad_open_orders(row, message):
    with pytest.raises(ValueError, match=message):
        first(on_order=due(("2024-02-26", 5), row))


def test_stock_on_hand_comes_from_the_last_row_unless_stated():
    for table in STEADY.assign(stock=35), STEADY.assign(leftover=25):
        orders = nv.recommend(table, COSTS, inventory=TWO_DAYS)
        assert (orders.on_hand.item(), orders.order.item(), orders.attrs["notes"]) == (25, 5, [])
        assert first(table, inventory=TWO_DAYS.replace(on_hand=3)).on_hand == 3
        assert first(table, catalogue=pd.DataFrame({"item": ["rye"], "on_hand": 0})).on_hand == 0
    assert "taken to be 0" in nv.recommend(STEADY, COSTS, inventory=TWO_DAYS).attrs["notes"][0]


def test_the_age_of_leftovers_is_traced_from_the_stock_column():
    # A delivery of 50 came two days ago, so what is left of it has one more day.
    table = STEADY.assign(stock=[10.5] * 54 + [50, 40])
    assert first(table, inventory=nv.Inventory(lead_time=1, shelf_life=3)).order >= 10
    assert first(table, inventory=nv.Inventory(lead_time=1, shelf_life=5)).order == 0


def test_an_order_covers_the_days_on_which_the_shop_cannot_order():
    table = without_weekdays(STEADY[:-2], 6)  # ends on a Friday
    row = first(table, inventory=nv.Inventory(lead_time=1, on_hand=10))
    assert (f"{row.date:%a}", f"{row.lasts_until:%a}", row.order) == ("Sat", "Mon", 10)


def test_packs_and_minimum_orders():
    inventory = nv.Inventory(lead_time=1, on_hand=13)
    assert first(inventory=inventory, lot=4).order == 8
    assert first(costs=nv.Costs(0.1, 3), inventory=inventory.replace(min_order=30)).order == 30


def test_a_shelf_life_of_one_is_the_plain_recommendation():
    assert_frame_equal(
        nv.recommend(NOISY, COSTS, inventory=nv.Inventory(shelf_life=1), days=3),
        nv.recommend(NOISY, COSTS, days=3),
    )


def test_a_shelf_life_shorter_than_the_wait_for_a_delivery_is_pointed_out():
    row = first(inventory=nv.Inventory(shelf_life=2, order_days="Mon"))
    assert row.order == 20
    assert "expires before the next delivery" in row.note


def test_with_prices_a_unit_that_keeps_is_not_written_off_each_night():
    inventory = nv.Inventory(shelf_life=4, on_hand=1)
    priced = first(NOISY, nv.Costs.from_prices(price=3, cost=2), inventory).order
    assert priced == first(NOISY, nv.Costs(0, 1, waste=2), inventory).order
    assert priced > first(NOISY, nv.Costs(2, 1), inventory).order + 5


def test_a_limit_is_shared_among_orders_that_arrive_later():
    table = pd.concat([NOISY, stocked(poisson(20, 112, 1), 60, "stocked")])
    catalogue = pd.DataFrame({"item": ["rye", "stocked"], "on_hand": [0, 55]})
    free, cut = (
        nv.recommend(table, COSTS, inventory=TWO_DAYS, catalogue=catalogue, capacity=capacity)
        for capacity in (None, 20)
    )
    assert cut.order.sum() == 20 < free.order.sum()
    assert cut.order[0] > 12
    assert (cut.expected_shortage > free.expected_shortage).all()


@pytest.mark.parametrize("level", [0.8, 0.95])
@pytest.mark.parametrize(
    "inventory",
    [nv.Inventory(lead_time=3), nv.Inventory(lead_time=1, shelf_life=5, order_days="Mon,Thu")],
    ids=repr,
)
def test_a_service_level_is_met_in_a_backtest(level, inventory):
    table = pd.concat(daily(str(i), demand=poisson(40, 500, i)) for i in range(2))
    costs = nv.Costs.from_service_level(level)
    result = nv.backtest(table, costs, "Adaptive", inventory=inventory)
    assert result.to_frame().service_level.item() == pytest.approx(level, abs=0.03)


def test_a_days_goods_are_ordered_for_the_day_after_a_closure():
    table = without_weekdays(STEADY, 6)  # ends on a Saturday
    orders = nv.recommend(table, COSTS, inventory=nv.Inventory(1, shelf_life=1), days=7)
    assert orders.order.tolist() == [10] * 6 + [0]
    assert [f"{orders[name][0]:%a}" for name in ("date", "arrives")] == ["Sun", "Mon"]
    assert "place the order beforehand" in orders.note[0]


def test_features_are_wanted_only_until_the_next_delivery(recwarn):
    table = STEADY.assign(promotion=[0, 0, 0, 0, 1] * 11 + [0])
    options = {"features": "promotion", "inventory": nv.Inventory(1, order_days="Mon,Thu")}
    future = pd.DataFrame({"date": pd.date_range("2024-02-26", "2024-02-29"), "promotion": 0})
    nv.recommend(table, COSTS, future=future, **options)
    assert not recwarn.list
    with pytest.warns(UserWarning, match="not known on 2024-02-29,"):
        nv.recommend(table, COSTS, future=future[:-1], **options)


def test_a_term_of_the_inventory_is_not_taken_for_a_reading_option():
    with pytest.raises(TypeError, match=r"inventory=nvcore.Inventory\(lead_time=2\)"):
        nv.recommend(STEADY, COSTS, lead_time=2)
