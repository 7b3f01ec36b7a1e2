"""What items learn from each other."""

import numpy as np
import pandas as pd
import pytest

import nvcore as nv
from helpers.features import COSTS, chain, cost, from_means, next_day, orders_by_day
from nvcore._planning import sample

WEEK = np.array([0.7, 0.7, 0.8, 0.9, 1.3, 1.8, 0.8])
WEEKLY_ALONE, ALONE = nv.Adaptive(COSTS, season=7), nv.Adaptive(COSTS)


def days(count):
    return pd.date_range("2023-01-02", periods=count)


def by_item(orders):
    return orders.pivot(index="item", columns="date", values="expected_demand")


def test_an_item_on_its_own_is_planned_as_by_adaptive_in_its_first_weeks():
    table = from_means(30 * np.tile(WEEK, (1, 4)), days(28))
    policy = nv.Adaptive(COSTS, season=7).fit(table["demand"])
    assert nv.recommend(table, COSTS)["expected_demand"][0] == policy.expected_demand()


def test_slow_items_share_their_week():
    table = from_means(3 * np.tile(WEEK, (60, 8)), days(56))
    assert cost(table) < 0.95 * cost(table, WEEKLY_ALONE)


def test_an_item_with_its_own_week_keeps_it():
    mean = 50 * np.tile(WEEK, (20, 30))
    mean[0] = 50 * np.tile(np.roll(WEEK, 3), 30)
    expected = by_item(nv.recommend(from_means(mean, days(210)), COSTS, days=7))
    assert expected.loc["item0"].to_numpy() == pytest.approx(mean[0, :7], rel=0.15)
    assert expected.loc["item1"].to_numpy() == pytest.approx(mean[1, :7], rel=0.15)


def test_an_item_with_its_own_response_keeps_it():
    table = chain(promotion=1.5, levels=[100] * 12, days=300)
    own = (table["item"] == "item0") & (table["promotion"] == 1)
    table.loc[own, "demand"] //= 2
    future = pd.DataFrame({"date": [next_day(table)], "promotion": 1})
    expected = nv.recommend(table, COSTS, features="promotion", future=future)["expected_demand"]
    assert expected.to_numpy() == pytest.approx([75] + [150] * 11, rel=0.08)


@pytest.mark.parametrize(("spacing", "per_year"), [("D", 365), ("W-MON", 52), ("MS", 12)])
def test_a_yearly_pattern_is_learned(spacing, per_year):
    dates = pd.date_range("2020-01-01", periods=4 * per_year, freq=spacing)
    table = from_means(
        np.tile(8 + 8 * (dates.month == 12) + 5 * (dates.month == 7), (20, 1)), dates
    )
    alone = WEEKLY_ALONE if spacing == "D" else ALONE
    start = "2022-01-01"
    assert cost(table, start=start) < 0.95 * cost(table, alone, start=start)


def test_groups_keep_their_own_year():
    dates = pd.date_range("2020-01-06", periods=208, freq="W-MON")
    swing = np.outer([1] * 10 + [-1] * 10, np.sin(2 * np.pi * np.arange(208) / 13))
    table = from_means(4 * np.exp(0.6 * swing), dates)
    catalogue = pd.DataFrame({"item": table["item"].unique(), "kind": ["a"] * 10 + ["b"] * 10})
    start = "2022-01-01"
    assert cost(table, start=start, catalogue=catalogue) < 0.97 * cost(table, start=start)


def test_a_shock_common_to_a_day_is_shared():
    rng, shock = np.random.default_rng(0), np.zeros(300)
    for day in range(1, 300):
        shock[day] = 0.8 * shock[day - 1] + rng.normal(0, 0.2)
    table = from_means(np.tile(5 * np.exp(shock), (40, 1)), days(300))
    assert cost(table) < 0.95 * cost(table, WEEKLY_ALONE)


def stores_and_products():
    names = [f"s{store}_p{product}" for store in range(4) for product in range(3)]
    size = np.outer([1, 2, 3, 4], [10, 40, 100]).ravel()
    week = np.array([np.roll(WEEK, 2 * product) for _ in range(4) for product in range(3)])
    mean = size[:, None] * np.tile(week, 20)
    return from_means(mean, days(140), names), mean


def test_a_rush_on_a_day_that_is_usually_closed_is_not_taken_for_the_level():
    mean = 30 * np.tile([1, 1, 1, 1, 1, 1, 0.0], (20, 40))
    mean[:, 140:147] = 150
    played = nv.backtest(from_means(mean, days(280)), COSTS, ["Adaptive"]).to_frame("day")
    assert played[played["date"] > days(280)[146]]["stock"].max() < 100


def test_a_first_sale_on_a_day_that_is_usually_closed_is_not_scaled_up_without_bound():
    table = from_means(30 * np.tile([1, 1, 1, 1, 1, 1, 0.0], (20, 40)), days(280))
    new = pd.DataFrame({"item": ["new"], "date": days(280)[-1], "demand": 10})
    open_day = table["demand"].mask(table["date"] == days(280)[-1], 10)
    orders = nv.recommend(pd.concat([table.assign(demand=open_day), new]), COSTS)
    assert 10 < by_item(orders).loc["new"].iloc[0] < 250


def test_a_new_item_starts_from_its_groups():
    table, mean = stores_and_products()
    catalogue = pd.DataFrame({"item": table["item"].unique()})
    orders = nv.recommend(table[table["item"] != "s3_p2"], COSTS, catalogue=catalogue, days=7)
    assert by_item(orders).loc["s3_p2"].to_numpy() == pytest.approx(mean[-1, :7], rel=0.25)


def test_a_young_item_has_its_groups_week():
    table, mean = stores_and_products()
    young = table[(table["item"] != "s3_p2") | (table["date"] >= days(140)[-3])]
    expected = by_item(nv.recommend(young, COSTS, days=7)).loc["s3_p2"]
    assert expected.to_numpy() == pytest.approx(mean[-1, :7], rel=0.25)


@pytest.fixture
def beyond_the_sample(monkeypatch):
    monkeypatch.setattr(sample, "MOST_SAMPLED", 20)
    return chain(promotion=1.5, levels=[30] * 200, days=60)


def plan(table, **options):
    future = pd.DataFrame({"date": [next_day(table)], "promotion": 1})
    orders = nv.recommend(table, COSTS, features="promotion", future=future, **options)
    return orders.set_index("item")["expected_demand"].sort_index()


def test_row_order_and_threads_change_nothing(beyond_the_sample):
    table, shuffled = beyond_the_sample, beyond_the_sample.sample(frac=1, random_state=0)
    assert plan(table, threads=1).equals(plan(shuffled, threads=3))
    one, three = (
        orders_by_day(each, features="promotion", threads=threads)
        for each, threads in ((table, 1), (shuffled, 3))
    )
    assert one.equals(three)


def test_an_item_depends_only_on_itself_and_the_sample(beyond_the_sample):
    names = beyond_the_sample["item"].unique()
    is_sampled = sample.sampled_items(list(names))
    assert is_sampled.sum() == 20
    part = plan(
        beyond_the_sample[
            beyond_the_sample["item"].isin([*names[is_sampled], *names[~is_sampled][:5]])
        ]
    )
    assert part.equals(plan(beyond_the_sample)[part.index])
    assert part.to_numpy() == pytest.approx(45, rel=0.2)
