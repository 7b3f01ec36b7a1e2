"""Each item's own costs and terms."""

import pandas as pd
import polars as pl
import pytest
from pandas.testing import assert_frame_equal

import nvcore as nv
from helpers.planning import COSTS, daily, poisson, stocked

TABLE = pd.concat(stocked(poisson(20, 84, i), 45, name) for i, name in enumerate(["007", "rye"]))


def catalogue(**columns):
    """The first item has these values, and the second has blanks."""
    return pd.DataFrame([{"item": "007", **columns}, {"item": "rye"}])


@pytest.mark.parametrize(
    ("columns", "costs"),
    [
        ({"holding": 5}, nv.Costs(5, 3)),
        ({"stockout": 40}, nv.Costs(1, 40)),
        ({"waste": 6}, nv.Costs(1, 3, waste=6)),
        ({"price": 10, "cost": 2, "salvage": 1.5}, nv.Costs.from_prices(10, 2, 1.5)),
        ({"price": 10, "cost": 2, "service_level": 0.2}, nv.Costs.from_service_level(0.2)),
        ({"cost": 2}, COSTS),
    ],
)
def test_costs_are_the_items_own_and_blanks_fall_back(columns, costs):
    orders = nv.recommend(TABLE, COSTS, catalogue=catalogue(**columns))
    assert orders.iloc[0].equals(nv.recommend(TABLE, costs).iloc[0])
    assert orders.iloc[1].equals(nv.recommend(TABLE, COSTS).iloc[1])


@pytest.mark.parametrize(
    "terms",
    [
        {"lead_time": 3},
        {"shelf_life": 2},
        {"order_days": "Mon;Fri"},
        {"min_order": 70},
        {"on_hand": 9},
    ],
)
def test_terms_are_the_items_own_and_blanks_fall_back(terms):
    common = nv.Inventory(lead_time=1, shelf_life=6)
    orders = nv.recommend(TABLE, COSTS, inventory=common, catalogue=catalogue(**terms))
    own = nv.recommend(TABLE, COSTS, inventory=common.replace(**terms))
    assert orders.iloc[0].equals(own.iloc[0])
    assert orders.iloc[1].equals(nv.recommend(TABLE, COSTS, inventory=common).iloc[1])


def test_a_backtest_scores_each_item_by_its_own_costs_and_terms():
    table = TABLE.rename(columns={"sales": "demand"}).drop(columns="stock")
    listed = catalogue(stockout=9, lead_time=2, shelf_life=3, waste=2)
    mixed = nv.backtest(table, COSTS, "BaseStock", catalogue=listed)
    inventory = nv.Inventory(lead_time=2, shelf_life=3)
    alone = nv.backtest(table, nv.Costs(1, 9, 2), "BaseStock", inventory=inventory)
    assert mixed.to_frame(by="item").iloc[0].equals(alone.to_frame(by="item").iloc[0])
    assert (mixed.costs, mixed.inventory) == (None, None)


def test_a_pack_or_a_minimum_alone_leaves_the_goods_perishable():
    orders = nv.recommend(TABLE, COSTS, catalogue=catalogue(lot=7, min_order=14), lot=4)
    assert (orders.order % [7, 4]).tolist() == [0, 0]
    assert (orders.order > 19).all()


def test_untidy_files_and_other_frames(tmp_path):
    expected = nv.recommend(TABLE, COSTS, catalogue=catalogue(price=4.5, cost=1.25, lot=6))
    text = "Our range\n\nSKU;Selling price;Unit cost;Pack size\n7;4,50 €;1,25 €;6\nRYE;;;\n\n"
    (tmp_path / "range.csv").write_text(text, encoding="utf-8")
    frame = pl.DataFrame({"item": ["007"], "price": [4.5], "cost": [1.25], "lot": [6]})
    for source in tmp_path / "range.csv", frame:
        assert_frame_equal(nv.recommend(TABLE, COSTS, catalogue=source), expected)


def test_items_in_only_one_table_are_named():
    listed = pd.DataFrame({"item": ["rye", "spelt"], "lot": [1, 6]})
    orders = nv.recommend(TABLE, COSTS, catalogue=listed)
    notes = " ".join(orders.attrs["notes"])
    assert "('007'): not in the catalogue" in notes
    assert "('spelt'): only in the catalogue" in notes
    new = orders.set_index("item").loc["spelt"]
    assert (new.order > 0, new.order % 6, new.identified, new.last_record) == (
        True,
        0,
        False,
        pd.NaT,
    )


def test_the_catalogue_can_give_all_the_costs():
    listed = pd.DataFrame({"item": ["007", "rye"], "service_level": ["75%", "75%"]})
    assert_frame_equal(nv.recommend(TABLE, catalogue=listed), nv.recommend(TABLE, COSTS))
    with pytest.raises(ValueError, match="'007' is not in the catalogue: costs are needed"):
        nv.recommend(TABLE, catalogue=listed[1:])


@pytest.mark.parametrize(
    ("listed", "message"),
    [
        (catalogue(price=1, cost=2), r"\('007'\): price must be above cost"),
        (catalogue(lead_time=1.5), r"\('007'\): lead_time must be a whole number"),
        (catalogue(shelf_life=0), r"\('007'\): shelf_life must be"),
        (catalogue(lot=-6), r"\('007'\): lot must be"),
        (catalogue(order_days="Mon,Blursday"), r"\('007'\): order_days must name weekdays"),
        (catalogue(service_level=95), r"\('007'\): service_level must be"),
        (pd.concat([catalogue(lot=6), catalogue(lot=4)]), "'007' is listed again"),
        (pd.DataFrame({"item": ["x"], "lot": [6]}), "none of the table's items"),
        (pd.DataFrame({"lot": [6]}), "no column 'item'"),
    ],
)
def test_bad_catalogues(listed, message):
    with pytest.raises(ValueError, match=message):
        nv.recommend(TABLE, COSTS, catalogue=listed)


def test_weekdays_need_daily_dates():
    with pytest.raises(ValueError, match="the dates are a week apart"):
        nv.recommend(
            daily(sales=[3] * 9, freq="7D"), COSTS, inventory=nv.Inventory(order_days="Mon")
        )


@pytest.mark.parametrize(
    ("freq", "columns", "periods"),
    [
        ("7D", {"Lead time (days)": 10, "Shelf life (days)": 20}, (2, 2)),
        ("MS", {"lead_time_days": 31, "shelf_life_days": 90}, (1, 3)),
        ("D", {"Lead time (weeks)": 1, "shelf_life_weeks": 2}, (7, 14)),
    ],
)
def test_times_that_name_their_unit_become_periods(freq, columns, periods):
    table = daily("007", demand=poisson(20, 30), freq=freq)
    result = nv.backtest(table, COSTS, "BaseStock", catalogue=catalogue(**columns)[:1])
    assert result.inventory == nv.Inventory(*periods)


def test_only_columns_that_may_not_be_groups_are_pointed_out():
    plain = nv.recommend(TABLE, COSTS, catalogue=catalogue(group="a", store_id=7, Category="b"))
    assert plain.attrs["notes"] == []
    with pytest.warns(UserWarning, match="'servce_level' was taken as a group.*'service_level'"):
        orders = nv.recommend(TABLE, COSTS, catalogue=catalogue(servce_level=0.9, weight=250))
    assert "taken as groups: 'weight'." in orders.attrs["notes"][-1]


def test_a_days_goods_are_ordered_alike_whatever_the_other_items_terms():
    table = pd.concat([stocked(poisson([5] * 6 + [60], 84), 25, "007"), TABLE[TABLE.item == "rye"]])
    listed = pd.DataFrame({"item": ["007", "rye"], "shelf_life": [1, 9]})
    costs, columns = nv.Costs(1, 1), ["order", "identified"]
    mixed = nv.recommend(table, costs, catalogue=listed, days=7)[:7]
    assert_frame_equal(mixed[columns], nv.recommend(table, costs, days=7)[:7][columns])
    assert (mixed.order[6] > 25, mixed.identified[6]) == (True, False)


def test_a_backtest_says_that_packs_bind_only_adaptive():
    table = daily("007", demand=poisson(20, 60))
    assert "Pack sizes bind only" in nv.backtest(table, COSTS, "Adaptive", lot=6).notes[0]
    assert nv.backtest(table, COSTS, "Adaptive").notes == []
