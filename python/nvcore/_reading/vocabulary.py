"""The words people use in headers and cells."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache

_UNIT = re.compile(
    r"[(\[]\s*(units?|pcs|pieces|qty|count|each|kg|g|lbs?|l|st(ü|ue)?c?k)\.?\s*[)\]]"
)
_WORD_START = re.compile(r"(?<=[a-z])(?=[A-Z])")


def _plain(text: str) -> str:
    if text.isascii():
        return text
    letters = unicodedata.normalize("NFKD", text)
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def word_set(text: str) -> frozenset[str]:
    """Return the words of `text`, spelled as `key` spells a name."""
    return frozenset(map(_plain, text.split()))


@lru_cache(maxsize=1 << 15)
def words(name: str) -> tuple[str, ...]:
    """Split a name into lower-case words without accents or a unit: "UnitsSold (kg)"."""
    text = _plain(_UNIT.sub(" ", _WORD_START.sub(" ", name).casefold()))
    return tuple(re.findall(r"[^\W\d_]+|\d+|[$€£¥%]", text))


def key(name: str) -> str:
    """Return a name with case, spacing and punctuation removed."""
    return "".join(words(name))


SYNONYMS = {
    "date": word_set(
        "date ds datum fecha dato saledate salesdate dateofsale datesold businessdate businessday"
        " tradingdate transactiondate orderdate invoicedate calendardate verkaufsdatum 日期 日付"
        " дата tarih tanggal datumprodeje 날짜 일자 売上日"
    ),
    "item": word_set(
        "item uniqueid sku product article itemid itemname itemcode itemno itemnumber itemnbr"
        " productid productname productcode productno productnumber articleid articleno skuid"
        " skucode articlenumber articlename stockcode menuitem artikel artikelnummer artikelnr"
        " artikelname produkt produit producto articulo articolo prodotto produto 商品 товар"
        " ürün vare tuote towar zboží 商品名 商品名称 상품 상품명"
    ),
    "sales": word_set(
        "sales y sold quantity qty units unitssold soldunits unitsales salesunits quantitysold"
        " soldquantity qtysold soldqty salesqty salesquantity saleqty itemssold numbersold"
        " piecessold dailysales menge anzahl absatz verkauft verkauf verkaufe verkaufsmenge"
        " stuckzahl ventes vendu vendus quantite qte ventas vendido cantidad unidades vendite"
        " quantita vendas quantidade verkocht aantal 销量 数量 продажи количество"
        " qtd qtde adet miktar antal antall ilość množství määrä 個数 수량"
    ),
    "demand": word_set("demand truedemand actualdemand dailydemand nachfrage demande demanda"),
    "stock": word_set(
        "stock stocked available inventory onhand stockonhand stocklevel inventorylevel"
        " openingstock startingstock startstock openinginventory startinginventory"
        " beginninginventory stockavailable availablestock unitsavailable availableunits"
        " qtyavailable availableqty quantityavailable availablequantity unitsstocked stockqty"
        " baked produced prepared supply bestand anfangsbestand lagerbestand voorraad existencias"
    ),
    "leftover": word_set(
        "leftover leftovers left unsold unsoldunits unitsleft remaining remainingstock stockleft"
        " closingstock endingstock endstock closinginventory endinginventory waste wasted"
        " restbestand endbestand rest ubrig invendus sobrante"
    ),
    "sold_out": word_set(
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
# Shortest first.
DATE_PARTS = {
    "day": word_set("day dd dom dayofmonth tag jour dia giorno dag gün 日 dzień den nap день 일"),
    "week": word_set(
        "week wk isoweek weekofyear kw woche kalenderwoche semaine semana settimana 週 周"
        " vecka uge uke viikko tydzień týden hafta неделя"
    ),
    "month": word_set(
        "month mo mm monat mois mes mese maand 月 månad måned miesiąc měsíc hónap месяц 월"
    ),
    "quarter": word_set("quarter qtr quartal trimestre kwartaal"),
    "year": word_set("year yr yyyy isoyear jahr annee an ano anno jaar 年 rok год 년"),
}
PERIOD_NAMES = word_set("t period periode periodo time step")
# Of several dates, these say when the sale was made, and these when something else happened.
SALE_DATE_WORDS = word_set("order ordered created sale sold purchase transaction business")
OTHER_DATE_WORDS = word_set(
    "ship shipped shipping delivery delivered paid payment fulfilled completed modified updated"
    " cancelled canceled refund refunded due expiry expiration birth end export exported sent"
)
ENGLISH_DATE_WORDS = word_set("date ds time datetime timestamp day week month year created index")
_MONTH_NAMES = (
    "january januar janvier enero gennaio januari janeiro janner",
    "february februar fevrier febrero febbraio februari fevereiro",
    "march marz mrz mars marzo maart mrt marco",
    "april avril abril aprile",
    "may mai mayo maggio mei maio",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
MONTHS = {
    name[:length]: month
    for month, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in (3, 4, None)
    if name[:length] != "jui"  # June or July
}

IDENTIFIER_WORDS = word_set("id ids no nr nbr num number code ref reference key uuid")
ITEM_WORDS = word_set(
    "item items lineitem product products article sku dish artikel produkt produit producto"
)
NAME_WORDS = word_set("name title description desc detail label nom nome nombre naam descrição")
GROUP_WORDS = word_set("category group family department line type class kategorie warengruppe")
VARIANT_WORDS = word_set(
    "size variant variation flavour flavor colour color größe grösse variante farbe taille couleur"
    " talla tamaño taglia tamanho maat sizes variants variations rozmiar storlek størrelse koko"
    " velikost méret beden ukuran размер サイズ 规格 사이즈"
)
SIZES = word_set("xs s m l xl xxl small medium large regular mini half whole klein mittel groß")
# Who bought or sold, how it was paid and where it went: never an item or its quantity.
PARTY_WORDS = word_set(
    "customer client buyer billing shipping email phone address zip postcode gender age rating"
    " cashier server waiter employee staff salesperson user operator vendor supplier till register"
    " terminal device table seat payment tender cash card currency channel shift dining status"
    " state zone member cliente kunde kasse kassierer bediener zahlungsart währung einheit unit uom"
    " guests covers kassa kasa caisse caja cassa"
)

SALES_WORDS = word_set("sold sales qty quantity units verkauft absatz menge")
COUNT_WORDS = word_set("items pieces pcs portions servings orders")
UNITS_OR_MONEY = word_set(
    "sales sale amount value verkauf verkaufe ventes ventas vendite vendas продажи"
)
AVAILABILITY_WORDS = word_set(
    "stock stocked stockout available inventory leftover leftovers unsold waste opening closing"
    " bestand"
)
OTHER_QUANTITY_WORDS = AVAILABILITY_WORDS | word_set(
    "left remaining hand baked produced out lost returned forecast planned ordered received"
    " delivered"
)
MONEY_WORDS = word_set(
    "$ € £ ¥ % usd eur gbp chf price prices revenue turnover takings cost costs profit margin tax"
    " vat discount amount value net gross umsatz preis betrag prix precio money"
    " subtotal mrp valor montant importe importo preço prezzo prijs bedrag 単価 金額 单价 金额"
)
LOCATION_WORDS = word_set(
    "store shop location branch outlet site warehouse filiale standort magasin tienda sucursal"
    " loja filial negozio winkel vestiging 店舗 sklep butik butikk myymälä prodejna üzlet şube"
    " cabang toko магазин филиал 门店 매장 지점"
)
_RECEIPT_WORDS = word_set("receipt transaction txn ticket invoice bon beleg")
NUMBERED_SALES = word_set("order check bill sale basket auftrag bestellung commande pedido")
_RECEIPTS = word_set("bonnr bonnummer belegnr belegnummer bestellnummer rechnungsnummer")
# Columns that say more about a row than its quantity, and their names, best first.
EXTRAS = {
    "sold_out_at": "soldoutat soldouttime sellouttime timesoldout stockouttime outofstockat"
    " ranoutat ausverkauftum",
    "hours_out": "stockouthours hoursoutofstock outofstockhours hoursout hourssoldout"
    " soldouthours ooshours",
    "time": "time timeofday hour uhrzeit zeit heure hora",
    "price": "unitprice priceeach priceperunit itemprice productprice sellprice sellingprice"
    " saleprice salesprice price einzelpreis stuckpreis preis prixunitaire prix preciounitario"
    " precio prezzo preco prijs 単価 单价",
    "money": "grosssales linetotal totalprice revenue netsales turnover umsatz money totalamount"
    " total amount betrag montant importe importo valor bedrag 金額 金额",
}
OPEN = word_set("open isopen geoffnet")
CLOSED = word_set("closed isclosed geschlossen ferme cerrado chiuso gesloten")

YES = word_set("1 true t yes y x ja j oui si wahr vrai ✓ ✔ soldout ausverkauft")
NO = word_set("0 false f no n nein nee non falsch faux instock")
_BLANKS = CLOSED | word_set("- -- – — . ? na n/a n.a. nan null none nil missing holiday #n/a #nv")

_TOTAL = re.compile(
    r"\b((sub|grand)?totals?|sum|summe|zwischensumme|gesamt\w*|insgesamt|totaal|totale|totaux"
    r"|somme|suma|average|mean|итого|合计|合計)\b",
    re.IGNORECASE,
)

# A column of circumstances has a word of the first set, and no word outside the two.
_CIRCUMSTANCES = MONEY_WORDS | word_set(
    "temp temperature temperatur tmax tmin humid humidity prec precip precipitation rain rainfall"
    " snow snowfall sun sunshine wind windspeed cloud clouds pressure weather wetter niederschlag"
    " holiday holidays feiertag ferien weekend weekday wochentag dow day week kw month monat"
    " quarter year jahr promo promotion event customers visitors footfall total totals sum summe"
    " gesamt index unnamed row id note notes comment comments"
)
_QUALIFIERS = SALES_WORDS | word_set(
    "mean avg average min max high low daily grand is of in the no number flag public school bank"
    " air outside height depth speed cover dur duration hours h mm cm c f deg pct unit all items"
)


def means_blank(text: str) -> bool:
    """Tell whether a cell says that there is no figure, spreadsheet errors included."""
    return not text or text.casefold() in _BLANKS or (text[0] == "#" and text[-1] in "!?#")


def mentions_total(text: str) -> bool:
    return _TOTAL.search(text) is not None


def is_total(text: str) -> bool:
    letters = text if text.isalnum() else "".join(filter(str.isalnum, text))
    return _TOTAL.fullmatch(letters) is not None


def is_receipt(name: str) -> bool:
    """Tell "Receipt no." and "Order #" from "Receipt total" and "Order"."""
    subjects = set(words(name)) - IDENTIFIER_WORDS
    numbered = "#" in name or len(subjects) < len(words(name))
    kinds = _RECEIPT_WORDS | NUMBERED_SALES if numbered else _RECEIPT_WORDS
    return (
        key(name) in _RECEIPTS
        or _has_stem(name, _RECEIPT_WORDS | {"order"}, "id no number")
        or (bool(subjects) and subjects <= kinds)
    )


def is_location(name: str) -> bool:
    subjects = set(words(name)) - IDENTIFIER_WORDS - {"name"}
    return _has_stem(name, LOCATION_WORDS, "id no nbr name") or (
        bool(subjects) and subjects <= LOCATION_WORDS
    )


def _has_stem(name: str, stems: frozenset[str], endings: str) -> bool:
    """Capitals can hide where words meet: STOREID."""
    text = key(name)
    return any(text.endswith(end) and text.removesuffix(end) in stems for end in endings.split())


def is_circumstance(name: str) -> bool:
    """Tell "mean_temp" and "Total" from items such as "Sun-dried tomatoes"."""
    parts = {word for word in words(name) if not word.isdigit()}
    return bool(parts & _CIRCUMSTANCES) and parts <= _CIRCUMSTANCES | _QUALIFIERS
