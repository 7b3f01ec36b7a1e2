"""A backtest's scores as text."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from nvcore._planning.text import (
    Column,
    Rows,
    about_costs,
    about_inventory,
    noted,
    number,
    paragraph,
    percent,
    sections,
    table,
)
from nvcore._reading.notes import counted

if TYPE_CHECKING:
    from nvcore._planning.backtest.result import Backtest

_LEFTOVERS = {
    "perish": "",
    "carry": " Leftovers carry over.",
    "backlog": " Leftovers and unmet demand carry over.",
}


def text(result: "Backtest", scores: pd.DataFrame, wanted: Rows | None = None) -> str:
    """`scores` has a row per policy, or per item and policy."""
    rest = ""
    if wanted is not None and "item" in scores and wanted.shown(len(scores)) < len(scores):
        least = scores.groupby("item")["cost"].transform("min")
        ranked = scores.iloc[np.lexsort((scores["cost"], scores["item"], -least))]
        scores, rest = (
            ranked.iloc[: wanted.shown(len(scores))],
            wanted.rest(len(scores), "cost most"),
        )
    return sections(
        "\n".join(map(paragraph, heading(result))),
        table(score_columns(scores, result)) + rest,
        paragraph(about_relative_cost(result)),
        noted(result.notes),
    )


def heading(result: "Backtest") -> list[str]:
    scored, calendar = result._scored, result._scored.calendar
    first, last = calendar.dates(np.array([scored.period.min(), scored.period.max()]))
    known = f" after a warm-up of {counted(result.warmup, calendar.unit)}"
    if result.start is not None:
        known = ", with earlier demand known"
    span = f"{counted(len(scored.items), 'item')}, scored from {first} to {last}{known}."
    if result._is_instant:
        costs = result.costs
        if costs is not None and result.leftovers != "perish":
            costs = replace(costs, waste=0)
        return [span, about_costs(costs) + _LEFTOVERS[result.leftovers]]
    terms = about_inventory(result.inventory, calendar.unit)
    if result.inventory is None:
        return [span, terms]
    return [span, terms, about_costs(result.costs, result.inventory)]


def about_relative_cost(result: "Backtest") -> str:
    return f"Relative cost: 1.00 is {result._benchmark}, chosen in hindsight."


def score_columns(scores: pd.DataFrame, result: "Backtest") -> list[Column]:
    keys = ["item"] if "item" in scores and scores["item"].iloc[0] else []
    group = pd.factorize(scores["item"])[0] if keys else np.zeros(len(scores))
    scores = scores.iloc[np.lexsort((scores["cost"], group))]
    columns = [
        *(Column("Item", list(scores[k].mask(scores[k].duplicated(), "")), True) for k in keys),
        Column("Policy", list(scores["policy"]), True),
        *([] if keys else [Column("Sees", list(scores["feedback"]), True)]),
        Column("Cost", [number(cost) for cost in scores["cost"]]),
        Column("Relative\ncost", [ratio(x) for x in scores["relative_cost"]]),
        Column("Fill\nrate", [percent(share, 1) for share in scores["fill_rate"]]),
    ]
    if not result._is_instant:
        columns.append(Column("Service\nlevel", [percent(x, 1) for x in scores["service_level"]]))
    if scores["expired"].any() or (result._is_instant and result.leftovers == "perish"):
        return [*columns, Column("Waste", [percent(share, 1) for share in scores["waste"]])]
    left = scores["leftover"] / scores["periods"]
    return [*columns, Column("Mean\nleft", [number(units) for units in left])]


def ratio(value: float) -> str:
    return f"{value:,.2f}" if math.isfinite(value) else "-"
