"""`sell_outs="infer"`, on synthetic shops whose demand is known and on a real café."""

import runpy
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import nvcore as nv
from helpers.planning import COSTS
from helpers.till import daily, served, wishes

WISHES = wishes()
HOUR, DAY = WISHES["date"].dt.hour, WISHES["date"].dt.day_of_year
WEEKDAY = WISHES["date"].dt.day_of_week


def inferred(log, **options):
    return nv.estimate_demand(log, sell_outs="infer", **options)


def restored(log):
    return inferred(log).pivot(index="date", columns="item", values="demand")


@pytest.mark.parametrize(
    ("shape", "stock"),
    [
        ({}, 28),
        ({}, np.random.default_rng(1).integers(10, 50, 84)),
        ({"most": 4}, 70),
        ({"days": 21}, 28),
        ({"customers": 30}, 7),
        ({"customers": 600, "days": 28}, 140),
    ],
    ids=["fixed stock", "erratic stock", "quantities", "three weeks", "small shop", "large shop"],
)
def test_lost_demand_is_restored(shape, stock):
    asked = wishes(**shape)
    log = served(asked, bread=stock)
    true, sold, estimate = daily(asked)["bread"], daily(log)["bread"], restored(log)["bread"]
    assert sold.sum() < 0.87 * true.sum()
    assert estimate.sum() == pytest.approx(true.sum(), rel=0.06)
    assert (estimate - true).abs().sum() < 0.65 * (sold - true).abs().sum()


def test_the_clock_allows_for_the_other_items_selling_out():
    stocks = {"coffee": 55, "bread": 28, "juice": 17, "soup": 9}
    ratio = restored(served(WISHES, **stocks)).sum() / daily(WISHES).sum()
    assert ratio[list(stocks)].to_list() == pytest.approx([1] * 4, abs=0.06)


def test_an_item_that_stops_at_eleven_while_the_shop_stays_busy():
    days = DAY % 20 == 0
    history = inferred(WISHES[~(days & (HOUR >= 11) & (WISHES["item"] == "bread"))])
    found = history[history["sold_out"]]
    assert set(found["item"]) == {"bread"}
    assert list(found["date"].dt.day_of_year) == [20, 40, 60, 80]
    assert found["sold_out_chance"].min() > 0.9
    assert 0.25 < found["share_passed"].mean() < (HOUR < 11).mean()


@pytest.mark.parametrize(
    "dropped",
    [
        HOUR < 0,
        (DAY % 5 == 0) & (HOUR >= 12),
        (DAY % 4 == 0) & (HOUR >= 12) & (np.arange(len(WISHES)) % 10 > 0),
        (WISHES["item"] == "fry-up") & (WEEKDAY < 5) & (HOUR >= 10),
        (WISHES["item"] == "bread") & (WEEKDAY < 5),
        (WISHES["item"] == "bread") & ((DAY < 25) | (DAY > 70)),
    ],
    ids=["as it is", "early closing", "quiet afternoons", "weekday menu", "weekends", "seasonal"],
)
def test_what_is_no_sell_out(dropped):
    """The menu always has breakfast items and slow sellers."""
    totals = inferred(WISHES[~dropped], by="item")
    assert (totals["lost"] <= 0.02 * totals["sales"]).all()
    assert (totals["sell_outs"] <= 2).all()


def test_a_day_without_a_best_seller_was_out_of_stock_and_is_not_learned_from():
    log = WISHES[~((DAY == 40) & (WISHES["item"] == "coffee"))]
    (day,) = inferred(log).query("item == 'coffee' and sold_out").itertuples()
    assert (day.sales, day.share_passed) == (0, 0)
    assert day.demand == pytest.approx(daily(WISHES)["coffee"][day.date], rel=0.3)
    notes = nv.recommend(log, COSTS, sell_outs="infer").attrs["notes"]
    assert "Left out 1 record with no stock to sell." in notes


def test_a_branch_that_closes_early_is_judged_by_its_own_trade():
    north = WISHES[~((DAY % 5 == 0) & (HOUR >= 12))].assign(store="north")
    log = pd.concat([north, served(wishes(seed=1), bread=25).assign(store="south")])
    totals = inferred(log, item=["store", "item"], by="item").query("sell_outs > 2")
    (name,) = totals["item"]
    assert "south" in name
    assert "bread" in name


def test_the_order_of_the_lines_and_returns_make_no_difference():
    log = served(WISHES, bread=28)
    late = log["date"].max().replace(hour=23)
    refund = pd.DataFrame({"date": [late], "item": ["bread"], "quantity": [-1]})
    shuffled = pd.concat([log, refund]).sample(frac=1, random_state=0)
    assert inferred(shuffled)["lost"].equals(inferred(log)["lost"])


@pytest.mark.parametrize("unit", ["min", "h"])
def test_coarse_times_still_tell(unit):
    log = served(WISHES, bread=28)
    ratio = restored(log.assign(date=log["date"].dt.floor(unit))).sum() / daily(WISHES).sum()
    assert ratio.to_list() == pytest.approx([1] * 8, abs=0.06)


@pytest.mark.parametrize("lines", [WISHES["item"] == "bread", WISHES.index < 12])
def test_too_little_to_go_by_is_said(lines):
    with pytest.warns(UserWarning, match="No sell-out could be inferred"):
        assert not inferred(WISHES[lines])["lost"].any()


def test_recommend_learns_from_the_clock():
    log = served(WISHES, bread=22)
    plain, learned, true = (
        nv.recommend(table, COSTS, days=7, sell_outs=how).query("item == 'bread'")["order"]
        for table, how in ((log, None), (log, "infer"), (WISHES, None))
    )
    assert plain.sum() < 0.75 * true.sum()
    assert learned.sum() == pytest.approx(true.sum(), rel=0.08)
    assert learned.dtype.kind == "i"


def test_backtest_replays_the_restored_demand():
    log = served(WISHES, bread=22)
    result = nv.backtest(log, COSTS, "Adaptive", sell_outs="infer")
    days = result.to_frame(by="day").merge(inferred(log), on=["item", "date"])
    bread = days.query("item == 'bread'")
    assert bread["lost"].sum() > 500
    assert bread["demand_x"].to_list() == bread["demand_y"].round().to_list()
    assert any("later days" in note for note in result.notes)


def test_the_option_is_suggested_for_a_log_with_times_and_no_stock():
    def suggests(table, **options):
        return 'sell_outs="infer"' in " ".join(nv.recommend(table, COSTS, **options).attrs["notes"])

    assert suggests(WISHES)
    assert not suggests(WISHES, sell_outs="infer")
    assert not suggests(WISHES.assign(stock=500))
    assert not suggests(daily(WISHES).stack().rename("sales").reset_index())


@pytest.mark.parametrize("function", [nv.recommend, nv.backtest])
def test_bad_arguments(function):
    totals = daily(WISHES).stack().rename("sales").reset_index()
    with pytest.raises(ValueError, match="needs a log with the time of each sale"):
        function(totals, COSTS, sell_outs="infer")
    with pytest.raises(ValueError, match='must be "infer" or None, got True'):
        function(WISHES, COSTS, sell_outs=True)
    with pytest.raises(ValueError, match="opening_hours has no use"):
        function(WISHES, COSTS, opening_hours="8-18")


def test_a_real_cafe(data_dir, monkeypatch):
    bench = Path(__file__).parents[2] / "bench"
    monkeypatch.syspath_prepend(bench)
    cafe = runpy.run_path(bench / "lost_demand.py")["Cafe"](data_dir / "exports/cafe_till.csv")
    days = cafe.inferred(cafe.median)
    true = days["true"]
    assert days["demand"].sum() == pytest.approx(true.sum(), rel=0.05)
    assert (days["demand"] - true).abs().sum() <= 0.65 * (true - days["sales"]).sum()
    assert days["sold_out"][true <= days["stock"]].mean() <= 0.15
    coffee = inferred(cafe.log, by="item").set_index("item").loc["Coffee"]
    assert coffee["lost"] < 0.03 * coffee["sales"]
