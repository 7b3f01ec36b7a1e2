"""The words people use in headers and cells."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache

_UNIT = re.compile(
    r"[(\[]\s*(units?|pcs|pieces|qty|count|each|kg|g|lbs?|l|st(ü|ue)?c?k)\.?\s*[)\]]"
)
_WORD_START = re.compile(r"(?<=[a-z])(?=[A-Z])")


def _set(text: str) -> frozenset[str]:
    return frozenset(text.split())


@lru_cache(maxsize=1 << 15)
def words(name: str) -> tuple[str, ...]:
    """Split a name into lower-case words without accents or a unit: "UnitsSold (kg)"."""
    text = _UNIT.sub(" ", _WORD_START.sub(" ", name).casefold())
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text)
        text = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return tuple(re.findall(r"[^\W\d_]+|\d+|[$€£¥%]", text))


def key(name: str) -> str:
    """Return a name with case, spacing and punctuation removed."""
    return "".join(words(name))


SYNONYMS = {
    "date": _set(
        "date ds datum fecha dato saledate salesdate dateofsale datesold businessdate businessday"
        " tradingdate transactiondate orderdate invoicedate calendardate verkaufsdatum 日期 日付"
        " дата"
    ),
    "item": _set(
        "item uniqueid sku product article itemid itemname itemcode itemno itemnumber itemnbr"
        " productid productname productcode productno productnumber articleid articleno skuid"
        " skucode articlenumber articlename stockcode menuitem artikel artikelnummer artikelnr"
        " artikelname produkt produit producto articulo articolo prodotto produto 商品 товар"
    ),
    "sales": _set(
        "sales y sold quantity qty units unitssold soldunits unitsales salesunits quantitysold"
        " soldquantity qtysold soldqty salesqty salesquantity saleqty itemssold numbersold"
        " piecessold dailysales menge anzahl absatz verkauft verkauf verkaufe verkaufsmenge"
        " stuckzahl ventes vendu vendus quantite qte ventas vendido cantidad unidades vendite"
        " quantita vendas quantidade verkocht aantal 销量 数量 продажи количество"
    ),
    "demand": _set("demand truedemand actualdemand dailydemand nachfrage demande demanda"),
    "stock": _set(
        "stock stocked available inventory onhand stockonhand stocklevel inventorylevel"
        " openingstock startingstock startstock openinginventory startinginventory"
        " beginninginventory stockavailable availablestock unitsavailable availableunits"
        " qtyavailable availableqty quantityavailable availablequantity unitsstocked stockqty"
        " baked produced prepared supply bestand anfangsbestand lagerbestand voorraad existencias"
    ),
    "leftover": _set(
        "leftover leftovers left unsold unsoldunits unitsleft remaining remainingstock stockleft"
        " closingstock endingstock endstock closinginventory endinginventory waste wasted"
        " restbestand endbestand rest ubrig invendus sobrante"
    ),
    "sold_out": _set(
        "soldout issoldout soldoutflag sellout stockout isstockout stockoutflag stockedout"
        " outofstock oos ranout censored ausverkauft rupture agotado uitverkocht esaurito"
    ),
}
# Names that take a role only when nothing in SYNONYMS does, best first.
FALLBACKS = {
    "date": (
        *("datetime", "timestamp", "createdat", "soldat", "dt", "day", "data", "tag", "jour"),
        *("dia", "dag", "time", "period"),
    ),
    "item": ("plu", "ean", "upc", "barcode", "name", "description", "bezeichnung", "series"),
    "sales": ("sale", "count", "pieces", "pcs", "stuck", "volume", "amount", "value"),
}

SALES_WORDS = _set("sold sales qty quantity units verkauft absatz menge")
AVAILABILITY_WORDS = _set(
    "stock stocked stockout available inventory leftover leftovers unsold waste opening closing"
    " bestand"
)
OTHER_QUANTITY_WORDS = AVAILABILITY_WORDS | _set(
    "left remaining hand baked produced out lost returned forecast planned ordered received"
    " delivered"
)
MONEY_WORDS = _set(
    "$ € £ ¥ % usd eur gbp chf price prices revenue turnover takings cost costs profit margin tax"
    " vat discount amount value net gross umsatz preis betrag prix precio"
)
LOCATIONS = _set(
    "store storeid storename storeno storenbr shop shopid location locationid branch outlet site"
    " warehouse filiale standort magasin tienda"
)
RECEIPT_WORDS = _set("receipt transaction txn ticket invoice bon beleg")
RECEIPTS = _set("orderid orderno ordernumber bonnr bonnummer belegnr belegnummer")
CLOCKS = _set("time timeofday hour uhrzeit zeit heure hora")
EXTRAS = {
    "time": CLOCKS,
    "receipt": RECEIPTS,
    "price": _set("price unitprice sellprice lineitemprice preis prix precio"),
    "money": _set("revenue grosssales netsales umsatz money"),
    "sold_out_at": _set("soldoutat soldouttime sellouttime stockouttime"),
    "hours_out": _set("stockouthours hoursoutofstock outofstockhours hoursout"),
}
ROW_KINDS = _set("type kind transactiontype linetype saletype eventtype status typ art")
RETURNS = _set("return returned returns refund refunded retoure ruckgabe retour devolucion")
OPEN = _set("open isopen geoffnet")
CLOSED = _set("closed isclosed geschlossen ferme cerrado chiuso gesloten")

YES = _set("1 true t yes y x ja j oui si wahr vrai ✓ ✔ soldout ausverkauft")
NO = _set("0 false f no n nein nee non falsch faux instock")
_BLANKS = CLOSED | _set("- -- – — . ? na n/a n.a. nan null none nil missing holiday #n/a #nv")

_TOTAL = re.compile(
    r"\b((sub|grand)?totals?|sum|summe|zwischensumme|gesamt\w*|insgesamt|totaal|totale|totaux"
    r"|somme|suma|average|mean|итого|合计|合計)\b",
    re.IGNORECASE,
)

# A column of circumstances has a word of the first set, and no word outside the two.
_CIRCUMSTANCES = MONEY_WORDS | _set(
    "temp temperature temperatur tmax tmin humid humidity prec precip precipitation rain rainfall"
    " snow snowfall sun sunshine wind windspeed cloud clouds pressure weather wetter niederschlag"
    " holiday holidays feiertag ferien weekend weekday wochentag dow day week kw month monat"
    " quarter year jahr promo promotion event customers visitors footfall total totals sum summe"
    " gesamt index unnamed row id note notes comment comments"
)
_QUALIFIERS = SALES_WORDS | _set(
    "mean avg average min max high low daily grand is of in the no number flag public school bank"
    " air outside height depth speed cover dur duration hours h mm cm c f deg pct unit all items"
)


def means_blank(text: str) -> bool:
    """Tell whether a cell says that there is no figure, spreadsheet errors included."""
    return not text or text.casefold() in _BLANKS or (text[0] == "#" and text[-1] in "!?#")


def mentions_total(text: str) -> bool:
    return _TOTAL.search(text) is not None


def is_total(text: str) -> bool:
    return _TOTAL.fullmatch(key(text)) is not None


def is_receipt(name: str) -> bool:
    """Tell "Receipt no." from "Receipt total"."""
    parts = set(words(name))
    plain = parts <= RECEIPT_WORDS | _set("id no nr num number type")
    return key(name) in RECEIPTS or (plain and bool(parts & RECEIPT_WORDS))


def is_circumstance(name: str) -> bool:
    """Tell "mean_temp" and "Total" from items such as "Sun-dried tomatoes"."""
    parts = {word for word in words(name) if not word.isdigit()}
    return bool(parts & _CIRCUMSTANCES) and parts <= _CIRCUMSTANCES | _QUALIFIERS
