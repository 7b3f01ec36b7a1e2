"""The days on which orders are placed, where the terms do not say and the shop closes weekly."""

from dataclasses import replace

import numpy as np

from nvcore._model.inventory import Inventory
from nvcore._planning.calendar import WEEK
from nvcore._planning.catalogue import for_each_distinct
from nvcore._planning.histories import Mask
from nvcore._planning.inputs import Inputs


def with_order_days(inputs: Inputs, shop: Mask) -> Inputs:
    """Orders are placed on open days. `shop` marks the closed ones, by period % WEEK.

    Goods that would not outlast a closure are instead ordered so as to arrive on open days.
    """
    terms = inputs.terms
    if terms.inventory is None or not shop.any():
        return inputs
    is_open = np.roll(~shop, inputs.histories.calendar.weekday(0))  # from Monday
    longest_closure = int(np.diff(np.flatnonzero(np.tile(is_open, 2))).max()) - 1

    def settled(inventory: Inventory) -> Inventory:
        if inventory.order_days is not None:
            return inventory
        life = inventory.shelf_life
        early = inventory.lead_time if life is not None and life <= longest_closure else 0
        return inventory.replace(order_days=np.roll(is_open, -early % WEEK))

    inventories = for_each_distinct(terms.inventory, settled)
    return replace(inputs, terms=replace(terms, inventory=inventories))
