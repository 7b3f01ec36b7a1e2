"""Tell a table with a column per item from a long one whose names are unknown."""

from __future__ import annotations

from itertools import permutations

import numpy as np

from nvcore._reading import vocabulary
from nvcore._reading.columns.choose_items import may_name_items, numeric_codes
from nvcore._reading.columns.choose_quantities import sold_by_name
from nvcore._reading.columns.evidence import Column
from nvcore._reading.columns.infer_quantities import MOST_FIGURES_OF_LONG_TABLE, figures_of
from nvcore._reading.columns.layout import Choices, titles
from nvcore._reading.notes import counted
from nvcore._reading.options import hint

# On a receipt, each item's cell is blank or zero at least this often.
_SPARSE = 0.1


def choose_item_columns(choices: Choices) -> bool:
    """Take each column of figures for an item, if the table is of that kind."""
    layout = choices.layout
    if layout.item or len(layout.roles) > 1 or choices.options.count:
        return False
    goods = figures_of(choices)
    if not goods or not _are_alike(goods) or _has_column_of_sales(choices, goods):
        return False
    is_plain = len(goods) > MOST_FIGURES_OF_LONG_TABLE or _are_receipts(choices, goods)
    if not is_plain and (choices.shops() or _seems_long(choices, goods)):
        return False
    layout.item_columns = choices.take(goods)
    choices.notes.assume(
        f"{counted(len(goods), 'column')} read as the sales of one item each: "
        f"{titles(goods)}; otherwise pass {hint('items')} or {hint('sales')}."
    )
    return True


def _are_alike(columns: list[Column]) -> bool:
    """Names that mix "sold" and "stock" are not a plain list of items."""
    says_sold = {bool(column.words & {"sold", "sales"}) for column in columns}
    stock_words = vocabulary.AVAILABILITY_WORDS | {"price"}
    endings = {word for column in columns for word in vocabulary.words(column.name)[-1:]}
    return len(says_sold) == 1 and not endings & stock_words


def _has_column_of_sales(choices: Choices, goods: list[Column]) -> bool:
    """Find a name such as "Loaves sold", unless the columns beside it may be other items."""
    found = sold_by_name(choices)
    if len(found) != 1:
        return False
    subject = found[0].words - vocabulary.SALES_WORDS
    return all(column.words & subject for column in goods if column is not found[0])


def _are_receipts(choices: Choices, goods: list[Column]) -> bool:
    """A long log has a figure on every row, and a receipt has only a few of the items."""
    if len(goods) < 2 or not choices.rows.repeat():
        return False
    dense = sum(column.sparseness < _SPARSE for column in goods)
    has_names = any(may_name_items(column) for column in choices.unexplained)
    return dense == 0 or (dense < len(goods) - 1 if has_names else dense < len(goods))


def _seems_long(choices: Choices, goods: list[Column]) -> bool:
    rows = choices.rows
    if not rows.are_enough:
        return False
    names = [column for column in choices.unexplained if may_name_items(column)]
    has_one_name = any(column.distinct == 1 for column in names)
    if rows.repeat():
        if has_one_name and all(map(_is_one_price, goods)):
            return True
        if any(c.varies_within_days() for c in names) or numeric_codes(choices, any_size=True):
            return True
        return _are_related(goods) or (1 < len(goods) < 4 and not choices.is_in_english)
    if choices.is_in_english:
        return has_one_name and _are_related(goods)
    return has_one_name or _are_related(goods)


def _is_one_price(column: Column) -> bool:
    return column.distinct == 1 and column.typical > 1


def _are_related(goods: list[Column]) -> bool:
    """Items' sales are not each other's price, takings or stock."""
    one_item = np.zeros(len(goods[0].rows.days), np.int64)
    for a, b in permutations(goods, 2):
        is_price = _is_one_price(a) and (b.distinct > 1 or a.is_written_with_cents)
        if is_price or a.is_priced_from(b, one_item):
            return True
        # Among many columns, these would happen by chance.
        if len(goods) < 4 and ((a.has_cents and b.is_whole) or a.is_stock_of(b)):
            return True
    return False
