"""Find the column of items, and any that tells their sizes apart."""

from __future__ import annotations

from nvcore._reading import vocabulary
from nvcore._reading.columns import conventions
from nvcore._reading.columns.evidence import Column
from nvcore._reading.columns.layout import Choices, ambiguous, titles
from nvcore._reading.options import hint
from nvcore._reading.vocabulary import IDENTIFIER_WORDS, ITEM_WORDS, NAME_WORDS, SYNONYMS

_CODE_WORDS = IDENTIFIER_WORDS | {"sku", "artikelnummer", "artikelnr", "stockcode"}
_QUALIFIERS = IDENTIFIER_WORDS | NAME_WORDS | {"menu", "sold", "lines", "order", "full"}


def choose_named_item(choices: Choices) -> None:
    """Take the best name whose contents are not those of a receipt's number."""
    layout = choices.layout
    if layout.item:
        return
    ranks = [
        choices.conventional("item"),
        choices.named(SYNONYMS["item"]) or choices.named_after_prefix(SYNONYMS["item"]),
        [column for column in choices.unexplained if _is_called_an_item(column)],
        *([column] for column in choices.ranked(vocabulary.FALLBACKS["item"])),
    ]
    named = {column for rank in ranks for column in rank}
    others = [c for c in choices.unexplained if c not in named and may_name_items(c)]
    if others or len(named) > 1 or not ranks[1]:
        plausible = [list(filter(_recurs_like_an_item, rank)) for rank in ranks]
        ranks = [ranks[0], *plausible, [] if others else ranks[1]]
    if not (found := next(filter(None, ranks), None)):
        return
    if found[0].key == "name" and choices.rows.are_enough:  # of an item, or of a customer?
        found = _finest(
            found + [c for c in others if c.varies_within_days(found[0].codes)], choices
        )
    layout.item = choices.take([_one_of(found, choices)])
    _choose_variants(choices, found)


def _recurs_like_an_item(column: Column) -> bool:
    return bool(column.distinct) and not column.stays_within_days and not column.is_line_number


def _is_called_an_item(column: Column) -> bool:
    """Tell "Product title" from "Product category" and from an item called "Product A"."""
    subject = column.words - _QUALIFIERS
    return (
        bool(subject) and subject <= ITEM_WORDS and (subject != column.words or column.holds_text)
    )


def _is_code(column: Column) -> bool:
    return bool(column.words & _CODE_WORDS) or column.key.endswith(("id", "code", "no"))


def _one_of(found: list[Column], choices: Choices) -> Column:
    """A code and a name for each item are no real choice, nor is a name with a code per size."""
    if len(found) > 1:
        found = [column for column in found if column.is_complete] or found
    found = sorted(found, key=lambda column: column.key != "item")
    if all(a.follows(b.codes) for a in found for b in found if a is not b):
        return found[0]
    names = [column for column in found if not _is_code(column)]
    codes_are_sizes = len(names) == 1 and all(names[0].follows(code.codes) for code in found)
    if codes_are_sizes and choices.rows.are_enough:
        return names[0]
    raise ambiguous("item", sorted(found, key=lambda column: -column.distinct))


def _choose_variants(choices: Choices, namesakes: list[Column]) -> None:
    """Sizes are stocked apart. A code shows them where no column names them."""
    layout = choices.layout
    item = choices.columns[layout.item[0]]
    sizes = choices.conventional("variant")
    sizes += [c for c in choices.unexplained if _names_sizes(c, item)]
    codes = [c for c in choices.free if _is_code(c) and (c in namesakes or "sku" in c.words)]
    for column in dict.fromkeys(sizes + codes):
        if choices.grid.is_numeric(column.position) and not column.is_whole:
            continue
        if not column.stays_within_days and _splits(column, choices):
            layout.variants += choices.take([column])
    if layout.is_itemised and not choices.export_name:
        _note_other_divisions(choices)


def _names_sizes(column: Column, item: Column) -> bool:
    if column.words & vocabulary.VARIANT_WORDS:
        return column.words <= vocabulary.VARIANT_WORDS | ITEM_WORDS | NAME_WORDS | item.words
    is_party = bool(column.words & vocabulary.PARTY_WORDS)
    return column.holds_sizes and len(column.sample) > 1 and not is_party


def _note_other_divisions(choices: Choices) -> None:
    """A column may hold sizes if it settles an item's price, or shops if its name is unknown."""
    item, price = choices.item_codes(), choices.extra("price")
    for column in choices.unexplained if choices.rows.are_enough else ():
        if not may_name_items(column) or column.distinct >= 10 or column.follows(item):
            continue
        if price and not price.follows(item) and price.follows(item, column.codes):
            doubt, kinds = "An item's price depends on", "sizes"
        elif not choices.is_in_english and column.varies_within_days():
            doubt, kinds = "An item is sold with several values in", "shops or sizes"
        else:
            continue
        layout = choices.layout
        names = [choices.grid.names[c] for c in (*layout.item, *layout.variants, column.position)]
        choices.notes.assume(
            f"{doubt} the column {titles([column])}, but its rows were added up. If those are "
            f"{kinds}, pass {hint('item', names)}."
        )
        return


def _splits(column: Column, choices: Choices) -> bool:
    """A size that is sometimes blank splits an item, but a code that is sometimes missing not."""
    item = choices.item_codes()
    partly_blank = len(set(item[column.filled]) & set(item[~column.filled])) > 0
    return not column.follows(item) or (partly_blank and not _is_code(column))


def may_name_items(column: Column) -> bool:
    """Tell whether nothing in its name or contents rules it out."""
    others = (
        vocabulary.is_location,
        vocabulary.is_receipt,
        conventions.is_status,
        conventions.is_kind,
    )
    if column.words & vocabulary.PARTY_WORDS or any(is_it(column.name) for is_it in others):
        return False
    if not column.words & {"id", "code"} and (
        not column.holds_text or vocabulary.is_circumstance(column.name)
    ):
        return False
    return column.is_complete and not column.stays_within_days


def choose_other_item(choices: Choices, quantity_is_known: bool) -> None:
    """Without a name to go by, the item is what tells the rows of a day apart."""
    layout, rows = choices.layout, choices.rows
    if layout.item:
        return
    shops = choices.shops()[:1]
    if layout.day_columns:
        found = [c for c in choices.free if c.position < layout.day_columns[0] and c not in shops]
        found = [column for column in found if not column.holds_numbers] or found
        layout.item = choices.take(shops + _finest(found, choices)[:1])
        return
    within = [shop.codes for shop in shops]
    candidates = [c for c in choices.unexplained if may_name_items(c)] if rows.are_enough else []
    found = [c for c in candidates if c.distinct > 1 and c.words & (ITEM_WORDS | NAME_WORDS)]
    found = found or [column for column in candidates if column.varies_within_days(*within)]
    if not found and rows.are_enough:
        found = numeric_codes(
            choices, any_size=not quantity_is_known or bool(choices.options.sales)
        )
    if not found and not shops and not (quantity_is_known and choices.is_in_english):
        found = [column for column in candidates if column.distinct == 1 and column.holds_text][:1]
    if not found:
        layout.item = choices.take(shops)
        return
    layout.item = choices.take(_finest(found, choices))
    choices.notes.assume(
        f"The column {titles([choices.columns[layout.item[0]]])} was read as the item, going by "
        f"its contents; otherwise pass {hint('item')}."
    )
    _choose_variants(choices, [])


def numeric_codes(choices: Choices, any_size: bool) -> list[Column]:
    """Codes are large or, with `any_size`, occur once a day and on most days."""
    rows, shops = choices.rows, [shop.codes for shop in choices.shops()]
    figures = [
        column
        for column in choices.unexplained
        if column.holds_numbers and not column.words & vocabulary.PARTY_WORDS
        if not vocabulary.is_circumstance(column.name) and not vocabulary.is_location(column.name)
    ]
    if not figures or not rows.repeat(*shops) or (days := len(set(rows.days.tolist()))) < 3:
        return []
    figures = [c for c in figures if c.is_whole and c.is_complete and not c.is_part_of_date]
    return [column for column in figures if column.is_code] or [
        column
        for column in figures
        if any_size and column.distinct * days <= 2 * len(rows.days)
        if rows.are_told_apart_by(column.codes, *shops)
    ]


def _finest(found: list[Column], choices: Choices) -> list[Column]:
    """A product settles its category and its price, and a branch or a cashier does not."""
    found = sorted(found, key=lambda c: (-c.distinct, not c.holds_text, -sum(map(len, c.sample))))
    independent: list[Column] = []
    for column in found:
        if not any(column.follows(finer.codes) for finer in independent):
            independent.append(column)
    independent = [c for c in independent if not choices.describes_receipts(c)] or independent
    if len(independent) < 2:
        return independent
    called = [c for c in independent if c.words & (ITEM_WORDS | NAME_WORDS) and c.key != "name"]
    if len(called) == 1:
        return called
    figures = [c for c in choices.free if c.holds_numbers and c.distinct > 1]
    independent.sort(key=lambda column: not any(price.follows(column.codes) for price in figures))
    names = [column.name for column in independent]
    if (
        choices.rows.are_told_apart_by(*(c.codes for c in independent))
        and not choices.layout.is_itemised
    ):
        advice = f"To keep each combination apart, pass {hint('item', names)}."
    else:
        advice = f"Name it, as in {hint('item', names[0])}; repeat that to keep shops apart."
    raise ValueError(f"several columns could be the item: {titles(independent)}. {advice}")
