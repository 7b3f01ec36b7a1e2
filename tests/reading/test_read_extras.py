"""Kept columns, a log's details, and side tables."""

import numpy as np
import pandas as pd
import polars as pl
import pytest

from helpers.reading import assert_same, read
from nvcore._reading import as_sales, as_table
from nvcore._reading.notes import Notes
from nvcore._reading.side_tables import Column, read_side_table

FEATURES = (
    "date;item;sales;Price;promo;event|2024-03-02;a;;2,50 €;;Holiday|2024-03-01;a;3;3 €;x;"
    "|2024-03-01;b;;1;;"
)


def test_kept_columns_keep_the_days_without_a_figure():
    table = read(FEATURES, keep=["price", "promo", "event"])
    assert table["item"].tolist() == ["a", "a"]
    np.testing.assert_array_equal(table[["sales", "price", "promo"]], [[3, 3, 1], [np.nan, 2.5, 0]])
    assert table["event"].isna().tolist() == [True, False]
    assert table["event"].cat.categories.tolist() == ["Holiday"]
    assert_same(as_table(table, keep=["price", "promo", "event"]), table)


def test_a_day_has_the_mean_of_its_lines():
    table = read("receipt,date,qty,price|1,2024-03-01,1,2|2,2024-03-01,1,3", keep="price")
    assert table[["sales", "price"]].to_numpy().tolist() == [[2, 2.5]]


def test_joined_names_keep_their_parts():
    frame = pd.DataFrame({"store": [2, 1], "sku": "a / b", "date": "2024-03-01", "sales": 1})
    sales = as_sales(frame, item=["store", "sku"])
    assert sales.name_parts == {"store": ["1", "2"], "sku": ["a / b", "a / b"]}


def test_lines_of_a_log():
    frame = pd.DataFrame(
        {
            "Date": "2024-03-01",
            "Time": ["1:30 PM", "12:15 AM", "09:00:36"],
            "Receipt": [7, 5, 5],
            "Item": ["tea", "tea", "bun"],
            "Qty": [2, 1, 1],
            "Gross Sales": ["$5.00", "$2.50", "$1.20"],
        }
    )
    sales = as_sales(frame, details=True)
    lines = sales.lines[["item", "time", "quantity", "price"]].to_numpy()
    np.testing.assert_allclose(lines, [[0, 9.01, 1, 1.2], [1, 0.25, 1, 2.5], [1, 13.5, 2, 2.5]])
    assert sales.lines["receipt"].duplicated().tolist() == [False, True, False]
    assert sales.prices.tolist() == [1.2, 2.5]


def test_stated_sell_outs_follow_the_rows():
    frame = pd.DataFrame(
        {
            "date": ["2024-03-02", "2024-03-01"],
            "sales": 4,
            "Sold out at": ["14:30", ""],
            "stockout_hours": [3, 0],
        }
    )
    sales = as_sales(frame, details=True)
    np.testing.assert_array_equal(sales.stated["sold_out_at"], [np.nan, 14.5])
    assert sales.stated["hours_out"].tolist() == [0, 3]
    assert sales.lines is None


COLUMNS = {
    "item": Column("item", required=True),
    "service_level": Column("number", "service"),
    "price": Column("number"),
    "date": Column("date", "due"),
}


def test_side_table_as_a_spreadsheet_saves_it(tmp_path):
    text = "Katalog\n\nArtikel;Service;Price;Due;Group\n"
    text += "007;90%;1.204,50 €;13.03.2024;Brot\n;;;;\n8;;2;;\n"
    (tmp_path / "a.csv").write_text(text, encoding="utf-16")
    table = read_side_table(tmp_path / "a.csv", "catalogue", COLUMNS, Notes(), others=True)
    assert table.frame.iloc[0].tolist() == ["007", 0.9, 1204.5, pd.Timestamp("2024-03-13"), "Brot"]
    assert table.frame.iloc[1].isna().tolist() == [False, True, False, True, False]
    assert table.place(1) == "catalogue, line 6"


def test_side_table_joins_items_as_the_sales_did():
    frame = pl.DataFrame({"sku": ["a"], "Store": [1], "price": [2.0]})
    table = read_side_table(frame, "catalogue", COLUMNS, Notes(), item_parts=["store", "sku"])
    assert table.frame.to_numpy().tolist() == [["1 / a", 2]]


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"price": [1]}, "no column 'item'"),
        ({"item": ["a"], "price": ["cheap"]}, "row 0, column 'price': 'cheap' is not a number"),
        ({"item": ["a"], "due": ["soon"]}, "row 0, column 'due': 'soon' is not a date"),
        ({"sku": ["a"], "product": ["b"]}, "several columns could be the item"),
    ],
)
def test_side_table_errors_name_the_table(columns, message):
    with pytest.raises(ValueError, match=f"catalogue: .*{message}"):
        read_side_table(pd.DataFrame(columns), "catalogue", COLUMNS, Notes())
