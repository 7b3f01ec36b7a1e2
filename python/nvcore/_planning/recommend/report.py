"""Recommended orders as text, and the columns that the text and the page share."""

import numpy as np
import pandas as pd

from nvcore._planning.calendar import Ints
from nvcore._planning.recommend.attention import attention, has_no_recent_record
from nvcore._planning.recommend.result import Recommendation
from nvcore._planning.text import (
    Column,
    Rows,
    about,
    about_costs,
    about_inventory,
    exact,
    narrowed,
    noted,
    number,
    paragraph,
    percent,
    quantity,
    sections,
    table,
)

# What the terminal leaves out first, if it has no room. A file has every column.
_DISPENSABLE = ("Without\nlimits", "On\norder", "No record\nsince", "On\nhand")


def text(plan: Recommendation, wanted: Rows) -> str:
    count = len(plan.orders)
    rows = np.arange(count)
    if wanted.shown(count) < count:
        rows = attention(plan).rows(plan.days)[: wanted.shown(count)]
    shown = plan.orders.iloc[rows]

    order, *columns = order_columns(plan, rows)
    if plan.terms.inventory is None:
        columns += risk_columns(plan, rows)
    else:
        columns += _cover_columns(plan, rows)
    marks = np.where(shown["identified"], " ", "*")
    columns.insert(0, Column("Order ", list(map(str.__add__, order.cells, marks))))
    if plan.histories.knows_stock and plan.terms.inventory is None:
        columns.append(Column("Sold out\nso far", [percent(x) for x in shown["sold_out_share"]]))
    calendar = plan.histories.calendar
    last = shown["last_record"].to_numpy().astype("datetime64[D]")
    if (stale := has_no_recent_record(plan)[rows // plan.days]).any():
        columns.append(Column("No record\nsince", list(np.where(stale, last.astype(str), ""))))
    columns[:0] = date_columns(plan, rows)
    if plan.histories.items != [""]:
        columns.insert(0, Column("Item", _first_mentions(shown["item"]), True))

    return sections(
        paragraph(f"{title(plan)}, from sales up to {calendar.last}.")
        + "\n"
        + paragraph(about_terms(plan)),
        table(narrowed(columns, _DISPENSABLE)) + wanted.rest(count, "most need a look"),
        "" if shown["identified"].all() else "* The history does not show how high demand goes.",
        paragraph(_about_cover(plan)),
        noted(plan.notes),
    )


def title(plan: Recommendation) -> str:
    dates = plan.orders["date"]
    when = f" on {dates.iloc[0]:%A %Y-%m-%d}" if dates.nunique() == 1 else ""
    return f"{'Stock to open with' if plan.terms.inventory is None else 'Orders to place'}{when}"


def about_terms(plan: Recommendation) -> str:
    terms = plan.terms
    if terms.inventory is None:
        return about_costs(terms.shared_costs)
    supply = about_inventory(terms.shared_inventory, plan.histories.calendar.unit)
    if terms.shared_inventory is None:
        return supply
    return f"{supply} {about_costs(terms.shared_costs, terms.shared_inventory)}"


def _about_cover(plan: Recommendation) -> str:
    if plan.terms.inventory is None:
        return ""
    return (
        f"Must last: the {plan.histories.calendar.unit}s from this delivery to the next. Demand, "
        "units short and waste are what to expect in that time."
    )


def date_columns(plan: Recommendation, rows: Ints) -> list[Column]:
    """Return the column of dates, unless the title has the only one."""
    dates = plan.orders["date"]
    if dates.nunique() == 1:
        return []
    return [Column("Date", list(dates.iloc[rows].dt.strftime("%a %Y-%m-%d")), True)]


def order_columns(plan: Recommendation, rows: Ints) -> list[Column]:
    """Return the order, and then the stock that it adds to."""
    shown, in_packs = plan.orders.iloc[rows], plan.terms.lot[rows // plan.days] > 0
    quantities = [
        exact(order) if packed else number(order)
        for order, packed in zip(shown["order"], in_packs, strict=True)
    ]
    columns = [Column("Order", quantities)]
    if "unlimited_order" in shown:
        columns.append(Column("Without\nlimits", list(map(quantity, shown["unlimited_order"]))))
    if plan.terms.inventory is not None:
        columns.append(Column("On\nhand", list(map(quantity, shown["on_hand"]))))
        if shown["on_order"].any():
            columns.append(Column("On\norder", list(map(quantity, shown["on_order"]))))
        if (shown["arrives"] > shown["date"]).any():
            arrives = shown["arrives"].where(shown["order"] > 0).dt.strftime("%Y-%m-%d")
            columns.append(Column("Arrives", list(arrives.fillna("")), True))
    return columns


def risk_columns(plan: Recommendation, rows: Ints) -> list[Column]:
    demand = plan.orders["expected_demand"].iloc[rows]
    return [
        Column("Expected\ndemand", [number(x) for x in demand.round(3)]),
        Column("Chance of\na shortage", [percent(x) for x in plan.shortage_chance[rows]]),
    ]


def _cover_columns(plan: Recommendation, rows: Ints) -> list[Column]:
    shown, calendar = plan.orders.iloc[rows], plan.histories.calendar
    known = shown[["arrives", "lasts_until"]].notna().all(axis=1).to_numpy()
    first, last = (
        calendar.periods(shown[name].to_numpy()[known]) for name in ("arrives", "lasts_until")
    )
    lasts = np.full(len(rows), "", object)
    lasts[known] = (last - first + 1).astype(str)
    expected = {
        "Demand": "expected_demand",
        "Short": "expected_shortage",
        "Waste": "expected_waste",
    }
    return [
        Column("Must\nlast", list(lasts)),
        *(
            Column(title, list(map(about, shown[name].round(1))))
            for title, name in expected.items()
        ),
    ]


def _first_mentions(items: "pd.Series[str]") -> list[str]:
    return list(items.mask(items.duplicated(), ""))
