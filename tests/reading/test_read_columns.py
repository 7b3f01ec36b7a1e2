"""Which column means what."""

import pytest

from helpers.reading import no_unexpected_warnings, notes, read, rows

pytestmark = no_unexpected_warnings

DAY = "2024-03-01"
LONG = [("Rye", DAY, 1), ("Rye", "2024-03-02", 3), ("Sun cake", DAY, 2)]


def test_demand_is_kept_as_demand():
    assert list(read(f"date,demand,planned|{DAY},1,2").columns) == ["date", "demand"]
    assert rows(read(f"date,demand,sales,stock|{DAY},9,4,4")) == [(DAY, 4, 9, 4)]


@pytest.mark.parametrize(
    ("content", "option", "expected"),
    [
        (f"date,Sales,Qty|{DAY},9.5,2", {"sales": "Qty"}, (DAY, 2)),
        (f"Order date,Invoice date,sales|{DAY},2024-03-05,2", {"date": "Order date"}, (DAY, 2)),
        (f"product,sku,date,sales|a,1,{DAY},2|a,2,{DAY},3", {"item": "sku"}, ("1", DAY, 2)),
    ],
)
def test_two_candidates_need_a_choice(content, option, expected):
    ((role, name),) = option.items()
    with pytest.raises(ValueError, match=f"several columns.*{role}='{name}'"):
        read(content)
    assert rows(read(content, **option))[0] == expected


def test_code_and_name_of_the_same_items_need_no_choice():
    assert rows(read(f"SKU,Product,date,sales|01,Rye,{DAY},2")) == [("01", DAY, 2)]


def test_dates_are_found_by_content():
    assert rows(read(f"Day,When,sold|Friday,{DAY},2")) == [(DAY, 2)]


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (f"date,sales,sales|{DAY},1,2", {}, "Rename all but one"),
        (f"date,revenue|{DAY},1", {}, "--sales-column"),
        (f"date,Sales (€)|{DAY},1", {}, "--sales-column"),
        (f"item,date,foo|a,{DAY},1", {}, "--sales-column"),
        (f"date,Rye sold,Rye stock,Bun sold,Bun stock|{DAY},1,2,3,4", {}, "--items"),
        (f"date,a,a|{DAY},1,2", {}, "two columns named 'a'"),
        (f"date,sales|{DAY},1", {"stock": "x"}, "no such column among 'date', 'sales'"),
        (f"date,n|{DAY},1", {"stock": "n", "sales": "n"}, "named twice"),
        (f"date,a,b|{DAY},1,2", {"items": "a", "stock": "b"}, "cannot be combined"),
        (f"date,sales|{DAY},1", {"duplicates": "mean"}, "duplicates must be one of"),
        (f"date,sales|{DAY},1", {"encoding": "nope"}, "not a known text encoding"),
        (f"date,sales|{DAY},1", {"header_line": 0}, "header_line must be"),
    ],
)
def test_unclear_columns_and_bad_options_are_refused(content, options, message):
    with pytest.raises(ValueError, match=message):
        read(content, **options)


WIDE = f"Date,Rye,Sun cake,Max temp (°C),Remark,Total|{DAY},1,2,-3,wet,3|2024-03-02,3,,4,,3"


def test_a_column_per_item():
    with pytest.warns(UserWarning, match="2 columns.*'Rye', 'Sun cake'"):
        table = read(WIDE)
    assert rows(table) == LONG
    assert "not used: 'Max temp (°C)', 'Remark', 'Total'" in notes(table)
    assert rows(read(WIDE, items=["rye", "Sun cake"])) == LONG
    assert rows(read(WIDE, items="Rye,Sun cake")) == LONG


def test_numbered_items_under_a_blank_corner():
    with pytest.warns(UserWarning, match="2 columns"):
        assert rows(read(f",007,12|{DAY},1,2")) == [("007", DAY, 1), ("12", DAY, 2)]


def test_lettered_items_include_y():
    with pytest.warns(UserWarning, match="3 columns"):
        assert list(read(f"date,X,Y,Z|{DAY},1,2,3")["item"]) == ["X", "Y", "Z"]


def test_a_column_per_day():
    content = f"Report|Bake,{DAY},2024-03-02,Total|Rye,1,3,4|Sun cake,2,,2|Total,3,3,6||"
    assert rows(read(content)) == LONG
    with pytest.raises(ValueError, match="'2024-02-30' is not a date"):
        read(content.replace("Total", "2024-02-30", 1))


def test_guesses_about_columns_are_announced():
    with pytest.warns(UserWarning, match="'Loaves sold' was read as units sold"):
        assert rows(read(f"date,Loaves sold,price|{DAY},2,9")) == [(DAY, 2)]
    with pytest.warns(UserWarning, match="If 'Stock at 6am' shows it"):
        read(f"date,sales,Stock at 6am|{DAY},2,9")
    with pytest.warns(UserWarning, match="'Rye' and 'rye'"):
        read(f"item,date,sales|Rye,{DAY},2|rye,{DAY},2")
    with pytest.warns(UserWarning, match="rounded"):
        read(f"item,date,sales|4.00638E+12,{DAY},2")


def test_one_column_of_availability_is_kept():
    table = read(f"date,sales,stock,leftover,sold_out|{DAY},2,2,0,1|2024-03-02,1,3,2,0")
    assert list(table.columns) == ["date", "sales", "stock"]
    assert rows(read(f"date,baked,left|{DAY},5,2")) == [(DAY, 3, 5)]
    assert list(read(f"date,sales,stock|{DAY},5,").columns) == ["date", "sales"]


def test_availability_columns_that_disagree_need_a_choice():
    content = f"date,sales,stock,sold_out|{DAY},2,5,1"
    with pytest.raises(ValueError, match=r"line 2.*disagree"):
        read(content)
    assert rows(read(content, sold_out="sold_out")) == [(DAY, 2, True)]


def test_sales_above_stock_suggest_closing_stock():
    content = f"date,sales,inventory|{DAY},5,2"
    with pytest.raises(ValueError, match=r"line 2.*5 exceed.*--leftover-column inventory"):
        read(content)
    assert rows(read(content, leftover="inventory")) == [(DAY, 5, 2)]
    assert rows(read(content, ignore="inventory")) == [(DAY, 5)]


@pytest.mark.parametrize(("column", "sold_out"), [("leftover", 0), ("stock", 5)])
def test_negative_book_stock_is_a_sell_out(column, sold_out):
    with pytest.warns(UserWarning, match="negative on 1 day.*sold out"):
        assert rows(read(f"date,sales,{column}|{DAY},5,-2")) == [(DAY, 5, sold_out)]


def test_blank_stock_is_unknown():
    table = read(f"date,sales,stock|{DAY},5,|2024-03-02,0,0")
    assert list(table["stock"].isna()) == [True, False]
    assert "blank on 1 day" in notes(table)
