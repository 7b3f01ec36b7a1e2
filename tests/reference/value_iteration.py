"""The least long-run cost, by value iteration over the states that capped orders can reach."""

import copy

import numpy as np

from reference.inventory import Inventory


def state_of(inventory):
    today, ages = inventory.today, np.isfinite(inventory.life)
    lots = [(date - today, units) for date, units in inventory.lots if units]
    stock = tuple(lots) if ages else sum(units for _, units in lots)
    due = tuple((date - today, units) for date, units in inventory.due if units)
    return today % len(inventory.order_days), stock, due, inventory.owed


def least_cost(terms, chances, costs, *, lot, most_order, most_position, most_owed=8):
    orders = [0] + [q for q in range(lot, most_order + 1, lot) if q >= terms.get("min_order", 0)]
    found = [Inventory(**terms)]
    numbers = {state_of(found[0]): 0}
    cost, following = [], []
    for inventory in found:
        may_order = inventory.order_up_to(np.inf) > 0
        for order in orders:
            allowed = may_order and inventory.position + order <= most_position
            for demand in range(len(chances)):
                after = copy.copy(inventory)
                after.lots, after.due = [list(each) for each in inventory.lots], [*inventory.due]
                _, _, lost, left, expired = after.step(order if allowed else 0, demand)
                short = after.owed if after.waits else lost
                cost.append(costs.holding * left + costs.stockout * short + costs.waste * expired)
                after.owed = min(after.owed, most_owed)
                following.append(numbers.setdefault(state_of(after), len(found)))
                if following[-1] == len(found):
                    found.append(after)
    cost, following = (
        np.reshape(each, (len(found), len(orders), -1)) for each in (cost, following)
    )
    values = np.zeros(len(found))
    while True:
        gains = ((cost + values[following]) @ chances).min(axis=1) - values
        if np.ptp(gains) < 1e-9:
            return gains.mean()
        values += (gains - gains[0]) / 2
