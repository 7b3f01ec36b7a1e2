"""`estimate_demand` on daily tables, as a function and a command."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import nvcore as nv
from helpers.planning import COSTS
from nvcore._cli import main

DATES = pd.date_range("2025-01-06", periods=20 * 7)
WEEK = np.resize([16, 16, 18, 20, 24, 34, 12], len(DATES))
DEMAND = np.random.default_rng(0).poisson(WEEK)


def shop(demand=DEMAND, stock=24, item="rye"):
    dates = pd.date_range(DATES[0], periods=len(demand))
    return pd.DataFrame(
        {"item": item, "date": dates, "sales": np.minimum(demand, stock), "stock": stock}
    )


def timed_shop(stock=16):
    """Return sales and the hour of each sell-out, for even trade from 8 to 18."""
    share = np.random.default_rng(1).beta(stock, np.maximum(DEMAND - stock + 1, 1))
    hour = np.where(stock <= DEMAND, 8 + 10 * share, np.nan)
    return shop(stock=stock).drop(columns="stock"), hour


def error(history, demand=DEMAND):
    return np.abs(history["demand"] - demand).sum() / np.abs(history["sales"] - demand).sum()


def test_the_columns():
    history = nv.estimate_demand(shop())
    assert list(history) == ["item", "date", "sales", "demand", "lost", "sold_out"]
    assert history["sold_out"].to_list() == list(DEMAND >= 24)
    assert (history["lost"] > 0).equals(history["sold_out"])
    assert history["demand"].to_list() == pytest.approx(history["sales"] + history["lost"])


@pytest.mark.parametrize(("mean", "stock"), [(1, 2), (4, 5), (20, 20), (500, 500)])
def test_lost_demand_is_near_the_exact_expectation_for_poisson_demand(mean, stock):
    demand = np.random.default_rng(0).poisson(mean, 3000)
    exact = stats.poisson(mean).expect(lambda d: d - stock, lb=stock, conditional=True)
    lost = nv.estimate_demand(shop(demand, stock)).query("sold_out")["lost"]
    assert lost.mean() == pytest.approx(exact, rel=0.12, abs=0.1)


def test_stock_leftover_and_a_flag_say_the_same():
    table = shop()
    expected = nv.estimate_demand(table)
    left = table.pop("stock") - table["sales"]
    pd.testing.assert_frame_equal(nv.estimate_demand(table.assign(leftover=left)), expected)
    pd.testing.assert_frame_equal(nv.estimate_demand(table.assign(sold_out=left == 0)), expected)


def test_divisible_goods_scale_with_their_unit():
    demand = np.random.default_rng(0).gamma(9, 1, 100)
    small, large = (nv.estimate_demand(shop(demand * unit, 9.5 * unit)) for unit in (1e-3, 1e3))
    assert large["lost"].to_list() == pytest.approx(small["lost"] * 1e6)


def test_a_few_slumps_do_not_inflate_lost_demand():
    demand = np.random.default_rng(0).normal(200, 8, 300).round()
    demand[::30] = 40
    assert error(nv.estimate_demand(shop(demand, 200)), demand) < 0.8


def test_other_items_show_which_days_were_busy():
    rng = np.random.default_rng(0)
    demand = rng.poisson(100 * rng.gamma(16, 1 / 16, 200), (4, 200))
    rye = shop(demand[0], 100)
    table = pd.concat([rye, *(shop(demand[n], 999, f"z{n}") for n in (1, 2, 3))])
    alone, together = (error(nv.estimate_demand(t)[:200], demand[0]) for t in (rye, table))
    assert together < 0.75 * alone


def test_an_empty_shelf_loses_a_day_unless_the_item_was_not_on_offer():
    stock = np.where((DATES.day_of_week == 6) | (DATES < "2025-01-09"), 0, 99)
    stock[47] = 0  # a Saturday
    lost = nv.estimate_demand(shop(stock=stock))["lost"]
    assert np.flatnonzero(lost).tolist() == [47]
    assert lost[47] == pytest.approx(34, rel=0.15)


def test_a_closed_shop_loses_nothing():
    stock = np.where(np.arange(len(DATES)) == 47, 0, 99)
    table = pd.concat(shop(stock=stock, item=name) for name in "abc")
    assert not nv.estimate_demand(table)["lost"].any()


def test_recorded_demand_is_kept():
    history = nv.estimate_demand(shop().assign(demand=DEMAND))
    assert history["lost"].to_list() == list(np.maximum(DEMAND - 24, 0))


@pytest.mark.parametrize("column", ["sold_out_at", "hours_out"])
def test_stated_times_beat_the_bare_flag(column):
    table, hour = timed_shop()
    clock = [f"{int(h)}:{int(h % 1 * 60):02}" if h == h else "" for h in hour]
    stated = table.assign(**{column: clock if column == "sold_out_at" else 18 - hour})
    flagged = error(nv.estimate_demand(table.assign(sold_out=~np.isnan(hour))))
    history = nv.estimate_demand(stated, opening_hours="08:00-18:00")
    assert history["demand"].sum() == pytest.approx(DEMAND.sum(), rel=0.03)
    assert error(history) < 0.7 * flagged
    with pytest.warns(UserWarning, match="hours of even trade"):
        assert error(nv.estimate_demand(stated)) < 0.8 * flagged


def test_recommend_uses_stated_hours_only_when_asked():
    table, hour = timed_shop()
    stated = table.assign(hours_out=18 - hour)
    options = {"days": 7, "sell_outs": "infer", "opening_hours": "8-18"}
    assert nv.recommend(stated, COSTS, days=7)["expected_demand"].max() < 17
    expected = nv.recommend(stated, COSTS, **options)["expected_demand"]
    assert expected.to_list() == pytest.approx(WEEK[:7], rel=0.2)


def test_opening_hours_may_pass_midnight():
    table, hour = timed_shop()
    day, night = (
        nv.estimate_demand(table.assign(sold_out_at=(hour + shift) % 24), opening_hours=hours)
        for shift, hours in ((0, "8-18"), (9, "17-3"))
    )
    assert night["lost"].to_list() == pytest.approx(day["lost"], abs=1e-3)


def test_totals_in_money():
    table = pd.concat([shop(), shop(item="spelt")])
    catalogue = pd.DataFrame({"item": ["rye", "spelt"], "price": [4, None], "cost": [1, None]})
    lost = nv.estimate_demand(table).query("item == 'rye' and date.dt.day_of_week == 5")["lost"]
    weekdays = nv.estimate_demand(table, by="weekday", catalogue=catalogue, price=5)
    rye, spelt = weekdays.query("weekday == 'Saturday'").itertuples()
    assert (rye.periods, rye.sell_outs) == (20, (lost > 0).sum())
    assert (rye.lost_revenue, rye.lost_profit) == pytest.approx((4 * lost.sum(), 3 * lost.sum()))
    assert spelt.lost_revenue == pytest.approx(5 * spelt.lost)
    assert np.isnan(spelt.lost_profit)
    (own,) = nv.estimate_demand(shop().assign(price=2.5), by="item").itertuples()
    assert own.lost_revenue == pytest.approx(2.5 * own.lost)


@pytest.mark.parametrize(
    ("table", "message"),
    [(shop().drop(columns="stock"), "shows no sell-outs"), (shop(stock=3), "probably too low")],
)
def test_what_cannot_be_known_is_said(table, message):
    with pytest.warns(UserWarning, match=message):
        nv.estimate_demand(table)


@pytest.mark.parametrize(
    "options",
    [{"by": "week"}, {"price": -1}, {"cost": np.inf}, {"opening_hours": "25-3"}, {"sell_outs": 1}],
)
def test_bad_arguments_are_named(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        nv.estimate_demand(shop(), **options)


@pytest.mark.filterwarnings("error::RuntimeWarning", "ignore::UserWarning")
@settings(max_examples=40)
@given(
    st.lists(st.tuples(st.integers(0, 9), st.integers(0, 9)), min_size=1, max_size=20),
    st.sampled_from([1e-6, 0.5, 1, 1e12]),
)
def test_any_history_gets_a_finite_demand_no_less_than_its_sales(days, unit):
    demand, stock = np.array(days).T * unit
    history = nv.estimate_demand(shop(demand, stock))
    assert history["demand"].between(history["sales"], 50 * unit).all()


def test_real_demand_that_was_censored(data_dir):
    true = nv.read_sales(data_dir / "restaurant.csv")
    demand = true.pop("demand")
    stock = demand.groupby(true["item"]).transform("median").round()
    history = nv.estimate_demand(true.assign(sales=np.minimum(demand, stock), stock=stock))
    assert history["sales"].sum() < 0.85 * demand.sum()
    assert history["demand"].sum() == pytest.approx(demand.sum(), rel=0.03)
    assert error(history, demand) < 0.7


def test_the_command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    table = pd.concat([shop(), shop(item="007", stock=20), shop(item="ample", stock=99)])
    table.to_csv("sales.csv", index=False)
    assert main(["estimate-demand", "sales.csv", "--price", "2", "-o", "demand.csv"]) == 0
    out, expected = capsys.readouterr().out, nv.estimate_demand(table, price=2)
    assert f"That is {expected['lost_revenue'].sum():,.0f} in revenue" in " ".join(out.split())
    assert out.index("007") < out.index("rye") < out.index("Revenue lost, by weekday")
    assert "ample" not in out
    assert nv.read_sales("demand.csv")["demand"].to_list() == pytest.approx(expected["demand"])
    assert main(["estimate_demand", "sales.csv", "--item", "ample"]) == 0
    assert "no demand was found to be lost" in capsys.readouterr().out
