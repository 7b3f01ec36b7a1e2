"""Recommended orders as text."""

import numpy as np
import pandas as pd

from nvcore._model.costs import Costs
from nvcore._planning.recommend.remarks import is_stale
from nvcore._planning.recommend.result import Recommendation
from nvcore._planning.text import (
    Column,
    about_costs,
    exact,
    noted,
    number,
    paragraph,
    percent,
    sections,
    table,
)


def text(plan: Recommendation, costs: Costs, most_rows: int | None = None) -> str:
    orders, shown = plan.orders, plan.orders.iloc[:most_rows]
    one_date = orders["date"].nunique() == 1
    when = f" on {orders['date'].iloc[0]:%A %Y-%m-%d}" if one_date else ""
    heading = f"Stock to open with{when}, from sales up to {plan.histories.calendar.last}."

    in_packs = plan.terms.lot.repeat(plan.days)[:most_rows] > 0
    quantities = [
        (exact(order) if packed else number(order)) + (" " if identified else "*")
        for order, packed, identified in zip(
            shown["order"], in_packs, shown["identified"], strict=True
        )
    ]
    columns = [
        Column("Order ", quantities),
        Column("Expected\ndemand", [number(x) for x in shown["expected_demand"].round(3)]),
        Column("Chance of\na shortage", [percent(x) for x in plan.shortage_chance[:most_rows]]),
    ]
    if plan.histories.knows_stock:
        columns.append(Column("Sold out\nso far", [percent(x) for x in shown["sold_out_share"]]))
    calendar, last = (
        plan.histories.calendar,
        shown["last_record"].to_numpy().astype("datetime64[D]"),
    )
    if (stale := is_stale(calendar.periods(last), calendar)).any():
        columns.append(Column("No record\nsince", list(np.where(stale, last.astype(str), ""))))
    if not one_date:
        columns.insert(0, Column("Date", list(shown["date"].dt.strftime("%a %Y-%m-%d")), True))
    if plan.histories.items != [""]:
        columns.insert(0, Column("Item", _first_mentions(shown["item"]), True))

    rest = len(orders) - len(shown)
    return sections(
        paragraph(heading) + "\n" + paragraph(about_costs(costs)),
        table(columns) + (f"\n... and {rest:,} more in the file" if rest else ""),
        "" if shown["identified"].all() else "* The history does not show how high demand goes.",
        noted(orders.attrs["notes"]),
    )


def _first_mentions(items: "pd.Series[str]") -> list[str]:
    return list(items.mask(items.duplicated(), ""))
