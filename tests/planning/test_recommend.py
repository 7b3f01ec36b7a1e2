import numpy as np
import pandas as pd
import polars as pl
import pytest
from pandas.testing import assert_frame_equal
from scipy import stats

import nvcore as nv
from helpers.planning import COSTS, daily, poisson, stocked, without_weekdays

WEEKLY = [10, 10, 12, 14, 20, 60, 30]
FALLEN = stocked(poisson([50] * 72 + [8] * 28, 100), 20)


def first(table, costs=COSTS, **options):
    return nv.recommend(table, costs, **options).iloc[0]


def test_it_reports_what_the_default_policy_learns():
    table = without_weekdays(stocked(poisson(20, 101), 26), 6)
    policy = nv.Adaptive(COSTS, season=7)
    for day in range(101):
        if day in table.index:
            policy.fit([table.sales[day]], stock=26)
        else:
            policy.skip()
    row = first(table)
    assert row.order == policy.order()
    assert row.expected_demand == policy.expected_demand()
    assert row.sell_out_chance == policy.sell_out_probability(row.order)
    assert row.sold_out_share == (table.sales == 26).mean()
    assert (row["item"], row.date, row.identified) == ("rye", pd.Timestamp("2024-04-11"), True)
    assert row.note == ""


def test_coming_days_follow_the_weekdays_despite_gaps():
    table = stocked(poisson(WEEKLY, 280), 200)
    table = table.drop(np.random.default_rng(0).choice(279, 50, replace=False))
    orders = nv.recommend(table, COSTS, days=7)
    assert orders.date.tolist() == list(pd.date_range("2024-10-07", periods=7))
    np.testing.assert_allclose(orders.order, stats.poisson.ppf(0.75, WEEKLY), rtol=0.2)


def test_the_three_kinds_of_stock_column_agree():
    table = stocked(poisson(WEEKLY, 90), np.resize([25, 25, 0, 15, 40], 90))
    left = table.stock - table.sales
    expected, bare = nv.recommend(table, COSTS, days=7), table.drop(columns="stock")
    assert_frame_equal(nv.recommend(bare.assign(leftover=left), COSTS, days=7), expected)
    assert_frame_equal(nv.recommend(bare.assign(sold_out=left == 0), COSTS, days=7), expected)
    assert nv.recommend(bare, COSTS, days=7).order.sum() < expected.order.sum()


def test_without_stock_it_says_that_sales_were_taken_as_demand():
    orders = nv.recommend(daily(sales=poisson(9, 30)), COSTS)
    assert "sales were taken as demand" in orders.note.item()
    assert "sales were taken as demand" in orders.attrs["notes"][0]
    assert orders.sold_out_share.isna().all()


def test_a_column_of_demand_is_not_censored():
    demand = poisson(30, 60)
    row = first(stocked(demand, 10).assign(demand=demand))
    assert (row.order, row.identified) == (first(daily(demand=demand)).order, True)
    assert row.sold_out_share == 1


@pytest.mark.parametrize("ratio", [0.02, 0.5, 0.98])
@pytest.mark.parametrize("days", [1, 20, 400])
@pytest.mark.parametrize("lot", [1, 6, None])
def test_constant_sell_outs_give_a_finite_order_above_the_stock(ratio, days, lot):
    table = stocked(poisson(100, days), 12)
    orders = nv.recommend(table, nv.Costs.from_service_level(ratio), lot=lot, days=3)
    assert orders.order.between(12, 100, inclusive="neither").all()
    assert not orders.identified.any()
    assert orders.note.str.contains("not identified").all()
    assert lot is None or (orders.order % lot == 0).all()


def test_whether_sell_outs_hide_the_order_depends_on_the_costs():
    table = stocked(poisson(10, 200), 12)
    assert first(table, nv.Costs(1, 1)).identified
    row = first(table, nv.Costs(1, 19))
    assert (row.identified, row.order > 12) == (False, True)


def test_one_weekday_that_always_sells_out():
    orders = nv.recommend(stocked(poisson([5, 5, 5, 5, 5, 60, 5], 140), 25), COSTS, days=7)
    assert orders.identified.tolist() == [True] * 5 + [False, True]
    assert (orders.order > 25).tolist() == [False] * 5 + [True, False]


def test_a_recent_rise_is_flagged_and_an_old_shortage_is_not():
    risen = first(stocked(poisson([10] * 90 + [50] * 10, 100), 20))
    assert (risen.identified, risen.order > 20) == (False, True)
    assert first(FALLEN).identified


def test_the_order_follows_a_fall_after_a_long_shortage():
    assert first(FALLEN).order < 14


def test_an_item_that_was_never_in_stock_gets_a_trial():
    never = daily("a", sales=[0] * 30, stock=0)
    for table in (never, pd.concat([never, stocked(poisson(9, 30), 12)])):
        row = first(table, lot=4)
        assert (row.order, row.identified, np.isnan(row.expected_demand)) == (4, False, True)
        assert "never in stock" in row.note


def test_an_order_of_nothing_has_the_chance_that_anyone_asks():
    row = first(stocked(poisson(0.1, 300), 5))
    assert row.order == 0
    assert row.sell_out_chance == pytest.approx(0.1, abs=0.06)


def test_pack_sizes():
    demand = poisson(20, 60)
    table = pd.concat([daily(7, sales=demand), daily(8, sales=demand / 70)])
    whole, weighed = nv.recommend(table, COSTS).order
    assert whole.is_integer()
    assert weighed == pytest.approx(whole / 70, rel=0.1)
    assert nv.recommend(table, COSTS, lot={7: 12, "8": 0.25}).order.tolist() == [24, 0.5]
    assert first(daily(sales=[0.3] * 60), lot=0.1).order == 0.3
    assert not first(table, lot=None).order.is_integer()
    assert nv.recommend(table, COSTS, lot=6).order.dtype == np.int64


def test_row_order_and_threads_change_nothing():
    table = pd.concat(stocked(poisson(i + 1, 40, i), 25, f"{i:02}") for i in range(40))
    orders = nv.recommend(table, COSTS, threads=3)
    assert_frame_equal(nv.recommend(table.sample(frac=1, random_state=0), COSTS, threads=1), orders)


def test_frames_and_column_names(tmp_path):
    table = daily(sales=poisson(WEEKLY, 50))
    untouched, expected = table.copy(), nv.recommend(table, COSTS)
    assert_frame_equal(table, untouched)
    nixtla = pl.from_pandas(table.set_axis(["unique_id", "ds", "y"], axis=1))
    assert_frame_equal(nv.recommend(nixtla, COSTS), expected)
    odd = table.set_axis(["a", "b", "c"], axis=1)
    assert_frame_equal(nv.recommend(odd, COSTS, item="a", date="b", sales="c"), expected)
    table.to_csv(tmp_path / "sales.csv", index=False)
    assert_frame_equal(nv.recommend(tmp_path / "sales.csv", COSTS), expected)
    assert first(table.drop(columns="item")).order == expected.order.item()


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"costs": 0.9}, TypeError, "costs must be"),
        ({"days": 0}, ValueError, "days must be"),
        ({"days": 10**9}, ValueError, "days must be"),
        ({"lot": 0}, ValueError, "lot must be"),
        ({"lot": np.nan}, ValueError, "lot must be"),
        ({"lot": "6"}, TypeError, "lot must be a number"),
        ({"lot": {"spelt": 6}}, ValueError, "lot names the item 'spelt'"),
        ({"start": "2024-01-20"}, ValueError, "after the table's last date, 2024-01-20"),
        ({"start": "03/04/2024"}, ValueError, "start must be a date such as"),
        ({"start": "9999-01-01"}, ValueError, "must not lead past"),
        ({"start": 3}, TypeError, "start must be a date"),
    ],
)
def test_bad_arguments(options, error, message):
    with pytest.raises(error, match=message):
        nv.recommend(**{"table": daily(sales=[3] * 20), "costs": COSTS} | options)


@pytest.mark.filterwarnings("ignore:The column 'stockout'")
def test_real_sales_with_sell_outs(data_dir):
    table = nv.read_sales(data_dir / "fresh_retail.csv")
    orders = nv.recommend(table, COSTS).set_index("item")
    blind = nv.recommend(table.drop(columns="sold_out"), COSTS).set_index("item")
    assert len(orders) == 550
    assert np.isfinite(orders[["order", "expected_demand", "sell_out_chance"]]).all(axis=None)
    assert (orders.expected_demand > blind.expected_demand).mean() > 0.9


def test_a_stray_fraction_does_not_make_loaves_divisible():
    sales = poisson(20, 28).astype(float)
    sales[3] += 0.5
    assert nv.recommend(daily(sales=sales), COSTS).order.dtype == np.int64
