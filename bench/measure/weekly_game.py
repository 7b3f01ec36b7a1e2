"""The rules of the VN2 Inventory Planning Challenge, played on past weeks of its data.

Six weekly orders arrive two weeks after they are placed, and the six weeks that they reach are
scored. A week in which the retailer was out of stock counts as having no demand.
"""

import pandas as pd

import nvcore as nv

COSTS = nv.Costs(holding=0.2, stockout=1)
FIRST_WEEKS = (109, 125, 137, 149)
LEAD_TIME, ORDERS = 2, 6


def recommended(table, today, inventories):
    stock = pd.DataFrame([(item, each.on_hand) for item, each in inventories.items()])
    due = pd.DataFrame(
        (item, today + pd.Timedelta(weeks=k), quantity)
        for item, each in inventories.items()
        for k, quantity in enumerate(each.on_order)
    )
    orders = nv.recommend(
        table[table["date"] < today],
        COSTS,
        inventory=nv.Inventory(LEAD_TIME),
        catalogue=stock.set_axis(["item", "on_hand"], axis=1),
        on_order=due.set_axis(["item", "date", "quantity"], axis=1).query("quantity > 0"),
        start=today.date(),
    )
    return dict(zip(orders["item"], orders["order"], strict=True))


def window_cost(table, demand, first):
    # Each item opens with its mean of the last eight weeks in stock, and due in each coming week.
    usual = demand.iloc[first - 8 : first].mean().round()
    inventories = {
        item: nv.Inventory(LEAD_TIME, on_hand=units, on_order=[units] * LEAD_TIME)
        for item, units in usual.items()
    }
    cost = 0
    for week in range(ORDERS + LEAD_TIME):
        today = demand.index[first + week]
        orders = recommended(table, today, inventories) if week < ORDERS else {}
        for item, wanted in demand.loc[today].items():
            period = inventories[item].step(orders.get(item, 0), wanted)
            if week >= LEAD_TIME:
                cost += COSTS.holding * period.left + COSTS.stockout * period.lost
    return cost


def window_costs(path):
    table = pd.read_csv(path, parse_dates=["date"])
    demand = table.pivot(index="date", columns="item", values="sales").fillna(0)
    return [window_cost(table.dropna(), demand, first) for first in FIRST_WEEKS]
