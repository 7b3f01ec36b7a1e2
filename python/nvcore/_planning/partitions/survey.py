"""What a worker finds in its files: their items, and an item that shows each date."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from nvcore._planning.histories import Histories
from nvcore._planning.partitions.files import Files, table_of
from nvcore._reading import load_sales
from nvcore._reading.notes import errors_about
from nvcore._reading.options import Options


class Survey(NamedTuple):
    items: list[str]
    # The calendar and the closed days of a table follow from the dates on which there is any
    # record, any stock, any sale and any zero. This has an item for each of those, and each date.
    item_by_date: dict[tuple[int, int], str]


def survey(files: Files, columns: list[str], options: Options) -> Survey:
    # What depends on the other files is left for the parts to decide.
    options = replace(options, item=columns, absent="skip", zero_days="keep")
    items, item_by_date = dict[str, None](), dict[tuple[int, int], str]()
    for file in files:
        if not len(table := table_of(file)):
            continue
        with errors_about(file.name):
            sales = load_sales(table, options)
        histories = Histories.of(sales)
        items |= dict.fromkeys(histories.items)
        item = np.arange(len(histories.items)).repeat(histories.lengths)
        first_day, sold = int(sales.day.min()), histories.amount > 0
        for kind, rows in enumerate([np.ones_like(sold), sold | ~histories.censored, sold, ~sold]):
            first = np.full(int(sales.day.max()) - first_day + 1, len(histories.items))
            np.minimum.at(first, sales.day[rows] - first_day, item[rows])
            for day in np.flatnonzero(first < len(histories.items)).tolist():
                item_by_date.setdefault((kind, first_day + day), histories.items[first[day]])
    return Survey(list(items), item_by_date)


def items_showing_dates(surveys: list[Survey]) -> set[str]:
    """Return enough items for a table of them to have the calendar of the whole."""
    item_by_date: dict[tuple[int, int], str] = {}
    for each in surveys:
        item_by_date |= each.item_by_date
    return set(item_by_date.values())
