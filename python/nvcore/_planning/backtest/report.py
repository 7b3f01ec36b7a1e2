"""A backtest's scores as text."""

import math

import numpy as np
import pandas as pd

from nvcore._model.costs import Costs
from nvcore._planning.histories import Histories
from nvcore._planning.text import (
    Column,
    about_costs,
    noted,
    number,
    paragraph,
    percent,
    sections,
    table,
)
from nvcore._reading.notes import counted
from nvcore._support.arguments import Leftovers

_LEFTOVERS = {
    "perish": "",
    "carry": " Leftovers carry over.",
    "backlog": " Leftovers and unmet demand carry over.",
}


def text(
    scores: pd.DataFrame,
    scored: Histories,
    costs: Costs,
    warmup: int,
    leftovers: Leftovers,
    notes: list[str],
) -> str:
    """`scores` has a row per policy, or per item and policy."""
    calendar = scored.calendar
    first, last = calendar.dates(np.array([scored.period.min(), scored.period.max()]))
    heading = (
        f"{counted(len(scored.items), 'item')}, scored from {first} to {last} after a warm-up of "
        f"{counted(warmup, calendar.unit)}."
    )
    legend = (
        f"Relative cost: 1.00 is the best fixed order{' per weekday' if calendar.is_daily else ''}"
        ", chosen in hindsight."
    )
    return sections(
        paragraph(heading) + "\n" + paragraph(about_costs(costs) + _LEFTOVERS[leftovers]),
        table(_columns(scores, leftovers)),
        paragraph(legend),
        noted(notes),
    )


def _columns(scores: pd.DataFrame, leftovers: Leftovers) -> list[Column]:
    keys = ["item"] if "item" in scores and scores["item"].iloc[0] else []
    group = pd.factorize(scores["item"])[0] if keys else np.zeros(len(scores))
    scores = scores.iloc[np.lexsort((scores["cost"], group))]
    if leftovers == "perish":
        last = Column("Waste", [percent(share, 1) for share in scores["waste"]])
    else:
        last = Column("Mean\nleft", [number(x) for x in scores["leftover"] / scores["periods"]])
    return [
        *(Column("Item", list(scores[k].mask(scores[k].duplicated(), "")), True) for k in keys),
        Column("Policy", list(scores["policy"]), True),
        *([] if keys else [Column("Sees", list(scores["feedback"]), True)]),
        Column("Cost", [number(cost) for cost in scores["cost"]]),
        Column("Relative\ncost", [_ratio(ratio) for ratio in scores["relative_cost"]]),
        Column("Fill\nrate", [percent(share, 1) for share in scores["fill_rate"]]),
        last,
    ]


def _ratio(ratio: float) -> str:
    return f"{ratio:,.2f}" if math.isfinite(ratio) else "-"
