"""Why an order is what it is, in a planner's words."""

import math
from collections.abc import Hashable, Mapping
from typing import Any

import pandas as pd

from nvcore._planning.terms import Terms
from nvcore._planning.text import (
    about,
    about_costs,
    about_inventory,
    exact,
    number,
    percent,
    quantity,
)

Row = Mapping[Hashable, Any]


def reasons(row: Row, terms: Terms, item: int, unit: str) -> list[str]:
    """`row` is a row of the orders, and `unit` what to call a period."""
    inventory = None if terms.inventory is None else terms.inventory[item]
    is_forecast = math.isfinite(row["expected_demand"])
    sentences = [_about_demand(row), _about_risk(row, unit)] if is_forecast else []
    if inventory is not None:
        sentences += [_about_stock(row), about_inventory(inventory, unit)]
    if is_forecast:
        sentences.append(about_costs(terms.costs[item], inventory))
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
    if pd.isna(row["arrives"]):
        until = _day(row["lasts_until"])
        return f"Stock must last through {until}, for an expected demand of {demand}."
    if row["arrives"] == row["lasts_until"]:
        return f"The order is for {_day(row['arrives'])}, when demand is expected to be {demand}."
    return (
        f"The order arrives on {_day(row['arrives'])} and must last through "
        f"{_day(row['lasts_until'])}, for an expected demand of {demand}."
    )


def _day(date: pd.Timestamp) -> str:
    return f"{date:%a} {date.day} {date:%b}"


def _about_risk(row: Row, unit: str) -> str:
    chance = percent(row["shortage_chance"])
    if "arrives" not in row:
        return f"The chance of running short is {chance}."
    shortage, waste = (about(round(row[f"expected_{x}"], 1)) for x in ("shortage", "waste"))
    when = "" if row["arrives"] == row["lasts_until"] else f" in an average {unit}"
    return (
        f"The chance of running short is {chance}{when}. Expect to be {shortage} short and to "
        f"throw away {waste}."
    )
