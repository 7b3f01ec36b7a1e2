"""The steps from a sales table to its orders."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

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
from nvcore._planning.recommend.order_days import with_order_days
from nvcore._planning.recommend.result import Recommendation
from nvcore._planning.recommend.schedule import (
    Schedule,
    first_period,
    schedule_for,
    trading_records,
)
from nvcore._planning.recommend.sell_outs import hidden_quantiles
from nvcore._planning.recommend.stock import opening_inventories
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
    if request.only is not None and not (request.capacity is None and request.budget is None):
        # The items that are not wanted take their share of a limit all the same.
        plan = recommendation(sales, replace(request, only=None), notes, days, start)
        return plan.with_items(plan.histories.named(request.only))
    days = whole_number("days", days, 1, MAX_DAYS)
    table = prepare(sales, _simplified(request), notes)
    first, shop = first_period(start, table.histories.calendar), shop_closures(table.histories)
    table = with_order_days(table, shop)
    on_order = read_open_orders(
        request.on_order, table.histories, [*sales.name_parts], request.elsewhere, notes
    )

    def ready(items: Mask, notes: Notes) -> _Items:
        inputs, inventories = table.with_items(items), None
        if inputs.terms.inventory is not None:
            inventories = opening_inventories(inputs, on_order, notes)
        records, inputs = inputs.histories, trading_records(inputs, shop, notes)
        schedule = schedule_for(inputs, shop, first, days)
        inputs = _with_returning_seasons(inputs, schedule.periods[:, 0])
        return _Items(with_coming_features(inputs, schedule, notes), records, inventories, schedule)

    # Items that are not wanted stay in the sample, so that leaving them out changes no order.
    wanted = table.wanted(request)
    learned = wanted | table.is_sampled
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


def _simplified(request: Request) -> Request:
    """Stock that comes at once and lasts a period needs no inventory, if none is left or due."""
    is_plain = request.catalogue is None and request.on_order is None and not request.on_hand
    if is_plain and request.inventory == Inventory(shelf_life=1):
        return replace(request, inventory=None, on_hand=None)
    return request


def _decide(
    items: _Items, forecasts: Forecasts, limits: list[Limit], report: Report
) -> tuple[Decision, Mask]:
    """Also mark the rows for which sell-outs hide the best order."""
    inputs, _, inventories, schedule = items
    terms, periods = inputs.terms, schedule.periods
    hidden = hidden_quantiles(inputs.histories, terms.critical_ratio)
    overall, sold_on = hidden.overall[:, None], periods + terms.lead_time[:, None]

    # Only stock that lasts one period can be compared with one weekday's sell-outs.
    perishes = terms.perishes[:, None]
    to_exceed = np.take_along_axis(hidden.by_weekday, sold_on % inputs.histories.calendar.season, 1)
    is_closed = inputs.features.is_closed(sold_on) | np.take_along_axis(
        schedule.closed, sold_on % WEEK, 1
    )
    to_exceed[~perishes | is_closed] = np.nan
    least = np.nan_to_num(next_above(to_exceed, terms.lot[:, None]))
    if inventories is None:
        decision = opening_stock(inputs, forecasts, periods, least, limits)
    else:
        decision = deliveries(inputs, forecasts, schedule, inventories, least, limits, report)
    decision = decision.without_demand(inputs.discontinued.repeat(periods.shape[1]))
    is_beyond = np.where(perishes, decision.order.reshape(periods.shape) > overall, overall >= 0)
    return decision, (~np.isnan(to_exceed) | is_beyond).ravel()


def _with_returning_seasons(inputs: Inputs, planned: Ints) -> Inputs:
    """An item that sold at this time last year is not discontinued."""
    histories, returning = inputs.histories, np.zeros(len(planned), bool)
    for item in np.flatnonzero(inputs.discontinued).tolist():
        rows = histories.rows(item)
        sold = histories.period[rows][histories.amount[rows] > 0]
        dates = histories.calendar.dates(np.append(sold, planned[item])).view(np.int64)
        returning[item] = (np.abs(dates[-1] - _YEAR - dates[:-1]) <= WEEK // 2).any()
    return replace(inputs, discontinued=inputs.discontinued & ~returning)
