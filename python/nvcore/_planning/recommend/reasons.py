"""Why an order is what it is, in a planner's words."""

import math
from collections.abc import Hashable, Mapping
from typing import Any

from nvcore._planning.terms import Terms
from nvcore._planning.text import about_costs, exact, number, percent


def reasons(row: Mapping[Hashable, Any], terms: Terms, item: int) -> list[str]:
    """`row` is a row of the orders."""
    sentences = []
    if math.isfinite(row["expected_demand"]):
        sentences += [
            f"Demand is expected to be {number(row['expected_demand'])}.",
            about_costs(terms.costs[item]),
            f"The chance of running short is {percent(row['shortage_chance'])}.",
        ]
    if terms.lot[item] not in (0, 1):
        sentences.append(f"It comes in packs of {exact(terms.lot[item])}.")
    return sentences + [f"{note[0].upper()}{note[1:]}." for note in row["note"].split("; ") if note]
