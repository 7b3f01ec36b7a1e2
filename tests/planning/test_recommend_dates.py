"""Which dates get an order, and which are not zero demand."""

import datetime

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import nvcore as nv
from helpers.planning import COSTS, daily, poisson, stocked, without_weekdays

# From a Monday to Saturday 2024-03-09.
TABLE = stocked(poisson(20, 69), 40)
SUNDAY = TABLE["date"].dt.day_of_week == 6


def dates(table, **options):
    return nv.recommend(table, COSTS, **options).date.dt.strftime("%m-%d").tolist()


def test_an_empty_shelf_is_a_missing_day():
    empty = TABLE.copy()
    empty.loc[50:60, ["sales", "stock"]] = 0
    assert_frame_equal(nv.recommend(empty, COSTS), nv.recommend(TABLE.drop(range(50, 61)), COSTS))


@pytest.mark.parametrize("blank", [{"sales": 0}, {"sales": 0, "stock": 0}, {"sales": np.nan}])
def test_a_closed_weekday_however_it_is_written(blank):
    table = TABLE.assign(**{name: TABLE[name].mask(SUNDAY, x) for name, x in blank.items()})
    orders = nv.recommend(table, COSTS, days=7)
    assert_frame_equal(orders, nv.recommend(TABLE[~SUNDAY], COSTS, days=7))
    assert orders.date.dt.day.tolist() == [11, 12, 13, 14, 15, 16, 18]
    assert "Nothing sells on Sundays, so they count as closed." in orders.attrs["notes"]


def test_too_short_a_history_closes_no_weekday():
    assert dates(TABLE[-6:]) == ["03-10"]
    assert dates(TABLE[~SUNDAY][-18:]) == ["03-11"]


def test_chance_zeros_and_gaps_close_no_weekday():
    assert dates(daily(sales=[0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 2] * 3), days=7)[-1] == "02-09"
    generator = np.random.default_rng(0)
    patchy = pd.concat(TABLE.assign(item=i)[generator.random(69) < 0.5] for i in range(100))
    assert set(dates(patchy)) == {"03-10"}


def test_opening_hours_that_changed_long_ago():
    table = daily(sales=poisson(20, 363))
    assert dates(table[(table["date"].dt.day_of_week < 6) | (table.index < 200)]) == ["12-30"]


def test_a_holiday_is_not_a_closed_weekday():
    table = without_weekdays(daily(sales=poisson(20, 152)).drop(range(60, 147)), 5, 6)
    assert dates(table, days=5) == ["06-03", "06-04", "06-05", "06-06", "06-07"]


def test_an_item_offered_on_one_weekday():
    friday = TABLE[TABLE["date"].dt.day_of_week == 4].assign(item="fish")
    orders = nv.recommend(pd.concat([TABLE, friday]), COSTS, days=2)
    assert orders.date.dt.day.tolist() == [15, 22, 10, 11]
    assert orders.note.str.contains("never stocked on some weekdays").tolist() == [1, 1, 0, 0]


def test_an_item_that_ends_early_is_planned_for_the_same_day_and_flagged():
    early = stocked(poisson([5, 5, 5, 5, 5, 5, 50], 45), 99, "early")
    orders = nv.recommend(pd.concat([TABLE, early]), COSTS)
    assert orders.date.tolist() == [pd.Timestamp("2024-03-10")] * 2
    assert orders.last_record.dt.strftime("%m-%d").tolist() == ["02-14", "03-09"]
    assert orders.note.str.contains("no recent record").tolist() == [True, False]
    assert orders.order[0] > 25  # it is a Sunday's


@pytest.mark.parametrize(
    "start",
    [
        "2024-03-16",
        datetime.date(2024, 3, 16),
        np.datetime64("2024-03-16"),
        pd.Timestamp("2024-03-16 23:00", tz="America/New_York"),
    ],
)
def test_a_later_start(start):
    assert dates(TABLE[~SUNDAY], start=start, days=2) == ["03-16", "03-18"]


@pytest.mark.parametrize(
    ("freq", "expected"),
    [
        ("7D", ["03-25", "04-01"]),
        ("14D", ["06-17", "07-01"]),
        ("MS", ["01-01", "02-01"]),
        ("ME", ["01-31", "02-28"]),
        ("QS", ["01-01", "04-01"]),
    ],
)
def test_weekly_and_monthly_tables(freq, expected):
    table = daily(sales=poisson(200, 12), freq=freq)
    assert dates(table, days=2) == expected
    assert "apart" in nv.recommend(table, COSTS).attrs["notes"][0]


def test_a_start_between_two_periods_moves_on():
    assert dates(daily(sales=poisson(200, 12), freq="7D"), start="2024-03-26") == ["04-01"]


@pytest.mark.parametrize("weeks_ago", [5, 20, 34])
def test_one_market_day_long_ago_keeps_no_weekday_open(weeks_ago):
    table = daily(sales=poisson(9, 36 * 7))
    thursday = len(table) - 7 * weeks_ago + 3
    table = table[table["date"].dt.day_of_week.isin([1, 5]) | (table.index == thursday)]
    days = nv.recommend(table, COSTS, days=3).date.dt.day_name()
    assert days.tolist() == ["Tuesday", "Saturday", "Tuesday"]


def test_a_usual_weekday_survives_a_few_holidays_in_a_row():
    assert dates(daily(sales=poisson(20, 140)).drop([119, 126, 133])) == ["05-20"]


def test_an_item_out_of_season_gets_no_order_until_its_season_returns():
    logs = daily("log", start="2023-12-10", sales=poisson(60, 15))
    table = pd.concat([logs, daily(start="2023-12-10", sales=poisson(20, 210))])
    july = nv.recommend(table, COSTS).iloc[0]
    assert (july.order, july.expected_demand) == (0, 0)
    assert "no longer sold" in july.note
    assert nv.recommend(table, COSTS, inventory=nv.Inventory(lead_time=2)).order[0] == 0
    assert nv.recommend(table, COSTS, start="2024-12-12").order[0] > 30


@pytest.mark.parametrize(("last_item_sells", "first_day"), [(True, "03-10"), (False, "03-11")])
def test_the_last_of_many_items_keeps_a_weekday_open(last_item_sells, first_day):
    resting = TABLE.assign(sales=TABLE["sales"].mask(SUNDAY, 0))
    tables = [resting] * 1200 + [TABLE if last_item_sells else resting]
    chain = pd.concat(table.assign(item=f"item{n:04}") for n, table in enumerate(tables))
    assert dates(chain)[-1] == first_day
