"""Backtests with lead times, shelf lives and the other terms of supply."""

import copy
import pickle

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import nvcore as nv
from helpers.planning import COSTS, daily, poisson, without_weekdays

WASTEFUL = nv.Costs(0.2, 3, waste=1)
TABLE = daily(demand=poisson([4, 4, 5, 6, 7, 12, 8], 150))
TERMS = [
    nv.Inventory(lead_time=2),
    nv.Inventory(lead_time=1, shelf_life=3, on_hand=6, on_order=[4]),
    nv.Inventory(shelf_life=2, issue="newest", min_order=5),
    nv.Inventory(lead_time=2, backlog=True),
    nv.Inventory(lead_time=1, shelf_life=5, order_days="Mon,Thu"),
]


def stepped_cost(level, inventory, demand, costs=WASTEFUL):
    policy, inventory, cost = nv.BaseStock(costs, level=level), copy.copy(inventory), 0
    for wanted in demand:
        period = inventory.step(policy.order(inventory), wanted)
        policy.skip()
        short = max(-inventory.on_hand, 0) if inventory.backlog else period.lost
        cost += costs.holding * period.left + costs.stockout * short + costs.waste * period.expired
    return cost


@pytest.mark.parametrize("inventory", TERMS, ids=repr)
def test_costs_equal_stepping_by_hand_and_hindsight_is_the_best_base_stock(inventory):
    before, demand = copy.copy(inventory), TABLE.demand[14:]
    policy = nv.BaseStock(WASTEFUL, level=20)
    row = nv.backtest(TABLE, WASTEFUL, policy, inventory=inventory).to_frame().iloc[0]
    assert inventory == before
    assert row.cost == pytest.approx(stepped_cost(20, inventory, demand))
    best = min(stepped_cost(level, inventory, demand) for level in range(60))
    assert row.hindsight_cost == pytest.approx(best)


def test_every_unit_ordered_is_sold_expires_or_is_still_there():
    table = without_weekdays(TABLE, 6)
    inventory = nv.Inventory(shelf_life=2)
    result = nv.backtest(table, COSTS, nv.BaseStock(COSTS, level=15), inventory=inventory)
    days, total = result.to_frame(by="day"), result.to_frame().iloc[0]
    sold = total.demand - total.short
    assert total.expired > 0
    assert 0 <= days.order.sum() - sold - total.expired <= days.leftover.iloc[-1]
    assert total.waste == pytest.approx(total.expired / (sold + total.expired))
    assert total.service_level == (days.short == 0).mean()
    assert "best base stock" in repr(result)


@pytest.mark.parametrize("warmup", [14, 16])
def test_order_days_are_calendar_weekdays(warmup):
    inventory = nv.Inventory(order_days=[1, 0, 0, 1, 0, 0, 0])
    days = nv.backtest(TABLE[3:], COSTS, "BaseStock", warmup, inventory=inventory).to_frame("day")
    assert set(days.date[days.order > 0].dt.day_name()) == {"Monday", "Thursday"}


@pytest.mark.parametrize(
    ("leftovers", "inventory"),
    [
        ("perish", nv.Inventory(shelf_life=1)),
        ("carry", nv.Inventory()),
        ("backlog", nv.Inventory(backlog=True)),
    ],
)
def test_leftovers_are_three_inventories(leftovers, inventory):
    assert_frame_equal(
        nv.backtest(TABLE, COSTS, leftovers=leftovers).to_frame(),
        nv.backtest(TABLE, COSTS, inventory=inventory).to_frame(),
    )


def test_named_base_stocks_cover_the_lead_time_from_the_warmup_alone():
    names, inventory = ["BaseStock", "CappedBaseStock"], nv.Inventory(lead_time=3)
    result = nv.backtest(TABLE, COSTS, names, 28, inventory=inventory)
    assert (result.to_frame().relative_cost < 1.2).all()
    changed = TABLE.assign(demand=TABLE.demand.where(TABLE.index < 60, 99))
    before, after = (
        each.to_frame(by="day").query("date < '2024-03-01'").order.tolist()
        for each in (result, nv.backtest(changed, COSTS, names, 28, inventory=inventory))
    )
    assert before == after


def test_a_policy_of_the_papers_is_refused_a_lead_time_by_name():
    with pytest.raises(ValueError, match=r"'KaplanMeier' on item 'rye'.*lead time"):
        nv.backtest(TABLE, COSTS, "KaplanMeier", inventory=nv.Inventory(lead_time=1))


def test_whole_unit_policies_count_tenths_under_a_shelf_life():
    whole, tenths = (
        nv.backtest(
            TABLE.assign(demand=TABLE.demand / scale),
            COSTS,
            "KaplanMeier",
            inventory=nv.Inventory(shelf_life=2, on_hand=20 / scale),
        ).to_frame(by="day")
        for scale in (1, 10)
    )
    np.testing.assert_allclose(
        tenths[["stock", "expired"]] * 10, whole[["stock", "expired"]], atol=1e-9
    )


def test_with_prices_a_unit_is_paid_for_once_when_it_expires():
    prices = nv.Costs.from_prices(price=5, cost=2, salvage=0.5)
    policy = nv.BaseStock(prices, level=25)
    row = (
        nv.backtest(TABLE, prices, policy, inventory=nv.Inventory(shelf_life=3)).to_frame().iloc[0]
    )
    assert row.leftover > 3 * row.expired > 0
    assert row.cost == pytest.approx(1.5 * row.expired + 3 * row.short)


def test_with_prices_stock_that_keeps_pays_only_a_carrying_charge():
    prices = nv.Costs.from_prices(price=5, cost=2)
    with pytest.warns(UserWarning, match="25% of its cost a year"):
        result = nv.backtest(TABLE, prices, "BaseStock", inventory=nv.Inventory(lead_time=1))
    row = result.to_frame().iloc[0]
    assert row.cost == pytest.approx(0.25 * 2 / 365.25 * row.leftover + 3 * row.short)


def test_start_scores_every_item_from_one_date():
    late = daily("late", start="2024-02-01", demand=poisson(9, 119))
    new = daily("new", start="2024-04-01", demand=poisson(9, 59))
    result = nv.backtest(pd.concat([TABLE, late, new]), COSTS, "KaplanMeier", start="2024-02-05")
    firsts = result.to_frame(by="day").groupby("item").date.min().dt.strftime("%m-%d")
    assert firsts.to_dict() == {"late": "02-05", "new": "04-15", "rye": "02-05"}
    assert_frame_equal(
        nv.backtest(TABLE, COSTS, start="2024-02-05").to_frame(),
        nv.backtest(TABLE, COSTS, warmup=35).to_frame(),
    )


@pytest.mark.parametrize("start", ["2024-01-01", "2025-01-01"])
def test_a_start_outside_the_table_is_refused(start):
    with pytest.raises(ValueError, match="start must be after the table's first date, 2024-01-01"):
        nv.backtest(TABLE, COSTS, start=start)


def test_a_subclass_has_its_own_fit_skip_and_order_called():
    calls = []

    class Mine(nv.BaseStock):
        def fit(self, sales):
            calls.append("fit")
            return super().fit(sales)

        def skip(self):
            calls.append("skip")
            super().skip()

    class Sixes(nv.BaseStock):
        def order(self, on_hand=0):
            return super().order(on_hand) // 6 * 6

    table = without_weekdays(TABLE[:28], 6)
    policies = [Mine(COSTS, level=9), Sixes(COSTS, level=9)]
    days = nv.backtest(table, COSTS, policies, warmup=12).to_frame(by="day")
    assert calls == ["fit", "skip", "fit", "skip", "skip"]
    assert days.groupby("policy").stock.max().to_dict() == {"Mine": 9, "Sixes": 6}


def test_a_result_with_an_inventory_pickles():
    result = nv.backtest(TABLE, WASTEFUL, "BaseStock", start="2024-02-01", inventory=TERMS[1])
    twin = pickle.loads(pickle.dumps(result))
    assert (repr(twin), twin.inventory, twin.start) == (repr(result), TERMS[1], result.start)
    assert_frame_equal(twin.to_frame(by="day"), result.to_frame(by="day"))
    with pytest.raises(ValueError, match="newer nvcore"):
        twin.__setstate__(result.__getstate__() | {"version": 99})
