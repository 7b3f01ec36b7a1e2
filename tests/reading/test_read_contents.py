"""Columns are chosen by their contents as well as their names, and advice works."""

import numpy as np
import pytest

from helpers import shop
from helpers.reading import daily, notes, read, suggestions

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

SHOPS = {"usual": {}, "two items": {"items": 2, "seed": 1}, "short": {"days": 4, "seed": 2}}

# Xa to Xe are names that no language has.
LOGS = [
    "Date=date,Time=time,Transaction=receipt,Item=item,Qty=units,Price=price",
    "Date=date,Name=receipt,Product title=item,Item quantity=units",
    "Order ID=receipt,Product=item,Quantity Ordered=units,Price Each=price,Order Date=stamp",
    "Item ID=row,Description=item,Date=date,Qty=units",
    "date=date,product_category=group,product_detail=item,transaction_qty=units,time=time",
    "Date=date,Item=item,Sales=money,Quantity=units",
    "Date=date,Item=item,Sales=takings,Qty=units",
    "Date=date,Item=item,Sales=money,Order Quantity=units",
    "Date=date,Time=time,Item=item,Price=price,Total=money",
    "Date=date,Time=time,Item=item,Amount=money",
    "Date=date,Time=time,Item=item,Sales=money",
    "Date=date,Time=time,Item=item,Amount=takings",
    "Date=date,Time=time,Item=item,Amount=units",
    "Date=date,Time=time,Item=item,Count=units,Value=money",
    "Timestamp=stamp,Cashier=cashier,Cake=item,Qty=units",
    "Date=date,Time=time,Item=item,Sales=takings",
    "Date=date,Time=time,Item=item,Total items=units",
    "Date=date,Article=row,Xa=item,Qty=units",
    "Name=cashier,Date=date,Dish=item,Portions=units,Price=price",
    "ORDERNUMBER=receipt,QUANTITYORDERED=units,SALES=money,ORDERDATE=date,PRODUCTCODE=item",
    "Xa=stamp,Xb=item,Xc=yen,Xd=takings",
    "Xa=date,Xb=item,Xc=units",
    "Xa=date,Xb=time,Xc=receipt,Xd=item,Xe=units,Xf=price,Xg=money",
    "Xa=takings,Xb=units,Xc=yen,Xd=item,Xe=stamp",
    "Xa=row,Xb=stamp,Xc=group,Xd=item,Xe=units,Xf=money",
    "Xa=stamp,Xb=code,Xc=item,Xd=units",
    "Xa=date,Lignes/Produit=item,Lignes/Quantité=units,Lignes/Xb=row",
]
UNIT_LOGS = [
    "Date=date,Item=item",
    "TransactionNo=receipt,Items=item,DateTime=stamp,Daypart=cashier",
    "Timestamp=stamp,Receipt=receipt,Product=item,Price=price",
    "Date=date,Time=time,Item=item,Amount=takings",
    "Date=date,Time=time,Item=item,Value=money,Table=code",
    "datetime=stamp,cash_type=cashier,money=money,coffee_name=item",
    "Xa=date,Xb=time,Xc=receipt,Xd=item",
    "Xa=stamp,Xb=item,Xc=price",
    "Xa=stamp,Xb=item,Xc=yen",
]
DAILY_TABLES = [
    "Xa=date,Xb=item,Xc=units",
    "Xa=date,Xb=item,Xc=yen,Xd=units",
    "Xa=item,Xb=money,Xc=units,Xd=date",
    "Xa=date,Xb=item,Xc=takings,Xd=units,Xe=row",
    "Date=date,Xb=item,Xc=units,Xd=money",
    "date=date,item=item,price=price,revenue=money",
    "Date=date,Item=item,Sales=takings,Pieces=units",
    "date=date,flavour=item,sales=units",
    "date=date,category=group,bake=item,sold=units",
]


@pytest.mark.parametrize("size", SHOPS)
@pytest.mark.parametrize(
    ("kind", "header"),
    [
        *(("log", header) for header in LOGS),
        *(("units", header) for header in UNIT_LOGS),
        *(("daily", header) for header in DAILY_TABLES),
    ],
)
def test_layout_is_read_without_options(kind, header, size):
    lines = shop.log(most=1 if kind == "units" else 3, **SHOPS[size])
    table = shop.by_day(lines) if kind == "daily" else lines
    assert daily(read(shop.written(table, header))) == shop.sold(lines)


@pytest.mark.parametrize(
    "header",
    [
        "Xa=date,Xb=item,Xc=units,Xd=money",
        "Xa=date,Xb=item,Xc=yen,Xd=units",
        "Xa=date,Xc=units,Xd=takings",
        "Xa=date,Xb=price,Xc=units,Xd=money",
    ],
)
def test_one_item_under_unknown_names_is_not_a_wide_table(header):
    lines = shop.log(items=1)
    assert list(daily(read(shop.written(shop.by_day(lines), header))).values()) == [
        shop.sold(lines)["Bun"]
    ]


@pytest.mark.parametrize("rows", [shop.by_day, lambda lines: lines])
@pytest.mark.parametrize("header", ["Xa=date,Xb=code,Xc=units", "Date=date,Xb=code,Qty=units"])
def test_numeric_codes_under_unknown_names(rows, header):
    lines = shop.log()
    table = read(shop.written(rows(lines), header))
    assert daily(table) == shop.sold(lines.assign(item=lines["code"].astype(str)))


def test_wide_table_in_an_unknown_language_stays_wide():
    lines = shop.log()
    wide = shop.by_day(lines).pivot(index="date", columns="item", values="units").rename_axis("Xa")
    assert daily(read(wide.to_csv().encode())) == shop.sold(lines)


@pytest.mark.parametrize("index", [["stamp"], ["date"], ["receipt", "date"], ["stamp", "cashier"]])
def test_a_blank_on_a_receipt_is_none_bought(index):
    lines = shop.log().assign(visit=lambda table: table["receipt"])
    wide = lines.pivot(index=["visit", *index], columns="item", values="units").droplevel("visit")
    wide = wide.rename_axis(index={"cashier": "place"})
    assert daily(read(wide.assign(total=9.5).to_csv().encode())) == shop.sold(lines)


def two_branches():
    table = shop.by_day(shop.log())
    both = table.loc[table.index.repeat(2)].reset_index(drop=True)
    both["branch"] = np.tile(["N", "S"], len(table))
    both["units"] += both["branch"] == "S"
    return both


@pytest.mark.parametrize(
    "header",
    [
        "Date=date,Branch=branch,Product line=item,Quantity=units",
        "Date=date,store_location=branch,item=item,Quantity=units",
        "Date=date,Xa=branch,item=item,Quantity=units",
        "Xa=date,Xb=branch,Xc=item,Xd=units",
    ],
)
def test_branches_are_asked_about_and_the_advice_works(header):
    table = two_branches()
    content = shop.written(table, header)
    with pytest.raises(ValueError, match="apart") as error:
        read(content)
    apart, *added = (daily(read(content, **advice)) for advice in suggestions(error.value))
    expected = shop.sold(table.assign(item=table["branch"] + table["item"]))
    assert sorted(apart.values()) == sorted(expected.values())
    assert added in ([], [shop.sold(table)])


def test_a_column_per_item_in_each_branch():
    table = two_branches()
    wide = table.pivot(index=["date", "branch"], columns="item", values="units").to_csv().encode()
    with pytest.raises(ValueError, match="--items") as error:
        read(wide)
    (advice,) = suggestions(error.value)
    both = read(wide, **advice)
    assert daily(both) == shop.sold(table.assign(item=table["branch"] + " / " + table["item"]))


@pytest.mark.parametrize("name", ["Size", "Variant name", "SKU", "Größe", "Xa"])
def test_sizes_are_separate_items(name):
    lines = shop.log()
    lines["size"] = lines["item"].map({"Bun": "400 g", "Loaf": "800 g", "Tea": "Pot"})
    lines["product"] = lines["item"].replace({"Bun": "Loaf"})
    header = f"Time=stamp,Item=product,{name}=size,Qty=units,Price=price"
    names = {"Bun": "Loaf / 400 g", "Loaf": "Loaf / 800 g"}
    table = read(content := shop.written(lines, header))
    if name == "Xa":  # only the prices hint at it
        table = read(content, **suggestions(notes(table))[0])
        names["Tea"] = "Tea / Pot"
    assert daily(table) == shop.sold(lines.replace({"item": names}))


def test_of_two_columns_of_names_the_one_with_a_price_is_suggested():
    lines = shop.log(items=2)
    content = shop.written(lines, "Xa=date,Xb=cashier,Xc=item,Xd=units,Xe=price")
    with pytest.raises(ValueError, match="several columns could be the item") as error:
        read(content)
    assert [daily(read(content, **each)) for each in suggestions(error.value)] == [shop.sold(lines)]


@pytest.mark.parametrize(
    "header",
    [
        "Date=date,Item=item,Revenue=money",
        "Date=date,Item=item,Amount=money",
        "Date=date,Item=item,Sales=money",
        "Xa=date,Xb=item,Xc=money",
        "Xa=date,Xb=item,Xc=takings",
    ],
)
def test_a_days_takings_are_not_units_and_are_not_offered_as_such(header):
    with pytest.raises(ValueError, match="money") as error:
        read(shop.written(shop.by_day(shop.log()), header))
    assert suggestions(error.value) == []


def test_two_plausible_quantities_are_asked_about():
    lines = shop.log()
    table = shop.by_day(lines).assign(more=lambda t: t["units"] + t["row"] % 3)
    content = shop.written(table, "Xa=date,Xb=item,Xc=more,Xd=units")
    with pytest.raises(ValueError, match="which column holds units sold") as error:
        read(content)
    assert [daily(read(content, **each)) for each in suggestions(error.value)] == [shop.sold(lines)]


def test_a_receipts_number_given_as_sales_raises_an_alarm():
    content = shop.written(shop.log(), "Date=date,Transaction=receipt,Item=item")
    assert "unlikely to hold units" in notes(read(content, sales="Transaction"))


def test_a_name_may_be_a_customers():
    lines = shop.log()
    content = shop.written(lines, "Name=cashier,Date=date,Cake=item,Qty=units")
    with pytest.raises(ValueError, match="several columns could be the item") as error:
        read(content)
    assert [daily(read(content, **each)) for each in suggestions(error.value)] == [shop.sold(lines)]


def test_sales_written_as_stock_going_out():
    lines = shop.log()
    movements = lines.assign(units=-lines["units"])
    header = "Time=stamp,Item=item,Qty=units"
    assert daily(read(shop.written(movements, header))) == shop.sold(lines)
    movements.loc[3, "units"] = 50
    with pytest.raises(ValueError, match="stock movements, but line 5"):
        read(shop.written(movements, header))


def test_the_first_note_says_which_columns_were_taken():
    table = read(shop.written(shop.log(), "Day=date,Dish name=item,Qty=units"))
    assert table.attrs["notes"][0] == "Columns: date = 'Day', item = 'Dish name', sales = 'Qty'."


def test_cafe_till(data_dir):
    table = read((data_dir / "exports/cafe_till.csv").read_bytes())
    assert table["sales"].sum() == 21_293
    assert np.mean(daily(table)["Tea"]) == pytest.approx(9, abs=0.1)


def with_tills(lines):
    receipts = lines.groupby("receipt")
    return lines.assign(till=lines["receipt"] % 3 + 1, line=receipts.cumcount() + 1)


@pytest.mark.parametrize(
    ("header", "most"),
    [
        ("Xa=stamp,Xb=cashier,Xc=item,Xd=units", 3),
        ("Xa=date,Xb=time,Xc=till,Xd=item,Xe=price", 1),
        ("Date=date,Order No=receipt,Item=line,Description=item,Qty=units", 3),
        ("Date=date,Invoice=receipt,Item No=line,Product=item,Qty=units", 3),
        ("Xa=stamp,Xb=line,Xc=item", 1),
    ],
)
def test_cashiers_tills_and_line_numbers_are_neither_items_nor_units(header, most):
    lines = with_tills(shop.log(most=most))
    assert daily(read(shop.written(lines, header))) == shop.sold(lines)


def test_what_may_be_shops_in_an_unknown_language_is_pointed_out():
    lines = shop.log()
    content = shop.written(lines, "Xa=stamp,Xb=cashier,Produkt=item,Xd=units")
    apart = read(content, **suggestions(notes(read(content)))[0])
    names = lines["item"] + " / " + lines["cashier"]
    assert dict(apart.groupby("item")["sales"].sum()) == dict(lines.groupby(names)["units"].sum())


def test_numbered_branches_under_an_unknown_name_are_asked_about():
    table = two_branches().replace({"branch": {"N": "1", "S": "2"}})
    with pytest.raises(ValueError, match="differ in the column 'Xa'"):
        read(shop.written(table, "Date=date,Xa=branch,Item=item,Qty=units"))


def test_sizes_are_known_by_their_values():
    lines = shop.log(items=2)
    lines["size"] = lines["item"].map({"Bun": "Small", "Loaf": "Large"})
    table = read(shop.written(lines, "Time=stamp,Item=Bread,Option=size,Qty=units"))
    assert daily(table) == shop.sold(lines.assign(item="Bread / " + lines["size"]))


@pytest.mark.parametrize(("source", "alarm"), [("receipt", "counts up"), ("price", "like money")])
def test_a_column_called_qty_is_checked_too(source, alarm):
    assert alarm in notes(read(shop.written(shop.log(), f"Time=stamp,Item=item,Qty={source}")))


@pytest.mark.parametrize(
    "header",
    [
        "Xa=receipt,Xb=date,Xc=item,Xd=units",
        "Date=date,Product=item,Sales=takings,Pieces=units",
        "date=date,product=item,sales=takings,price=yen,count=units",
    ],
)
def test_one_item_that_sells_the_same_every_day(header):
    table = shop.by_day(shop.log(items=1)).assign(units=10, takings=2400)
    table["receipt"] = table["row"] + 1001
    assert daily(read(shop.written(table, header))) == {"Bun": [10] * 14}


def test_a_pivot_table_names_each_item_once():
    table = shop.by_day(lines := shop.log()).sort_values(["item", "date"])
    table["item"] = table["item"].mask(table["item"].duplicated())
    assert daily(read(shop.written(table, "Item=item,Date=date,Qty=units"))) == shop.sold(lines)
