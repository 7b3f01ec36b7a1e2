"""The page to order from."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from nvcore._planning.calendar import Ints
from nvcore._planning.recommend import report
from nvcore._planning.recommend.attention import attention
from nvcore._planning.recommend.result import Recommendation
from nvcore._planning.report.charts import RECORDS_SHOWN, chart
from nvcore._planning.report.page import Figure, Page, Table, item_name, render
from nvcore._planning.report.recent import Recent, latest_records, lost_by_row, recent
from nvcore._planning.text import Column, about, percent
from nvcore._reading.notes import counted
from nvcore._support.arguments import Floats

_BAND = (0.1, 0.9)
_EVEN_STEPS = (np.arange(20) + 0.5) / 20  # probabilities, to average over a distribution
_LEGEND = {
    "sales": "Sold",
    "lost": "Lost, estimated",
    "out": "Sold out",
    "expected": "Forecast",
    "low": f"{_BAND[1] - _BAND[0]:.0%} band",
    "order": "Order",
}


def orders_page(plan: Recommendation, reading_notes: Sequence[str] = ()) -> str:
    plan = replace(plan, records=latest_records(plan.records))
    records, looks = plan.records, attention(plan)
    rows, lost = looks.rows(plan.days), lost_by_row(records)
    items, past = rows // plan.days, recent(records, lost)
    span = f"the last {counted(past.periods, records.calendar.unit)}"
    order, *behind = report.order_columns(plan, rows) + report.risk_columns(plan, rows)
    names = Column("Item", [item_name(records.items[item]) for item in items], True)
    columns = [names, order, *report.date_columns(plan, rows), *behind, *_past(plan, past, items)]
    flags = [looks.of_item(item) for item in range(len(records.items))]
    reasons, coming = plan.reasons(), _coming(plan)
    page = Page(
        title=report.title(plan),
        subtitle=f"From sales up to {records.calendar.last}. {report.about_terms(plan)}",
        figures=[
            _to_order(plan),
            Figure("Need a look", f"{looks.flagged:,}", f"of {counted(len(flags), 'item')}"),
            _lost_sales(plan, past, span),
            _waste(plan, past, span),
        ],
        summaries=[],
        items=Table(
            "Items",
            columns,
            on_phone=[column.title for column in columns[:3]],
            caption="Items that need a look come first. "
            f"Sold and the columns after it cover {span}. " + _about_cover(plan),
        ),
        flags=[flags[item] for item in items],
        groups=[_groups(plan, item) for item in items],
        reasons=[reasons[row] + _about_past(past, row // plan.days, span) for row in rows],
        chart_of_row=items.tolist(),
        charts=[_chart(plan, lost, coming[item], item) for item in range(len(flags))],
        legend=_LEGEND,
        notes=[*reading_notes, *plan.notes],
    )
    return render(page)


def _about_cover(plan: Recommendation) -> str:
    if plan.terms.inventory is None:
        return ""
    return (
        "Demand is from an order's arrival until the next can come. The chance of a shortage is "
        f"for an average {plan.histories.calendar.unit} in that time."
    )


def _groups(plan: Recommendation, item: int) -> str:
    labels = (labels[item] for labels in plan.terms.groups.values())
    return ", ".join(label for label in labels if label not in plan.records.items[item])


def _past(plan: Recommendation, past: Recent, items: Ints) -> list[Column]:
    figures = {
        "Sold": past.sales,
        "Sell-\nouts": past.sell_outs,
        "Lost": past.lost,
        "Waste": _wasted(plan, past),
    }
    return [
        Column(title, list(map(about, values[items])))
        for title, values in figures.items()
        if not np.isnan(values).all()
    ]


def _wasted(plan: Recommendation, past: Recent) -> Floats:
    return np.where(plan.terms.perishes, past.left, np.nan)


def _about_past(past: Recent, item: int, span: str) -> list[str]:
    if not past.sell_outs[item] > 0:
        return []
    return [
        f"It had {counted(int(past.sell_outs[item]), 'sell-out')} in {span}, which lost about "
        f"{about(past.lost[item])} on top of the {about(past.sales[item])} sold."
    ]


def _to_order(plan: Recommendation) -> Figure:
    units = plan.orders["order"].to_numpy(np.float64).reshape(-1, plan.days).sum(1)
    detail = f"of {counted(int((units > 0).sum()), 'item')}{_worth(units, plan.terms.unit_cost)}"
    return Figure("To order", f"{about(units.sum())} units", detail)


def _lost_sales(plan: Recommendation, past: Recent, span: str) -> Figure:
    if np.isnan(past.lost).all():
        return Figure("Lost sales", "Unknown", "the table shows no sell-outs")
    lost = float(np.nansum(past.lost))
    share = percent(lost / (lost + np.nansum(past.sales)), 1) if lost else "0%"
    worth = _worth(past.lost, plan.terms.price, "in revenue")
    return Figure(f"Lost sales in {span}", f"{about(lost)} units", f"{share} of demand{worth}")


def _waste(plan: Recommendation, past: Recent, span: str) -> Figure:
    wasted = _wasted(plan, past)
    if np.isnan(wasted).all():
        return _expected_waste(plan)
    total = float(np.nansum(wasted))
    share = percent(total / np.nansum(wasted + past.sales), 1) if total else "0%"
    worth = _worth(wasted, plan.terms.unit_cost)
    return Figure(f"Waste in {span}", f"{about(total)} units", f"{share} of stock{worth}")


def _expected_waste(plan: Recommendation) -> Figure:
    first = plan.orders.iloc[:: plan.days]
    if "expected_waste" in first:
        units = first["expected_waste"].to_numpy(np.float64)
    else:
        items = np.arange(len(first))[:, None]
        demand = plan.forecasts.quantile(items, plan.periods[:, :1], _EVEN_STEPS)
        units = np.maximum(first["order"].to_numpy(np.float64)[:, None] - demand, 0).mean(1)
    which = "with these orders" if plan.days == 1 else "with each item's first order"
    detail = which + _worth(units, plan.terms.unit_cost)
    return Figure("Expected waste", f"{about(np.nansum(units))} units", detail)


def _worth(units: Floats, money: Floats, kind: str = "at cost") -> str:
    """Return, say, ", 120 at cost", or nothing if no price is known."""
    values = (units * money)[units > 0]
    if np.isnan(values).all():
        return ""
    return f", {'at least ' if np.isnan(values).any() else ''}{about(np.nansum(values))} {kind}"


def _coming(plan: Recommendation) -> Floats:
    """Return, by item and planned period, the order, the forecast and the ends of its band."""
    items, periods = np.arange(len(plan.periods))[:, None], plan.periods
    return np.dstack(
        [
            plan.orders["order"].to_numpy(np.float64).reshape(periods.shape),
            plan.forecasts.expected_demand(items, periods),
            *(plan.forecasts.quantile(items, periods, each) for each in _BAND),
        ]
    )


def _chart(plan: Recommendation, lost: Floats, coming: Floats, item: int) -> dict[str, Any]:
    records, learned = plan.records, plan.histories
    rows = records.rows(item)
    shown = slice(max(rows.start, rows.stop - RECORDS_SHOWN), rows.stop)
    periods = records.period[shown]

    # Nothing was learned from closed days and empty shelves, so they have no forecast.
    past = np.full((len(periods), coming.shape[1]), np.nan)
    if len(periods):
        fitted_periods = learned.period[learned.rows(item)][-RECORDS_SHOWN:]
        is_shown = fitted_periods >= periods[0]
        fitted = plan.forecasts.fitted(item, RECORDS_SHOWN, _BAND)[is_shown]
        past[np.searchsorted(periods, fitted_periods[is_shown]), 1:] = fitted
    order, expected, low, high = np.concatenate([past, coming]).T
    return chart(
        records.calendar,
        np.append(periods, plan.periods[item]),
        sales=records.sales[shown],
        lost=lost[shown],
        out=records.sold_out[shown],
        expected=expected,
        low=low,
        high=high,
        order=order,
    )
