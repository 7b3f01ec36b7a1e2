"""The habits of particular tills and web shops, and the words that mark a row as no sale."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, field

from nvcore._reading.vocabulary import key, word_set, words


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
    "Square Summary": Export(
        ("Item Name, Item Variation, Items Sold",),
        {"item": "Item Name", "variant": "Item Variation", "sales": "Units Sold, Items Sold"},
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
    "Odoo Sales Analysis": Export(
        ("Qty Ordered, Product Variant", "Qty Ordered, Qty Delivered, Qty Invoiced"),
        {"item": "Product Variant, Product", "sales": "Qty Ordered"},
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
# Or a plain list, in which a line need not have a count: "2 x Mug, Candle", "Mug x2; Candle x1".
LIST_COLUMNS = re.compile(
    r"(order|line)?(items?|products?|description|details)(ordered|purchased|sold)?"
    r"|artikel|produkte|beschreibung|articles|produits|productos|descripcion|descrizione"
)
COUNTED_NAMES = (
    re.compile(r"(?P<quantity>-?\d+(?:\.\d+)?) ?[×xX] (?P<item>.+)"),
    re.compile(r"(?P<item>.+) \(?[×xX] ?(?P<quantity>\d+)\)?"),
)

_STATUS_WORDS = word_set("status state statut état estado stato situação durum stav tila статус")
_KIND_COLUMN = re.compile(
    r"(transaction|line|sale|event|receipt|order|document|record|entry|beleg|bon|buchungs)?"
    r"(type|kind|typ|art)|tipo|saleorreturn"
)
# In any column of few values, these mark a sale that did not take place...
CANCELLED = word_set(
    "void voided cancel cancelled canceled cancellation storno storniert annule annulee anulado"
    " cancelado cancelada annullato geannuleerd anulowane iptal キャンセル 取消 已取消 отменен"
    " abgebrochen anulada annullata anulowano makulerad avbruten annulleret kansellert peruttu"
    " peruutettu zrušeno stornováno anulat dibatalkan скасовано 취소"
)
# ...and these do in a column of statuses.
NOT_SOLD = word_set(
    "failed declined rejected deleted trash abandoned draft checkoutdraft quote quotation"
    " quotationsent angebot entwurf fehlgeschlagen devis brouillon échouée presupuesto borrador"
    " fallido preventivo fallito offerte mislukt"
)
# As a status, these mark a sale that was undone. As a kind of row, they undo another row.
REFUNDED = word_set(
    "refunded fullyrefunded returned erstattet ruckerstattet rembourse remboursee reembolsado"
    " rimborsato terugbetaald zurückerstattet återbetald refunderet refundert zwrócone"
)
# A status with one of these words is not yet, or not wholly, what its other words say.
_HEDGES = word_set(
    "not no non un partial partially partly part request requested pending awaiting teilweise"
    " partiellement parcialmente parzialmente"
)
RETURNS = word_set("return returns refund retoure ruckgabe retour devolucion")
# A status of one of these is not that of the sale.
OTHER_STATUSES = word_set("shipping delivery email sync print")
VOIDED_ITEM = re.compile(r"\((voided|void|cancell?ed)\)(?: / |$)", re.IGNORECASE)  # in its name
# A column such as "Void?" or "Cancelled at" has one of the words above, and otherwise only these.
MARKER_FILLERS = word_set("is was at on date flag order item line reason")


def is_status(name: str) -> bool:
    return not _STATUS_WORDS.isdisjoint(words(name)) or key(name).endswith("status")


def is_kind(name: str) -> bool:
    """Tell whether a column says what each row is, such as a sale or a return."""
    return _KIND_COLUMN.fullmatch(key(name)) is not None


def counts_refunds(name: str) -> bool:
    """Tell "Refunded quantity" from "Refunded amount"."""
    subject = set(words(name)) - MARKER_FILLERS
    undoing = CANCELLED | REFUNDED | RETURNS
    return bool(subject & undoing) and subject - undoing in ({"qty"}, {"quantity"}, {"units"})


def saying(meanings: frozenset[str], in_phrases: bool = False) -> Callable[[str], bool]:
    """Return a test of a cell. A phrase is "Cancelled by customer", but not "Refund failed"."""

    def says(text: str) -> bool:
        own = set(words(text))
        subjects = sum(bool(own & each) for each in (CANCELLED | NOT_SOLD, REFUNDED | RETURNS))
        is_plain_phrase = in_phrases and subjects == 1 and not own & _HEDGES
        # WooCommerce writes wc-cancelled.
        return key(text).removeprefix("wc") in meanings or (
            is_plain_phrase and bool(own & meanings)
        )

    return says
