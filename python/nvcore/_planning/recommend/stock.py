"""Each item's stock, on hand and on order, at the close of the table's last period."""

from dataclasses import replace

import numpy as np

from nvcore._model.inventory import Inventory
from nvcore._planning.catalogue import for_each_distinct
from nvcore._planning.histories import Histories, Mask
from nvcore._planning.inputs import Inputs
from nvcore._planning.recommend.open_orders import OpenOrders
from nvcore._planning.terms import from_period
from nvcore._planning.text import some_items
from nvcore._reading.notes import Notes

# Deliveries are traced back this far to age the stock. What is older counts as that old.
_TRACED_RECORDS = 28


def with_stock(
    inputs: Inputs, on_order: OpenOrders, shop: Mask, notes: Notes
) -> tuple[Inputs, list[Inventory] | None]:
    """Also return each item's inventory, or None if stock is had at once and then perishes.

    `inputs` must still have the records with an empty shelf. `shop` marks its closed weekdays.
    """
    terms = inputs.terms
    is_empty = not on_order and not (terms.on_hand > 0).any()
    if terms.inventory is None or (is_empty and terms.shared_inventory == Inventory(shelf_life=1)):
        return replace(inputs, terms=replace(terms, inventory=None)), None
    histories, inventories = inputs.histories, []

    def from_coming_period(template: Inventory) -> Inventory:
        if template.order_days is None and shop.any():
            return template.replace(order_days=np.roll(~shop, -1))
        return from_period(template, 1, histories.calendar)

    templates = for_each_distinct(terms.inventory, from_coming_period)
    remarks: dict[str, list[str]] = {}
    for item, (name, template) in enumerate(zip(histories.items, templates, strict=True)):
        on_hand, remark = _on_hand(histories, item, template, float(terms.on_hand[item]))
        if remark:
            remarks.setdefault(remark, []).append(name)
        changes = {} if on_hand is None else {"on_hand": on_hand}
        due = {"on_order": on_order[name]} if name in on_order else {}
        inventories.append(template.replace(**changes, **due))
    for remark, names in remarks.items():
        every = len(names) == len(histories.items)
        notes.tell(f"{remark.capitalize()}." if every else f"{some_items(names)}: {remark}.")
    return inputs, inventories


def _on_hand(
    histories: Histories, item: int, template: Inventory, stated: float
) -> tuple[float | tuple[float, ...] | None, str]:
    """Return the stock, or None for the template's own, and what had to be assumed."""
    if stated < 0 and not template.backlog:
        return 0, "stock on hand is negative, and was taken to be 0"
    if stated > 0 and template.shelf_life:
        return stated, "the age of the stock on hand is not known, so it was taken to be fresh"
    if not np.isnan(stated):
        return stated, ""
    if template.on_hand or template.shelf_life == 1:
        return None, ""
    rows = histories.rows(item)
    if rows.start < rows.stop and histories.sold_out[rows.stop - 1]:
        return 0, ""
    if rows.start == rows.stop or histories.stock is None or np.isnan(histories.stock[rows][-1]):
        return 0, (
            "stock on hand is not known, and was taken to be 0; state it with on_hand "
            "(--on-hand), or in the catalogue"
        )
    return _left_by_age(histories, rows, template), ""


def _left_by_age(
    histories: Histories, rows: slice, template: Inventory
) -> float | tuple[float, ...]:
    """Play the latest records, taking each rise in stock for a delivery."""
    assert histories.stock is not None
    shelf = Inventory(shelf_life=template.shelf_life, issue=template.issue)
    count = min(2 * (template.shelf_life or 0) + 1, _TRACED_RECORDS)
    rows = slice(max(rows.start, rows.stop - count), rows.stop)
    waits = np.diff(histories.period[rows], append=1) - 1
    for stock, sold, wait in zip(histories.stock[rows], histories.sales[rows], waits, strict=True):
        # Stock that fell by more than the sales was thrown away.
        arrived = 0 if np.isnan(stock) else stock - shelf.on_hand
        shelf.step(max(arrived, 0), sold + max(-arrived, 0))
        for _ in range(min(wait, template.shelf_life or 0)):
            shelf.step(0, 0)
    return shelf.expiring or shelf.on_hand
