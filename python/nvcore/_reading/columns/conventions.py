"""The habits of particular tills and web shops, and the words that mark a row as no sale."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from nvcore._reading.vocabulary import key, word_set


@dataclass(frozen=True)
class Export:
    """A header with all the columns of one of `marks` is this export.

    Each role lists its columns, best first. Roles that are not listed are found as in any table.
    """

    marks: tuple[str, ...] = ()
    roles: dict[str, str] = field(default_factory=dict)
    not_sold: frozenset[str] = frozenset()  # statuses, beside NOT_SOLD

    def keys(self, role: str) -> list[str]:
        return [key(name) for name in self.roles.get(role, "").split(",") if name]


EXPORTS = {
    "Square": Export(
        ("Item, Qty, Price Point Name",),
        {"item": "Item", "variant": "Price Point Name", "sales": "Qty", "money": "Gross Sales"},
    ),
    "Shopify": Export(
        ("Lineitem name, Lineitem quantity",),
        {
            "date": "Created at",
            "item": "Lineitem name",
            "sales": "Lineitem quantity",
            "receipt": "Name",
            "price": "Lineitem price",
        },
        word_set("expired"),
    ),
    "Shopify Analytics": Export(
        ("Product title, Net quantity", "Product title, Net items sold"),
        {
            "item": "Product title",
            "variant": "Variant title, Product variant title",
            "sales": "Net quantity, Net items sold",
            "receipt": "Order name",
        },
    ),
    "Toast": Export(
        ("Menu Item, Qty, Void?",),
        {
            "date": "Order Date, Sent Date",
            "item": "Menu Item",
            "sales": "Qty",
            "receipt": "Order Id",
            "money": "Gross Price, Net Price",
        },
    ),
    "WooCommerce": Export(
        (
            "Quantity (- Refund)",
            "Order Number, Order Status, Item Cost",
            "item_name, item_quantity",
        ),
        {
            "date": "Order Date",
            "item": "Item Name, Product Name, Name",
            "variant": "Product Variation",
            "sales": "Quantity (- Refund), item_quantity, Quantity",
            "price": "Item Cost",
        },
    ),
    "Odoo": Export(
        ("Order Lines/Quantity", "order_line/product_uom_qty", "lines/qty"),
        {
            "date": "Order Date, date_order, Date, Creation Date",
            "item": "Order Lines/Product, Order Lines/Product/Display Name, "
            "Order Lines/Full Product Name, Order Lines/Product/Name, order_line/product_id, "
            "order_line/product_id/id, lines/product_id",
            "sales": "Order Lines/Quantity, order_line/product_uom_qty, lines/qty",
            "receipt": "Order Reference, Order Ref, name",
            "price": "Order Lines/Unit Price, order_line/price_unit",
        },
        word_set("sent"),
    ),
}


def find_export(keys: set[str]) -> tuple[str, Export]:
    """Return the export that a header's keys show, and its name; or one without conventions."""
    for name, export in EXPORTS.items():
        if any(set(map(key, marks.split(","))) <= keys for marks in export.marks):
            return name, export
    return "", Export()


# A whole order in one cell: "2× Mug, 1× Candle", or "name:Mug|sku:M1|quantity:2;name:Candle|...".
BASKET_COLUMNS = re.compile(r"products|items|lineitems|lineitem\d+")
BASKET_LINES = (
    re.compile(r"(?:^|, )(?P<quantity>-?[\d.]+) ?[×x] (?P<item>.+?)(?=, -?[\d.]+ ?[×x] |$)"),
    re.compile(r"(?<!\w)name[:=](?P<item>[^|]+)(?:\|[^|]*)*?\|quantity[:=](?P<quantity>-?[\d.]+)"),
)

STATUS_WORDS = word_set("status state statut estado stato situação")
KIND_COLUMNS = word_set("type kind transactiontype linetype saletype eventtype typ art")
# In any column of few values, these mark a sale that did not take place...
CANCELLED = word_set(
    "void voided cancel cancelled canceled cancellation storno storniert annule annulee anulado"
    " cancelado cancelada annullato geannuleerd anulowane iptal キャンセル 取消 已取消 отменен"
)
# ...and these do in a column of statuses.
NOT_SOLD = word_set(
    "failed declined rejected deleted trash abandoned draft checkoutdraft quote quotation"
    " quotationsent"
)
# As a status, these mark a sale that was undone. As a kind of row, they undo another row.
REFUNDED = word_set(
    "refunded fullyrefunded returned erstattet ruckerstattet rembourse remboursee reembolsado"
    " rimborsato terugbetaald"
)
RETURNS = word_set("return returns refund retoure ruckgabe retour devolucion")
# A column such as "Void?" or "Cancelled at" has one of the words above, and otherwise only these.
MARKER_FILLERS = word_set("is was at on date flag order item line")
