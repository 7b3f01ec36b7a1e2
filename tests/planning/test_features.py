"""Features known in advance, in `recommend` and `backtest`."""

import re
import warnings

import numpy as np
import pandas as pd
import pytest

import nvcore as nv
from helpers.features import COSTS, chain, cost, next_day, orders_by_day
from helpers.planning import daily, poisson
from nvcore._cli import main


def effect(orders, name):
    (line,) = (line for line in orders.attrs["effects"] if line.startswith(f"{name}:"))
    return int(re.search(r"([+-]\d+)%", line)[1])


def recommend(table, **future):
    frame = pd.DataFrame({"date": [next_day(table)], **future})
    return nv.recommend(table, COSTS, features=list(future), future=frame)


@pytest.fixture(scope="module")
def table():
    return chain(promotion=1.4, elasticity=-2)


def test_effects_are_recovered_and_move_the_orders(table):
    usual, promoted = (recommend(table, promotion=on, price=2.0) for on in (0, 1))
    assert effect(usual, "promotion") == pytest.approx(40, abs=3)
    assert effect(usual, "price") == pytest.approx(100 * (0.9**-2 - 1), abs=3)
    assert f"Effect of promotion: +{effect(usual, 'promotion')}%." in usual.attrs["notes"]
    ratio = promoted["expected_demand"] / usual["expected_demand"]
    assert ratio.mean() == pytest.approx(1.4, rel=0.02)
    assert ratio.to_numpy() == pytest.approx(1.4, rel=0.08)


def test_an_effect_is_learned_from_promotions_that_mostly_sold_out():
    table = chain(promotion=1.4, levels=[50] * 12)
    table["sales"], table["stock"] = np.minimum(table.pop("demand"), 64), 64
    assert (table["sales"] == 64)[table["promotion"] == 1].mean() > 0.7
    assert effect(recommend(table, promotion=1), "promotion") == pytest.approx(40, abs=6)


def test_units_do_not_matter(table):
    table = table.assign(warmth=np.sin(np.arange(len(table))))
    table["demand"] = (table["demand"] * np.exp(0.2 * table["warmth"])).round()
    other = table.assign(price=table["price"] * 1e4, warmth=273 + 1e3 * table["warmth"])
    plain = recommend(table, price=1.8, warmth=0.5)["expected_demand"]
    scaled = recommend(other, price=1.8e4, warmth=773)["expected_demand"]
    assert scaled.to_numpy() == pytest.approx(plain.to_numpy(), rel=1e-4)


def test_a_category_and_a_curve():
    table, rng = chain(days=400), np.random.default_rng(1)
    day = table.groupby("date").ngroup()
    table["event"] = rng.choice(["", "", "", "", "fair", "strike"], 400)[day]
    table["warmth"] = rng.uniform(0, 30, 400)[day]
    factor = table["event"].map({"": 1, "fair": 1.5, "strike": 0.7})
    factor *= np.exp(-(((table["warmth"] - 20) / 20) ** 2))
    table["demand"] = rng.poisson(100 * factor)
    orders = recommend(table, event="fair", warmth=20)
    assert effect(orders, "event fair") == pytest.approx(50, abs=7)
    assert effect(orders, "event strike") == pytest.approx(-30, abs=5)
    assert orders["expected_demand"].mean() == pytest.approx(150, rel=0.06)
    assert recommend(table, event="", warmth=2)["expected_demand"].mean() == pytest.approx(44, 0.1)


@pytest.mark.parametrize("items", [1, 12])
def test_a_useless_constant_or_duplicated_column_costs_under_one_percent(items):
    table, rng = (
        chain(promotion=1.4, levels=[40] * items, days=6000 // items),
        np.random.default_rng(2),
    )
    table = table.assign(
        noise=rng.normal(size=len(table)),
        daily_noise=rng.normal(size=len(table))[table.groupby("date").ngroup()],
        label=rng.choice(list("abcdefgh"), len(table)),
        constant=7.0,
        twin=table["promotion"],
    )
    plain = cost(table, features=["promotion"])
    assert plain < 0.8 * cost(table)
    for column in "noise", "daily_noise", "label", "constant", "twin":
        assert cost(table, features=["promotion", column]) < 1.01 * plain, column


def test_a_typing_error_in_a_feature_does_no_lasting_harm(table):
    table = table.assign(warmth=20 + 5 * np.sin(np.arange(len(table))))
    table["demand"] = (table["demand"] * np.exp(0.04 * (table["warmth"] - 20))).round()
    clean = recommend(table, promotion=0, warmth=20)["expected_demand"]
    table.loc[100, "warmth"] = 99_999
    assert recommend(table, promotion=0, warmth=20)["expected_demand"].to_numpy() == pytest.approx(
        clean.to_numpy(), rel=0.1
    )


@pytest.mark.parametrize("inventory", [None, nv.Inventory(lead_time=1, shelf_life=2)])
def test_changing_later_data_changes_no_earlier_order(table, inventory):
    options = {"features": ["promotion", "price"], "holidays": "DE-BW", "inventory": inventory}
    cut = pd.Timestamp("2023-05-10")
    # An order with a lead time rightly reads the features of the next few days.
    later = table["date"] > cut + pd.Timedelta(days=4 if inventory else 0)
    changed = table.assign(
        demand=table["demand"].mask(table["date"] >= cut, 3 * table["demand"] + 1),
        price=table["price"].mask(later, 9.0),
        promotion=table["promotion"].mask(later, 1 - table["promotion"]),
    )
    before, after, shorter = (orders_by_day(t, **options) for t in (table, changed, table[~later]))
    pd.testing.assert_frame_equal(before[:cut], after[:cut])
    pd.testing.assert_frame_equal(before[:cut], shorter[:cut])
    assert not before.equals(after)


def test_demand_that_a_sell_out_hid_changes_no_order(table):
    orders = orders_by_day(table, features=["promotion"])
    stock = orders.stack().reindex(pd.MultiIndex.from_frame(table[["date", "item"]])).to_numpy()
    hidden = table["demand"] >= stock
    assert hidden.mean() > 0.1
    more = table.assign(demand=table["demand"] + 50 * hidden)
    pd.testing.assert_frame_equal(orders_by_day(more, features=["promotion"]), orders)


def test_a_missing_coming_value_is_assumed_aloud(table):
    with pytest.warns(UserWarning, match="is not known") as caught:
        orders = nv.recommend(table, COSTS, features=["promotion", "price"])
    texts = " ".join(str(each.message) for each in caught)
    assert "'promotion' is not known on 2023-07-21, so it was assumed to be off" in texts
    assert "'price' is not known on 2023-07-21, so it was assumed to be each item's usual" in texts
    usual = recommend(table, promotion=0, price=2.0)["order"]
    assert (orders["order"] - usual).median() == 0


def test_a_row_for_one_item_outranks_a_row_for_all(table):
    future = pd.DataFrame({"item": ["item0", ""], "date": next_day(table), "promotion": [1, 0]})
    mixed = nv.recommend(table, COSTS, features="promotion", future=future)["order"]
    on, off = (recommend(table, promotion=value)["order"] for value in (1, 0))
    assert list(mixed) == [on[0], *off[1:]]


def test_coming_values_may_stand_in_the_table_itself(table):
    coming = pd.DataFrame({"item": table["item"].unique(), "date": next_day(table), "promotion": 1})
    orders = nv.recommend(pd.concat([table, coming]), COSTS, features=["promotion"])
    assert orders["order"].equals(recommend(table, promotion=1)["order"])


def test_a_blank_in_a_column_of_ones_is_off(table):
    sparse = table.assign(promotion=table["promotion"].replace(0, np.nan))
    assert recommend(sparse, promotion=1)["order"].equals(recommend(table, promotion=1)["order"])


@pytest.mark.parametrize("column", [{"closed": [0, 1, 0]}, {"open": ["yes", "no", "yes"]}])
def test_a_day_stated_to_be_closed_gets_no_order(table, column):
    future = pd.DataFrame({"date": pd.date_range(next_day(table), periods=3), **column})
    orders = nv.recommend(table, COSTS, future=future, days=3)
    closed = orders["date"] == future["date"][1]
    assert (orders["order"] == 0).equals(closed)
    assert orders["note"].str.contains("closed on that day").equals(closed)


def with_holidays(last, factors):
    """Demand is scaled around the holidays of Baden-Württemberg, by days from each."""
    import holidays

    dates = pd.date_range(end=last, periods=900)
    table = chain(days=900, first=dates[0], levels=[80] * 6)
    days = pd.DatetimeIndex(list(holidays.Germany(subdiv="BW", years=range(2021, 2026))))
    factor = np.ones(len(table))
    for offset, each in factors.items():
        factor[table["date"].isin(days + pd.Timedelta(days=offset))] = each
    return table.assign(demand=np.random.default_rng(0).poisson(80 * factor))[factor > 0]


def test_holidays_and_the_days_around_them_are_learned():
    table = with_holidays("2024-09-29", {-2: 1.25, -1: 1.6, 0: 0.5})
    orders = nv.recommend(table, COSTS, holidays="de-bw", days=5)
    expected = orders.groupby("date")["expected_demand"].mean().to_numpy()
    assert expected == pytest.approx([80, 100, 128, 40, 80], rel=0.12)
    assert effect(orders, "holiday") == pytest.approx(-50, abs=8)


def test_a_holiday_on_which_nothing_ever_sold_gets_no_order():
    table = with_holidays("2024-10-01", {0: 0})
    with pytest.warns(UserWarning, match="taken to be closed on 2024-10-03"):
        orders = nv.recommend(table, COSTS, holidays="DE-BW", days=3)
    assert (orders["order"] == 0).equals(orders["date"] == "2024-10-03")


def test_holidays_in_every_form(table, tmp_path):
    dates = ["2023-02-01", "2023-04-05", "2023-06-01", "2023-07-21"]
    table = table.assign(demand=table["demand"] * (1 + table["date"].isin(pd.to_datetime(dates))))
    (path := tmp_path / "holidays.csv").write_text("date\n" + "\n".join(dates))
    forms = dates, ",".join(dates), pd.to_datetime(dates), dict.fromkeys(dates, "Fair"), path
    first, *others = (nv.recommend(table, COSTS, holidays=form)["order"] for form in forms)
    assert all(first.equals(other) for other in others)
    assert first.sum() > 1.5 * nv.recommend(table, COSTS, holidays=[])["order"].sum()


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"features": ["colour"]}, ValueError, "colour"),
        ({"features": ["demand"]}, ValueError, "demand"),
        ({"features": 3}, TypeError, "features must be a list of column names"),
        ({"holidays": "DE-XX"}, ValueError, "the regions of DE are .*BW"),
        ({"holidays": "Atlantis"}, ValueError, "holidays must be a country or region"),
        ({"holidays": 5}, TypeError, "holidays must be"),
        ({"future": {"price": [1]}}, ValueError, "Name the columns to learn from"),
        ({"future": {"closed": ["a"]}}, ValueError, "must say yes or no"),
        ({"features": ["price"], "future": {"price": ["dear"]}}, ValueError, "'price' has text"),
        ({"features": ["price"], "future": {"price": [1, 2]}}, ValueError, "gives another 'price'"),
    ],
)
def test_bad_arguments_are_named(table, options, error, message):
    if "future" in options:
        options = options | {"future": pd.DataFrame(options["future"]).assign(date=next_day(table))}
    with pytest.raises(error, match=message), warnings.catch_warnings(action="ignore"):
        nv.recommend(table, COSTS, **options)


def test_the_commands_take_the_same_arguments(table, tmp_path, capsys):
    sales, future, output = (str(tmp_path / f"{name}.csv") for name in ("sales", "future", "out"))
    table.to_csv(sales, index=False)
    pd.DataFrame({"date": [next_day(table)], "promotion": 1, "price": 2}).to_csv(
        future, index=False
    )
    flags = [sales, "--holding=1", "--stockout=3", "--features=promotion,price", "--holidays=US"]
    assert main(["recommend", *flags, "--future", future, "--output", output]) == 0
    assert "Effect of promotion: +" in capsys.readouterr().out
    options = {"features": ["promotion", "price"], "holidays": "US"}
    expected = nv.recommend(table, COSTS, future=future, **options)
    assert list(pd.read_csv(output)["order"]) == list(expected["order"])
    assert main(["backtest", *flags, "--policy", "Adaptive", "--output", output]) == 0
    assert pd.read_csv(output)["cost"][0] == cost(table, **options)


def test_coming_values_reach_an_item_whose_zeros_a_spreadsheet_dropped():
    promotion = np.resize([0, 0, 0, 0, 1], 100)
    table = daily("007", sales=poisson(20 + 20 * promotion, 100), promotion=promotion)
    future = pd.DataFrame({"date": ["2024-04-10"], "item": [7], "promotion": [1]})
    assert nv.recommend(table, COSTS, features="promotion", future=future).order.item() > 35


def test_an_item_without_a_row_has_the_weather_of_the_others():
    rain = np.random.default_rng(0).random(200) < 0.3
    means = {"a": 20, "b": 20, "c": 20, "umbrella": 0.2 + 2 * rain}
    table = pd.concat(daily(k, sales=poisson(x, 200), rain=rain) for k, x in means.items())
    options = {"features": "rain", "future": pd.DataFrame({"date": ["2024-07-19"], "rain": [0]})}
    whole = nv.recommend(table, COSTS, **options)
    log = nv.recommend(table[table.sales > 0], COSTS, absent="zero", **options)
    assert log.expected_demand.tolist() == pytest.approx(whole.expected_demand.tolist(), rel=0.02)


def test_holidays_that_are_alike_share_one_line():
    dates = pd.date_range("2024-01-10", periods=12, freq="23D")
    table = daily(sales=[100] * 280)
    table.loc[table.date.isin(dates), "sales"] = 150
    names = {date.date(): f"feast {n % 2}" for n, date in enumerate(dates)}
    (line,) = nv.recommend(table, COSTS, holidays=names).attrs["effects"]
    assert line.startswith("holiday: +")
