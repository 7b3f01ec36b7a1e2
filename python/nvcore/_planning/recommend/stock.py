"""Each item's stock, on hand and on order, at the close of the table's last period."""

import copy
import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from nvcore._model.inventory import Inventory
from nvcore._planning.catalogue import for_each_distinct
from nvcore._planning.histories import Histories
from nvcore._planning.inputs import Inputs
from nvcore._planning.recommend.open_orders import OpenOrders
from nvcore._planning.terms import from_period
from nvcore._planning.text import some_items
from nvcore._reading.notes import Notes

# Deliveries are traced back this far to age the stock. What is older counts as that old.
_TRACED_RECORDS = 28


class _Template(NamedTuple):
    """What items with the same terms share, read from the core only once."""

    options: dict[str, Any]  # of the inventory, as it stands before period 1
    empty_shelf: Inventory  # with the same shelf life, on which any order arrives at once


def opening_inventories(inputs: Inputs, on_order: OpenOrders, notes: Notes) -> list[Inventory]:
    """`inputs` must have terms of supply, and still have the records with an empty shelf."""
    histories, terms = inputs.histories, inputs.terms
    assert terms.inventory is not None

    def template_of(inventory: Inventory) -> _Template:
        shelf = Inventory(shelf_life=inventory.shelf_life, issue=inventory.issue)
        return _Template(from_period(inventory, 1, histories.calendar)._options(), shelf)

    templates = for_each_distinct(terms.inventory, template_of)
    inventories, remarks = [], dict[str, list[str]]()
    for item, (name, template) in enumerate(zip(histories.items, templates, strict=True)):
        stock, remark = _on_hand(histories, item, template, float(terms.on_hand[item]))
        if remark:
            remarks.setdefault(remark, []).append(name)
        due = {"on_order": on_order[name]} if name in on_order else {}
        inventories.append(Inventory._over(template.options | stock | due))
    for remark, names in remarks.items():
        every = len(names) == len(histories.items)
        notes.tell(f"{remark.capitalize()}." if every else f"{some_items(names)}: {remark}.")
    return inventories


def _on_hand(
    histories: Histories, item: int, template: _Template, stated: float
) -> tuple[dict[str, Any], str]:
    """Return the options that replace the template's own stock, and what had to be assumed."""
    options, life = template.options, template.options["shelf_life"]
    if stated < 0 and not options["backlog"]:
        return _fresh(0), "stock on hand is negative, and was taken to be 0"
    if stated > 0 and life:
        return _fresh(
            stated
        ), "the age of the stock on hand is not known, so it was taken to be fresh"
    if not math.isnan(stated):
        return _fresh(stated), ""
    if options["on_hand"] or options["expiring"] or life == 1:
        return {}, ""
    rows = histories.rows(item)
    if rows.start < rows.stop and histories.sold_out[rows.stop - 1]:
        return {}, ""
    if rows.start == rows.stop or histories.stock is None or np.isnan(histories.stock[rows][-1]):
        return {}, (
            "stock on hand is not known, and was taken to be 0; state it with on_hand "
            "(--on-hand), or in the catalogue"
        )
    rows = slice(max(rows.start, rows.stop - min(2 * (life or 0) + 1, _TRACED_RECORDS)), rows.stop)
    columns = histories.period[rows], histories.stock[rows], histories.amount[rows]
    left = _played(zip(*(each.tolist() for each in columns), strict=True), template)._options()
    return {name: left[name] for name in ("on_hand", "expiring")}, ""


def _fresh(units: float) -> dict[str, Any]:
    return {"on_hand": units, "expiring": []}


def _played(records: Iterable[tuple[int, float, float]], template: _Template) -> Inventory:
    """Play each period's stock and demand, taking a rise in stock for a delivery."""
    shelf, life = copy.copy(template.empty_shelf), template.options["shelf_life"] or 0

    def wait(periods: int) -> None:
        for _ in range(min(periods, life)):
            shelf._step(0, 0)

    previous = None
    for period, stock, demand in records:
        if previous is not None and period > previous + 1:
            wait(period - previous - 1)
        arrived = 0 if math.isnan(stock) else stock - shelf._on_hand()
        # Stock that fell by more than the sales was thrown away.
        if arrived < 0:
            shelf._step(0, demand - arrived)
        else:
            shelf._step(arrived, demand)
        previous = period
    wait(-(previous or 0))
    return shelf
