"""The steps from a sales table to its orders."""

from dataclasses import replace

import numpy as np

from nvcore._planning.calendar import WEEK, Ints
from nvcore._planning.forecasts import learn
from nvcore._planning.inputs import Inputs, prepare
from nvcore._planning.limits.arguments import limits_for
from nvcore._planning.lots import next_above
from nvcore._planning.recommend.coming_features import with_coming_features
from nvcore._planning.recommend.deliveries import deliveries
from nvcore._planning.recommend.open_days import shop_closures
from nvcore._planning.recommend.open_orders import read_open_orders
from nvcore._planning.recommend.opening_stock import opening_stock
from nvcore._planning.recommend.result import Recommendation
from nvcore._planning.recommend.schedule import first_period, schedule_for, trading_records
from nvcore._planning.recommend.sell_outs import hidden_quantiles
from nvcore._planning.recommend.stock import with_stock
from nvcore._planning.recommend.table import order_table
from nvcore._planning.request import Request
from nvcore._planning.start import Start
from nvcore._reading.notes import Notes
from nvcore._reading.sales import Sales
from nvcore._support.arguments import whole_number
from nvcore._support.progress import part_of, progress_reporter

MAX_DAYS = 366
_YEAR = 365


def recommendation(
    sales: Sales, request: Request, notes: Notes, days: int = 1, start: Start = None
) -> Recommendation:
    days = whole_number("days", days, 1, MAX_DAYS)
    inputs = prepare(sales, request, notes)
    calendar = inputs.histories.calendar
    first = first_period(start, calendar)
    on_order = read_open_orders(request.on_order, inputs.histories, [*sales.name_parts], notes)
    # The items that are not wanted still show on which dates the shop is open.
    shop = shop_closures(inputs.histories)
    inputs = inputs.with_items(inputs.histories.named(request.only))
    inputs, inventories = with_stock(inputs, on_order, shop, notes)
    records = inputs.histories
    inputs = trading_records(inputs, shop, notes)
    histories, terms = inputs.histories, inputs.terms
    schedule = schedule_for(inputs, shop, first, days)
    limits = limits_for(request.capacity, request.budget, histories.items, terms, notes)
    inputs = _with_returning_seasons(inputs, schedule.periods[:, 0])
    inputs = with_coming_features(inputs, schedule, notes)
    hidden = hidden_quantiles(histories, terms.critical_ratio)
    to_exceed = np.take_along_axis(hidden.by_weekday, schedule.periods % calendar.season, axis=1)

    with progress_reporter(request.progress, "Planning") as report:
        if inventories is None:
            forecasts = learn(inputs, request.threads, report)
            least = np.nan_to_num(next_above(to_exceed, terms.lot[:, None]))
            decision = opening_stock(inputs, forecasts, schedule.periods, least, limits)
            is_hidden = ~np.isnan(to_exceed).ravel() | (
                decision.order > hidden.overall.repeat(days)
            )
        else:
            forecasts = learn(inputs, request.threads, part_of(report, 0, 2))
            decision = deliveries(
                inputs, forecasts, schedule, inventories, limits, part_of(report, 1, 2)
            )
            is_hidden = ~np.isnan(hidden.overall).repeat(days)
    effects = forecasts.effects()
    for effect in effects:
        notes.tell(f"Effect of {effect}.")
    orders = order_table(inputs, records, schedule, decision, is_hidden, notes)
    orders.attrs["effects"] = effects
    return Recommendation(orders, histories, terms, forecasts, decision.shortage_chance, records)


def _with_returning_seasons(inputs: Inputs, planned: Ints) -> Inputs:
    """An item that sold at this time last year is not discontinued."""
    histories, returning = inputs.histories, np.zeros(len(planned), bool)
    for item in np.flatnonzero(inputs.discontinued).tolist():
        rows = histories.rows(item)
        sold = histories.period[rows][histories.amount[rows] > 0]
        dates = histories.calendar.dates(np.append(sold, planned[item])).view(np.int64)
        returning[item] = (np.abs(dates[-1] - _YEAR - dates[:-1]) <= WEEK // 2).any()
    return replace(inputs, discontinued=inputs.discontinued & ~returning)
