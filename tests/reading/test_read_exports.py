"""Synthetic files in the layouts of real tills and web shops, read with no options."""

import numpy as np
import pandas as pd
import pytest

from helpers import shop
from helpers.reading import daily, notes, read, suggestions

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

LINES = shop.log()
# Every fifth order did not stand, unless it is the first of its day.
UNDONE = (LINES["receipt"] % 5 == 0) & (LINES["time"] >= "09:05")
IS_FIRST = ~LINES["receipt"].duplicated()
SOLD = shop.sold(LINES[~UNDONE])


def lines(good="", bad="", first_only=""):
    table = LINES.assign(
        status=np.where(UNDONE, bad, good),
        name="#" + LINES["receipt"].astype(str),
        dollars=LINES["money"].map("${:.2f}".format),
        zoned=LINES["stamp"].dt.strftime("%Y-%m-%d %H:%M:%S -0400"),
        american=LINES["stamp"].dt.strftime("%m/%d/%y %I:%M %p"),
        sku=LINES["code"].astype(str).where(LINES["item"] != "Bun"),
    )
    table["cancelled"] = table["zoned"].where(UNDONE)
    for column in first_only.split():
        table[column] = table[column].astype(str).where(IS_FIRST & table[column].notna())
    return table


def test_square():
    refunds = lines("", "Refund")[UNDONE].assign(
        units=lambda t: -t["units"], dollars=lambda t: "-" + t["dollars"]
    )
    header = (
        "Date=date,Time=time,Time Zone=Eastern Time (US & Canada),Category=group,Item=item,"
        "Qty=units,Price Point Name=Regular,SKU=sku,Modifiers Applied=,Gross Sales=dollars,"
        "Discounts=$0.00,Net Sales=dollars,Tax=$0.00,Transaction ID=name,Payment ID=receipt,"
        "Device Name=iPad,Notes=,Details=,Event Type=status,Location=Main,Dining Option=To Go,"
        "Customer ID=,Customer Name=cashier,Customer Reference ID=,Unit=ea,Count=units,"
        "Itemization Type=Physical Good"
    )
    content = shop.written(
        pd.concat([lines("Payment", "Payment"), refunds], ignore_index=True), header
    )
    assert daily(read(content)) == SOLD


@pytest.mark.parametrize(
    ("status", "cancelled"), [("refunded", ""), ("voided", ""), ("paid", "cancelled")]
)
def test_shopify(status, cancelled):
    header = (
        "Name=name,Email=,Financial Status=status,Paid at=american,Fulfillment Status=fulfilled,"
        "Currency=USD,Subtotal=money,Total=money,Created at=zoned,Lineitem quantity=units,"
        "Lineitem name=item,Lineitem price=price,Lineitem sku=sku,Lineitem requires shipping=true,"
        f"Billing Name=cashier,Cancelled at={cancelled},Refunded Amount=0.00,Vendor=group,"
        "Location=,Id=receipt,Receipt Number="
    )
    table = lines("paid", status, "status american money cashier cancelled receipt")
    assert daily(read(shop.written(table, header))) == SOLD


def test_toast():
    header = (
        "Location=Main,Order Id=receipt,Order #=receipt,Sent Date=american,Order Date=american,"
        "Check Id=receipt,Server=cashier,Table=,Dining Area=,Service=Lunch,Item Selection Id=row,"
        "Item Id=code,Master Id=code,SKU=,PLU=,Menu Item=item,Menu Group=group,Menu=Food,"
        "Sales Category=group,Gross Price=money,Discount=0,Net Price=money,Qty=units,Tax=0,"
        "Void?=status,Deferred=False,Tax Exempt=False"
    )
    assert daily(read(shop.written(lines("False", "True"), header))) == SOLD


@pytest.mark.parametrize(
    ("header", "statuses"),
    [
        (
            "Order Number=receipt,Order Status=status,Order Date=stamp,City (Billing)=cashier,"
            "State Code (Billing)=CA,Order Refund Amount=0,Order Total Amount=money,SKU=sku,"
            "Item #=row,Item Name=item,Quantity (- Refund)=units,Item Cost=price",
            ("Completed", "Failed"),
        ),
        (
            "order_id=receipt,order_number=receipt,order_date=stamp,paid_date=stamp,status=status,"
            "transaction_id=,order_total=money,item_product_id=code,item_name=item,item_sku=sku,"
            "item_quantity=units,item_subtotal=money,item_refunded_qty=0",
            ("wc-processing", "wc-cancelled"),
        ),
    ],
)
def test_woocommerce_with_a_row_per_line(header, statuses):
    assert daily(read(shop.written(lines(*statuses), header))) == SOLD


@pytest.mark.parametrize(
    ("column", "line", "between"),
    [
        ("Product(s)", "{1}× {0}", ", "),
        ("line_items", "id:1|name:{0}|sku:|quantity:{1}|total:2", ";"),
    ],
)
def test_woocommerce_with_a_row_per_order(column, line, between):
    table = lines("completed", "refunded")
    table["basket"] = list(map(line.format, table["item"], table["units"]))
    how = {"stamp": "first", "status": "first", "basket": between.join, "units": "sum"}
    orders = table.groupby("receipt", as_index=False).agg(how)
    header = f"Date=stamp,Order #=receipt,Status=status,{column}=basket,Items sold=units"
    assert daily(read(shop.written(orders, header))) == SOLD


@pytest.mark.parametrize(
    ("header", "statuses"),
    [
        (
            "Order Reference=name,Customer=cashier,Order Date=stamp,Status=status,Total=money,"
            "Order Lines/Product=item,Order Lines/Quantity=units,Order Lines/Delivery Quantity=0,"
            "Order Lines/Unit Price=price",
            ("Sales Order", "Quotation"),
        ),
        (
            "name=name,date_order=stamp,state=status,order_line/product_id=item,"
            "order_line/product_uom_qty=units",
            ("sale", "cancel"),
        ),
        ("Xa=name,Xb=stamp,Status=status,Xc=item,Xd=units", ("ok", "Storniert")),
    ],
)
def test_odoo(header, statuses):
    content = shop.written(lines(*statuses, first_only="name cashier stamp status money"), header)
    assert daily(read(content)) == daily(read(content.replace(b"\n,", b"\n\n,", 1))) == SOLD


def test_a_date_only_on_each_days_first_row():
    table = shop.by_day(LINES)
    table["date"] = table["date"].mask(table["date"].duplicated())
    assert daily(read(shop.written(table, "Date=date,Item=item,Sold=units"))) == shop.sold(LINES)


@pytest.mark.parametrize(
    ("name", "good", "bad"),
    [
        ("Status", "Shipped", "CANCELED"),
        ("order_status", "", "Returned"),
        ("Is voided", "0", "1"),
        ("Storno", "", "x"),
        ("Type", "Sale", "Void"),
        ("Status", "Partially refunded", "Cancelled by customer"),
        ("Payment status", "Refund failed", "Payment failed"),
        ("Orderstatus", "Slutförd", "Återbetald"),
        ("Statut", "Bon de commande", "Devis"),
        ("Void reason", "", "Wrong table"),
        ("Xa", "concluído", "cancelado"),
    ],
)
def test_undone_sales_are_left_out_with_an_alarm(name, good, bad):
    header = f"Order ID=receipt,Date=date,SKU=item,Qty=units,{name}=status"
    content = shop.written(lines(good, bad), header)
    lost, total = LINES["units"][UNDONE].sum(), LINES["units"].sum()
    with pytest.warns(
        UserWarning, match=f"Left out {lost / total:.1%} of the table's {total} units"
    ):
        table = read(content)
    assert daily(table) == SOLD
    (advice,) = (each for each in suggestions(notes(table)) if "ignore" in each)
    assert daily(read(content, **advice)) == shop.sold(LINES)


@pytest.mark.parametrize(("first", "sign"), [("completed", 1), ("completed", -1), ("refunded", -1)])
def test_a_refund_on_a_row_of_its_own_counts_once(first, sign):
    refunds = lines("", "refunded")[UNDONE].assign(units=lambda t: sign * t["units"])
    table = pd.concat([lines("completed", first), refunds], ignore_index=True)
    header = "Order ID=receipt,Date=date,SKU=item,Qty=units,Status=status"
    assert daily(read(shop.written(table, header))) == SOLD


def test_a_count_of_returns_in_a_daily_table_is_no_flag():
    table = shop.by_day(LINES).assign(back=lambda t: t["row"] % 2)
    content = shop.written(table, "date=date,item=item,sales=units,returned=back")
    assert daily(read(content)) == shop.sold(LINES)


def test_lines_without_an_item_are_accounted_for():
    table = read(
        shop.written(
            LINES.assign(item=LINES["item"].mask(UNDONE)), "Time=stamp,Item=item,Qty=units"
        )
    )
    assert daily(table) == SOLD
    assert f"{LINES['units'][UNDONE].sum()} with nothing in 'Item'" in notes(table)


def orders_with(line, between):
    table = LINES.assign(basket=list(map(line, LINES["item"], LINES["units"])))
    return table.groupby("receipt", as_index=False).agg({"stamp": "first", "basket": between.join})


@pytest.mark.parametrize(
    ("line", "between"),
    [
        ("{1} x {0}".format, ", "),
        ("{0} x{1}".format, "; "),
        (lambda item, units: item if units == 1 else f"{units} x {item}", ", "),
        (lambda item, units: ", ".join([item] * units), ", "),
    ],
)
def test_an_order_listed_in_its_description(line, between):
    header = "Date=stamp,Transaction ID=receipt,Description=basket"
    assert daily(read(shop.written(orders_with(line, between), header))) == shop.sold(LINES)


@pytest.mark.parametrize(
    "names",
    [("Tea, green", "Tea, black", "6 x Cola"), ("Ham", "Ham + Egg", "Egg + Ham")],
)
def test_names_that_look_like_lists_stay_whole(names):
    table = shop.log(most=1).replace({"item": dict(zip(shop.PRICES, names, strict=True))})
    assert daily(read(shop.written(table, "Time=stamp,Item=item"))) == shop.sold(table)


def test_an_order_with_numbered_columns_for_its_lines():
    table = LINES.assign(line=LINES.groupby("receipt").cumcount() + 1)
    wide = table.pivot(index=["receipt", "stamp"], columns="line", values=["code", "item", "units"])
    names = {"code": "SKU", "item": "Name", "units": "Quantity"}
    wide.columns = [f"Product Item {line} {names[what]}" for what, line in wide.columns]
    assert daily(read(wide.to_csv().encode())) == shop.sold(LINES)


def test_refunded_units_in_a_column_of_their_own():
    table = LINES.assign(back=LINES["units"] * UNDONE)
    header = "Order ID=receipt,Date=date,SKU=item,Refunded Quantity=back,"
    assert daily(read(shop.written(table, header + "Qty=units"))) == SOLD
    assert daily(read(shop.written(table, header + "Qty=units"), ignore="Refunded Quantity")) == (
        shop.sold(LINES)
    )


def test_a_refund_is_known_by_the_type_of_its_receipt():
    table = pd.concat([lines("Sale", "Sale"), lines("", "Refund")[UNDONE]], ignore_index=True)
    header = "Date=date,Receipt number=receipt,Receipt type=status,Item=item,Quantity=units"
    assert daily(read(shop.written(table, header))) == SOLD


def test_a_void_that_is_marked_in_the_items_name():
    table = lines("", " (Voided)").assign(item=lambda t: t["item"] + t["status"])
    assert daily(read(shop.written(table, "Time=stamp,Item=item,Qty=units"))) == SOLD


def test_overlapping_exports_joined_end_to_end():
    table, header = (
        lines("False", "True"),
        "Check=receipt,Date=date,Item=item,Qty=units,Void?=status",
    )
    assert daily(read(shop.written(table[:80], header) + shop.written(table[50:], header))) == SOLD


def test_a_customers_note_may_hold_a_date():
    table = LINES.assign(note="Hello, please deliver on\n2025-03-14\nThanks")
    content = shop.written(table, "Time=stamp,Item=item,Qty=units,Notes=note")
    assert daily(read(content)) == shop.sold(LINES)
