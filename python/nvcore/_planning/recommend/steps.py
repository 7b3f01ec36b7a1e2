"""The steps from a sales table to its orders."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from nvcore._model.inventory import Inventory
from nvcore._planning.calendar import WEEK, Ints
from nvcore._planning.forecasts import Forecasts, learn
from nvcore._planning.histories import Histories, Mask
from nvcore._planning.inputs import Inputs, prepare
from nvcore._planning.limits.arguments import Limit, limits_for
from nvcore._planning.lots import next_above
from nvcore._planning.recommend.coming_features import with_coming_features
from nvcore._planning.recommend.decision import Decision
from nvcore._planning.recommend.deliveries import deliveries
from nvcore._planning.recommend.open_days import shop_closures
from nvcore._planning.recommend.open_orders import read_open_orders
from nvcore._planning.recommend.opening_stock import opening_stock
from nvcore._planning.recommend.result import Recommendation
from nvcore._planning.recommend.schedule import (
    Schedule,
    first_period,
    schedule_for,
    trading_records,
)
from nvcore._planning.recommend.sell_outs import hidden_quantiles
from nvcore._planning.recommend.stock import with_stock
from nvcore._planning.recommend.table import order_table
from nvcore._planning.request import Request
from nvcore._planning.start import Start
from nvcore._reading.notes import Notes
from nvcore._reading.sales import Sales
from nvcore._support.arguments import whole_number
from nvcore._support.progress import Report, part_of, progress_reporter

MAX_DAYS = 366
_YEAR = 365


class _Items(NamedTuple):
    """Some items, ready to be learned and ordered for."""

    inputs: Inputs
    records: Histories  # with the empty shelves and closed days
    inventories: list[Inventory] | None
    schedule: Schedule


def recommendation(
    sales: Sales, request: Request, notes: Notes, days: int = 1, start: Start = None
) -> Recommendation:
    days = whole_number("days", days, 1, MAX_DAYS)
    table = prepare(sales, request, notes)
    first, shop = first_period(start, table.histories.calendar), shop_closures(table.histories)
    on_order = read_open_orders(
        request.on_order, table.histories, [*sales.name_parts], request.elsewhere, notes
    )

    def ready(items: Mask, notes: Notes) -> _Items:
        inputs, inventories = with_stock(table.with_items(items), on_order, shop, notes)
        records, inputs = inputs.histories, trading_records(inputs, shop, notes)
        schedule = schedule_for(inputs, shop, first, days)
        inputs = _with_returning_seasons(inputs, schedule.periods[:, 0])
        return _Items(with_coming_features(inputs, schedule, notes), records, inventories, schedule)

    # Items that are not wanted still teach, so that leaving them out changes no order.
    wanted = table.wanted(request)
    learned = wanted | table.teaches
    own = ready(wanted, notes)
    pool = own if (learned == wanted).all() else ready(learned, Notes())
    inputs, records, inventories, schedule = own
    histories, terms = inputs.histories, inputs.terms
    limits = limits_for(request.capacity, request.budget, histories.items, terms, notes)
    with progress_reporter(request.progress, "Planning") as report:
        stages = 1 if inventories is None else 2
        forecasts = learn(pool.inputs, request.threads, part_of(report, 0, stages))
        forecasts = forecasts.with_items(wanted[learned])
        decision, is_hidden = _decide(own, forecasts, limits, part_of(report, 1, stages))
    effects = forecasts.effects()
    for effect in effects:
        notes.tell(f"Effect of {effect}.")
    orders = order_table(inputs, records, schedule, decision, is_hidden, notes)
    orders.attrs["effects"] = effects
    return Recommendation(orders, histories, terms, forecasts, decision.shortage_chance, records)


def orders_only(
    sales: Sales, request: Request, notes: Notes, days: int, start: Start
) -> pd.DataFrame:
    return recommendation(sales, request, notes, days, start).orders


def _decide(
    items: _Items, forecasts: Forecasts, limits: list[Limit], report: Report
) -> tuple[Decision, Mask]:
    """Also mark the rows for which sell-outs hide the best order."""
    inputs, _, inventories, schedule = items
    hidden = hidden_quantiles(inputs.histories, inputs.terms.critical_ratio)
    overall = hidden.overall.repeat(schedule.periods.shape[1])
    if inventories is not None:
        decision = deliveries(inputs, forecasts, schedule, inventories, limits, report)
        return decision, ~np.isnan(overall)
    weekdays = schedule.periods % inputs.histories.calendar.season
    to_exceed = np.take_along_axis(hidden.by_weekday, weekdays, axis=1)
    least = np.nan_to_num(next_above(to_exceed, inputs.terms.lot[:, None]))
    decision = opening_stock(inputs, forecasts, schedule.periods, least, limits)
    return decision, ~np.isnan(to_exceed).ravel() | (decision.order > overall)


def _with_returning_seasons(inputs: Inputs, planned: Ints) -> Inputs:
    """An item that sold at this time last year is not discontinued."""
    histories, returning = inputs.histories, np.zeros(len(planned), bool)
    for item in np.flatnonzero(inputs.discontinued).tolist():
        rows = histories.rows(item)
        sold = histories.period[rows][histories.amount[rows] > 0]
        dates = histories.calendar.dates(np.append(sold, planned[item])).view(np.int64)
        returning[item] = (np.abs(dates[-1] - _YEAR - dates[:-1]) <= WEEK // 2).any()
    return replace(inputs, discontinued=inputs.discontinued & ~returning)
