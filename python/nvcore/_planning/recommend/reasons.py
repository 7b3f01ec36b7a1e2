"""Why an order is what it is, in a planner's words."""

import math
from collections.abc import Hashable, Mapping
from typing import Any

import pandas as pd

from nvcore._planning.terms import Terms
from nvcore._planning.text import about_costs, about_inventory, exact, number, percent, quantity

Row = Mapping[Hashable, Any]


def reasons(row: Row, terms: Terms, item: int, unit: str) -> list[str]:
    """`row` is a row of the orders, and `unit` what to call a period."""
    inventory = None if terms.inventory is None else terms.inventory[item]
    sentences = [] if inventory is None else [about_inventory(inventory, unit), _about_stock(row)]
    if math.isfinite(row["expected_demand"]):
        sentences += [
            _about_demand(row),
            about_costs(terms.costs[item], inventory),
            _about_risk(row, unit),
        ]
    if terms.lot[item] not in (0, 1):
        sentences.append(f"It comes in packs of {exact(terms.lot[item])}.")
    if row.get("unlimited_order", 0) > row["order"]:
        sentences.append(f"Without limits the order would be {quantity(row['unlimited_order'])}.")
    return sentences + [f"{note[0].upper()}{note[1:]}." for note in row["note"].split("; ") if note]


def _about_stock(row: Row) -> str:
    return f"On hand: {quantity(row['on_hand'])}. On order: {quantity(row['on_order'])}."


def _about_demand(row: Row) -> str:
    demand = number(round(row["expected_demand"], 3))
    if "arrives" not in row:
        return f"Demand is expected to be {demand}."
    until = f"{row['lasts_until']:%A %Y-%m-%d}"
    if pd.isna(row["arrives"]):
        return f"Stock must last through {until}, and demand is expected to be {demand}."
    return (
        f"An order arrives on {row['arrives']:%A %Y-%m-%d} and must last through {until}. Demand "
        f"in that time is expected to be {demand}."
    )


def _about_risk(row: Row, unit: str) -> str:
    chance = percent(row["shortage_chance"])
    if "arrives" not in row:
        return f"The chance of running short is {chance}."
    shortage, waste = (number(round(row[f"expected_{x}"], 2)) for x in ("shortage", "waste"))
    return (
        f"The chance of running short is {chance} in each {unit}, on average. Expect to be "
        f"{shortage} short and to throw away {waste}."
    )
