"""Find the units sold where no column is plainly called that, or count them."""

from __future__ import annotations

from itertools import permutations

import numpy as np

from nvcore._reading import vocabulary
from nvcore._reading.columns.choose_quantities import sold_by_name
from nvcore._reading.columns.evidence import MOST_UNITS_ON_A_LINE, Column, are_whole
from nvcore._reading.columns.layout import Choices, ambiguous, titles
from nvcore._reading.notes import quoted, quoted_list
from nvcore._reading.options import hint
from nvcore._reading.vocabulary import MONEY_WORDS, UNITS_OR_MONEY

# No long table has more columns of figures than this without a name that we know.
MOST_FIGURES_OF_LONG_TABLE = 12
_LOG_WORDS = frozenset(["line", "hour", "position"])
_MOST_UNITS_A_DAY = 1000  # for a column that has no name to speak for it


def figures_of(choices: Choices) -> list[Column]:
    """Return the columns of numbers that neither name nor contents show to be something else."""
    markers = vocabulary.OPEN | vocabulary.CLOSED
    others = {choices.layout.extras.get(role) for role in vocabulary.EXTRAS}
    found = [
        column
        for column in choices.free
        if column.name and column.position not in others and column.key not in markers
        if not vocabulary.is_circumstance(column.name) and not vocabulary.is_location(column.name)
        if column.holds_numbers
    ]
    if len(found) > 100 or not choices.rows.repeat():
        return found
    found = [column for column in found if not vocabulary.is_receipt(column.name)]
    return [c for c in found if not c.is_running_number and not c.is_part_of_date]


def infer_quantity(choices: Choices) -> None:
    """Go by a looser name, then by contents. A log without any quantity has its rows counted."""
    layout = choices.layout
    if choices.options.count:
        layout.count = choices.options.count
        if layout.count == "money" and not _take_money(choices, figures_of(choices)):
            raise ValueError(f"{hint('count', 'money')}: no column holds amounts of money")
        return
    named = sold_by_name(choices)
    if named[1:] and (layout.item or choices.rows.repeat()):
        raise ambiguous("sales", named)
    other_words = vocabulary.PARTY_WORDS | MONEY_WORDS | {"id", "code", "ref"}
    figures = [column for column in figures_of(choices) if not column.words & other_words]
    if not named and choices.rows.are_enough and len(figures) <= MOST_FIGURES_OF_LONG_TABLE:
        figures = _without_price(choices, figures)
    found = named or _likely_units(choices, figures)
    if len(found) == 1 and (named or _is_convincing(choices, found[0], figures)):
        choices.assign("sales", found)
        choices.notes.assume(
            f"The column {titles(found)} was read as units sold; otherwise pass {hint('sales')}."
        )
    elif found or not _count(choices, _take_money(choices, figures)):
        raise _no_quantity(choices, found)


def _without_price(choices: Choices, figures: list[Column]) -> list[Column]:
    """A column that is fixed for each item, and divides another, is the layout's "price"."""
    item = choices.item_codes()
    for price, money in permutations(figures, 2) if "price" not in choices.layout.extras else ():
        is_fixed = price.typical > 1 and price.follows(item)
        if is_fixed and money.step(item) > 1 and are_whole(money.over(price)):
            choices.layout.extras.update(price=price.position, money=money.position)
            return [column for column in figures if column is not price]
    return figures


def _likely_units(choices: Choices, figures: list[Column]) -> list[Column]:
    """Strike out takings, prices and codes, and put the likeliest of the rest first."""
    is_log = choices.is_log()
    other_words = _LOG_WORDS if is_log else vocabulary.OTHER_QUANTITY_WORDS
    figures = [c for c in figures if not c.words & other_words and not (is_log and c.is_hour)]
    if not choices.rows.are_enough or len(figures) > MOST_FIGURES_OF_LONG_TABLE:
        return figures
    item = choices.item_codes()
    found = [c for c in figures if c.sparseness < 1 and not _is_takings(choices, c, figures)]
    found = [c for c in found if not c.is_line_number and not choices.describes_receipts(c)]
    found = [column for column in found if not column.is_running_number] or found
    # What is the same on all of an item's rows is its price or its code, or else a steady sale.
    steady = [column for column in found if column.follows(item)]
    if any(c not in steady and c.is_whole and c.sparseness < 0.5 for c in found):
        found = [c for c in found if c not in steady or (is_log and c.typical == 1)]
    elif is_log:
        prices = [c for c in steady if c.has_cents or c.typical > MOST_UNITS_ON_A_LINE]
        found = [column for column in found if column not in prices]
    found = [column for column in found if not column.is_written_with_cents] or found
    found = [column for column in found if column.distinct != 2 or not column.holds_flags] or found
    if choices.layout.item and not is_log:  # the weather is the same for all items
        found = [column for column in found if column.varies_within_days()] or found
    found = [column for column in found if not is_log or column.sparseness < 0.5]
    return sorted(found, key=lambda column: (not column.is_whole, column.typical))


def _is_takings(choices: Choices, column: Column, figures: list[Column]) -> bool:
    item, others = choices.item_codes(), [other for other in figures if other is not column]
    prices = [c for c in choices.free if c.holds_currency or c is choices.extra("price")]
    if any(column.is_priced_from(units, item) for units in others) or any(
        column.is_product_of(a, b) and min(a.typical, b.typical) >= 1 and column.typical > 1
        for a, b in permutations(others + prices, 2)
    ):
        return True
    if column.has_cents and choices.is_log() and are_whole(column.multiples(item)):
        return True
    return column.step(item) > 1


def _is_convincing(choices: Choices, column: Column, figures: list[Column]) -> bool:
    """Tell whether the one likely column can be taken without asking."""
    if not choices.rows.are_enough or not column.is_whole or column.key in UNITS_OR_MONEY:
        return False
    # In English the name would have been known, unless takings beside it vouch for it.
    if choices.is_in_english and not any(
        other.is_priced_from(column, choices.item_codes())
        for other in figures
        if other is not column
    ):
        return False
    if not choices.is_log():
        return column.typical <= _MOST_UNITS_A_DAY and not column.holds_flags
    is_steady = column.follows(choices.item_codes())
    return column.typical <= (1 if is_steady and len(figures) == 1 else MOST_UNITS_ON_A_LINE)


def _take_money(choices: Choices, figures: list[Column]) -> Column | None:
    """Make the column of takings, if there is one, the layout's "money"."""
    found = [
        column
        for column in choices.unexplained
        if (column.key in UNITS_OR_MONEY and column.sample and not column.is_running_number)
        or (column in figures and column.step(choices.item_codes()) > 1)
        or (column.holds_currency and not column.words & MONEY_WORDS)
        or (column in figures and (column.has_cents or column.typical > MOST_UNITS_ON_A_LINE))
    ]
    if money := choices.extra("money") or max(found, key=lambda c: c.typical, default=None):
        choices.layout.extras["money"] = money.position
    return money


def _count(choices: Choices, money: Column | None) -> bool:
    """Find the units of a table that has none, if its money or its rows show them."""
    layout, price = choices.layout, choices.extra("price")
    layout.count = _way_to_count(choices, money, price) if choices.rows.are_enough else None
    if layout.count == "rows":
        choices.notes.assume("No column holds units sold, so each row was counted as one unit.")
    elif layout.count and money:
        unit_price = quoted(price.name) if price else "each item's least amount"
        choices.notes.assume(
            f"No column holds units sold, so {quoted(money.name)} was divided by {unit_price}."
        )
    return layout.count is not None


def _way_to_count(choices: Choices, money: Column | None, price: Column | None) -> str | None:
    item, receipt = choices.item_codes(), choices.extra("receipt")
    if money and price and are_whole(units := money.over(price)):
        return "rows" if choices.is_log() and (units == 1).all() else "money"
    if not choices.is_log():
        return None
    if money is None or money.follows(item):
        return "rows"
    if receipt and receipt.distinct < 0.9 * len(item) and money.follows(receipt.codes):
        return "rows"  # it is the receipt's total
    if not choices.layout.item:
        return None
    units = np.abs(money.multiples(item))
    if are_whole(units) and not price:
        return "money" if (units >= 1.9).any() else "rows"
    # Prices change now and then, but seldom double, and do not differ on every row.
    are_prices = (units >= 1.9).mean() < 0.02 and money.distinct < len(item) / 3
    return "rows" if are_prices else None


def _no_quantity(choices: Choices, candidates: list[Column]) -> ValueError:
    layout, names = choices.layout, quoted_list(choices.grid.names)
    problem = f"the header does not show which column holds units sold: {names}"
    if not candidates and (money := choices.extra("money")):
        return ValueError(
            f"no column holds units sold, and {quoted(money.name)} looks like money. Export a "
            f"column of quantities or, if one does hold units, name it with {hint('sales')}."
        )
    goods = [column.name for column in figures_of(choices)]
    only_shops = all(vocabulary.is_location(choices.grid.names[c]) for c in layout.item)
    if layout.item and only_shops and len(goods) > 1:
        shops = hint("item", [choices.grid.names[column] for column in layout.item])
        return ValueError(
            f"{problem}. Name it with {hint('sales')} or, if each item has its own column, pass "
            f"{hint('items', goods)} and {shops}."
        )
    advice = f"Name it with {hint('sales')}"
    # On a log's line, what is large or is fixed for each item is more likely something else.
    if choices.is_log() and choices.rows.are_enough:
        item = choices.item_codes()
        candidates = [
            c
            for c in candidates
            if c.typical <= MOST_UNITS_ON_A_LINE and (c.typical == 1 or not c.follows(item))
        ]
    if candidates:
        advice = f"Name it, as in {hint('sales', candidates[0].name)}"
    if len(goods) > 1 and not choices.has_named_item:
        advice += f"; if each item has its own column, list those with {hint('items')}"
    if not candidates and (choices.is_log() or not goods):
        advice += f"; if each row is one unit, pass {hint('count', 'rows')}"
    return ValueError(f"{problem}. {advice}.")
