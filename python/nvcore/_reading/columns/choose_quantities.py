"""Find the units sold by name, and check that they are not money or a running number."""

from __future__ import annotations

from nvcore._reading import vocabulary
from nvcore._reading.columns.evidence import MOST_UNITS_ON_A_LINE, Column, are_whole
from nvcore._reading.columns.layout import Choices, titles
from nvcore._reading.notes import quoted
from nvcore._reading.options import AMOUNTS, AVAILABILITY, hint
from nvcore._reading.vocabulary import SALES_WORDS, SYNONYMS, UNITS_OR_MONEY

_UNIT_WORDS = SALES_WORDS - UNITS_OR_MONEY
_PIECES = frozenset(["pieces", "pcs"])


def choose_named_quantities(choices: Choices) -> bool:
    """Take the columns whose names say what they are. Return whether they give the units."""
    roles = choices.layout.roles
    # A column that the user named is not second-guessed by one of its kin.
    groups = [group for group in (AMOUNTS, AVAILABILITY) if not roles.keys() & set(group)]
    for role in (role for group in groups for role in group):
        found = choices.conventional(role) or choices.named(SYNONYMS[role])
        if role == "sales" and not found:
            found = choices.named_after_prefix(SYNONYMS[role])
        choices.assign(role, _plausible_sales(choices, found) if role == "sales" else found)
    return bool(roles.keys() & set(AMOUNTS)) or {"stock", "leftover"} <= roles.keys()


def _plausible_sales(choices: Choices, found: list[Column]) -> list[Column]:
    """A column called Sales may be takings, and one called Units may say "kg"."""
    if choices.options.count or _is_one_of_lettered_items(choices, found):
        return []
    if found[1:]:
        found = [column for column in found if not column.holds_text] or found
    if not choices.rows.are_enough:
        return found
    return [c for c in found if c.key not in UNITS_OR_MONEY or not _is_proven_money(choices, c)]


def _is_one_of_lettered_items(choices: Choices, found: list[Column]) -> bool:
    """Beside columns x and z, a column y is an item rather than the sales."""
    if [column.key for column in found] != ["y"] or choices.layout.item:
        return False
    forecasting_names = choices.columns[choices.layout.roles["date"]].key == "ds"
    return not forecasting_names and sum(len(column.key) == 1 for column in choices.free) > 1


def _is_proven_money(choices: Choices, column: Column) -> bool:
    """Decimals alone are no proof, as goods can be sold by weight."""
    if not column.holds_numbers:
        return column.holds_currency
    others = [units for units in _with_words(choices, _UNIT_WORDS | _PIECES) if units is not column]
    price = choices.extra("price")
    # Our own tables say "sales", and their figures are not doubted without a reason.
    if not (others or price or choices.layout.is_itemised or column.name != "sales"):
        return False
    item, is_log = choices.item_codes(), choices.is_log()
    for units in others:
        if units.key in SYNONYMS["sales"] | _PIECES or not units.follows(item):
            is_multiple = column.typical > units.typical and column.follows(item, units.codes)
            is_beside_count = units.is_whole and (column.has_cents or is_multiple)
            if is_beside_count or column.is_priced_from(units, item):
                return True
    if price and price.typical > 1 and column.sparseness < 0.5 and are_whole(column.over(price)):
        # Whole units can be multiples of one round price by chance.
        figures = (c for c in choices.unexplained if c is not column and c.holds_numbers)
        return (
            is_log
            or not column.is_whole
            or (price.distinct > 1 and not column.follows(item))
            or any(column.is_product_of(price, units) for units in figures)
        )
    if not is_log:
        return column.has_cents and column.name != "sales" and column.step(item) > 1
    like_a_price = (
        column.has_cents
        or column.typical > MOST_UNITS_ON_A_LINE
        or column.step(item) > 1
        or (column.is_written_with_cents and column.follows(item))
    )
    return like_a_price and column.typical > 1 and are_whole(column.multiples(item))


def _with_words(choices: Choices, words: frozenset[str]) -> list[Column]:
    """Return the columns of numbers that have one of `words`, and none of another quantity."""
    unlike = vocabulary.MONEY_WORDS | vocabulary.OTHER_QUANTITY_WORDS - {"ordered"} | {"id", "code"}
    return [
        column
        for column in choices.free
        if (column.words & words or column.key in ("quantityordered", "qtyordered"))
        and not column.words & unlike
        and column.holds_numbers
        # In a log it is the customer who orders, and in a daily table the shop.
        and (
            not column.words & {"order", "ordered"}
            or choices.layout.is_itemised
            or choices.is_log()
        )
    ]


def sold_by_name(choices: Choices) -> list[Column]:
    """Return the columns with a name such as "Loaves sold", or else such as "Count"."""
    vague = choices.ranked(vocabulary.FALLBACKS["sales"])
    counts = _with_words(choices, vocabulary.COUNT_WORDS) if choices.layout.item else []
    for found in (_with_words(choices, SALES_WORDS), [c for c in vague if c.holds_numbers], counts):
        if found := [column for column in found if _may_be_units(choices, column)]:
            whole = [c for c in found if not choices.layout.item or not found[1:] or c.is_whole]
            return whole or found
    return []


def _may_be_units(choices: Choices, column: Column) -> bool:
    if not choices.rows.are_enough:
        return True
    if choices.rows.repeat() and column.is_running_number:
        return False
    if not column.words & UNITS_OR_MONEY or column.words & _UNIT_WORDS:
        return True
    if _is_proven_money(choices, column):
        return False
    if not choices.is_log():  # "Value" is a common name for any measurement
        return not (column.key == "amount" and column.has_cents)
    item = choices.item_codes()
    like_a_price = column.is_written_with_cents or column.follows(item) or column.step(item) > 1
    is_large = column.typical > MOST_UNITS_ON_A_LINE
    return not (is_large or column.has_cents or (like_a_price and column.typical > 1))


def note_doubts(choices: Choices) -> None:
    layout, notes = choices.layout, choices.notes
    if "sales" in layout.roles:
        _note_doubtful_sales(choices, choices.columns[layout.roles["sales"]])
    if layout.day_columns or layout.roles.keys() & set(AVAILABILITY):
        return
    if found := [c for c in choices.unexplained if c.words & vocabulary.AVAILABILITY_WORDS]:
        notes.assume(
            f"No stock was read. If {titles(found)} shows it, pass {hint('stock')}, "
            f"{hint('leftover')} or {hint('sold_out')}."
        )


def _note_doubtful_sales(choices: Choices, column: Column) -> None:
    is_given = bool(choices.options.sales)
    if not choices.rows.are_enough or (column.name == "sales" and not is_given):
        return
    is_suspect = is_given or column.typical > MOST_UNITS_ON_A_LINE
    if is_suspect and column.is_running_number:
        if vocabulary.is_receipt(column.name) or choices.is_log():
            choices.notes.alarm(
                f"The column {quoted(column.name)} counts up from row to row like a receipt's "
                "number, and is unlikely to hold units sold."
            )
    elif not is_given and _looks_like_money(choices, column):
        choices.notes.alarm(
            f"The column {quoted(column.name)} looks like money, but was read as units sold. "
            f"If it is money, export a column of quantities or pass {hint('count')}."
        )


def _looks_like_money(choices: Choices, column: Column) -> bool:
    """Either sign is enough under a name such as Sales, and under Qty it takes both."""
    is_vague = column.key in UNITS_OR_MONEY
    if not (is_vague or column.has_cents) or not choices.is_log():
        return False
    is_fixed = column.typical > 1 and column.follows(choices.item_codes())
    return is_fixed or (is_vague and column.has_cents)
