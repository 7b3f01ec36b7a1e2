"""The dates to plan."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from nvcore._model.inventory import Inventory
from nvcore._planning.calendar import WEEK, Calendar, Ints
from nvcore._planning.catalogue import for_each_distinct
from nvcore._planning.histories import Mask
from nvcore._planning.inputs import Inputs
from nvcore._planning.recommend.open_days import coming_periods, item_closures, weekday_names
from nvcore._planning.start import Start, periods_from, start_date
from nvcore._planning.terms import from_period
from nvcore._reading.arrays import blocks
from nvcore._reading.notes import Notes

_LAST_DATE = np.datetime64("2261-12-31")  # pandas' timestamps end soon after


class Schedule(NamedTuple):
    """Each but `shop` has a line per item. Weekdays are numbered as period % WEEK."""

    periods: Ints  # a column per row of the orders
    closed: Mask  # the weekdays on which it does not sell
    passed_over: Mask  # whether some of the shop's days have no row, as it is not sold on them
    shop: Mask  # the weekdays on which nothing sells


def first_period(start: Start, calendar: Calendar) -> int:
    if start is None:
        return 1
    if (date := start_date(start)) <= calendar.last:
        raise ValueError(f"start must be after the table's last date, {calendar.last}, got {date}")
    return int(periods_from(np.array([date]), calendar)[0])


def trading_records(inputs: Inputs, shop: Mask, notes: Notes) -> Inputs:
    """Leave out empty shelves, and the zeros of the weekdays on which the shop is closed."""
    histories = inputs.histories
    keep = histories.stocked(notes)
    if shop.any():
        names = weekday_names(shop, histories.calendar)
        notes.tell(f"Nothing sells on {names}, so they count as closed.")
        for block in blocks(len(keep)):
            zeros = block.start + np.flatnonzero(histories.amount[block] == 0)
            keep[zeros[shop[histories.period[zeros] % WEEK]]] = False
    if not histories.is_demand.any():
        # Nothing reads the stock from here on, and it is a third of what would be copied.
        inputs = replace(inputs, histories=replace(histories, stock=None))
    return inputs.with_rows(keep)


def schedule_for(inputs: Inputs, shop: Mask, first: int, days: int) -> Schedule:
    """Stock is planned for the days on which an item sells, and an order for any working day."""
    calendar, inventories = inputs.histories.calendar, inputs.terms.inventory
    skipped = closed = item_closures(inputs.histories, shop)
    if inventories is not None:

        def order_days(inventory: Inventory) -> Mask:
            week = from_period(inventory, 0, calendar).order_days or ()
            return np.array(week if len(week) == WEEK else [False] * WEEK)

        skipped = shop & ~np.stack(for_each_distinct(inventories, order_days).tolist())
    periods = coming_periods(skipped, first, days)
    if (latest := calendar.dates(periods).max()) > _LAST_DATE:
        raise ValueError(f"start and days must not lead past {_LAST_DATE}, got {latest}")
    return Schedule(periods, closed, np.asarray((skipped & ~shop).any(axis=1)), shop)
