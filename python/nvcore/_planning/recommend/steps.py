"""The steps from a sales table to its orders."""

import numpy as np
import pandas as pd

from nvcore._planning.calendar import WEEK, Ints
from nvcore._planning.forecasts import Forecasts, learn
from nvcore._planning.histories import Histories, Mask
from nvcore._planning.inputs import Inputs, prepare
from nvcore._planning.lots import next_above
from nvcore._planning.recommend.open_days import (
    coming_periods,
    item_closures,
    shop_closures,
    weekday_names,
)
from nvcore._planning.recommend.remarks import remarks
from nvcore._planning.recommend.result import Recommendation
from nvcore._planning.recommend.sell_outs import hidden_quantiles
from nvcore._planning.request import Request
from nvcore._planning.start import Start, periods_from, start_date
from nvcore._reading.notes import Notes
from nvcore._reading.sales import Sales
from nvcore._support.arguments import Floats, whole_if_possible, whole_number
from nvcore._support.progress import progress_reporter

MAX_DAYS = 366
_LAST_DATE = np.datetime64("2261-12-31")  # pandas' timestamps end soon after
_ANY_AMOUNT = 1e-9


def recommendation(
    sales: Sales, request: Request, notes: Notes, days: int = 1, start: Start = None
) -> Recommendation:
    days = whole_number("days", days, 1, MAX_DAYS)
    inputs = prepare(sales, request, notes)
    calendar = inputs.histories.calendar
    first = _first_period(start, inputs.histories)
    # The items that are not wanted still show on which dates the shop is open.
    shop = shop_closures(inputs.histories.without_empty_shelves(Notes()))
    inputs = inputs.with_items(inputs.histories.named(request.only))
    last_period = inputs.histories.period[inputs.histories.bounds[1:] - 1]
    records, inputs = inputs.histories, _trading_records(inputs, shop, notes)
    histories, lots = inputs.histories, inputs.terms.lot
    closed = item_closures(histories, shop)
    periods = coming_periods(closed, first, days)
    if (latest := calendar.dates(periods).max()) > _LAST_DATE:
        raise ValueError(f"start and days must not lead past {_LAST_DATE}, got {latest}")

    with progress_reporter(request.progress, "Planning") as report:
        forecasts = learn(inputs, request.threads, report)
    order, expected, chance, hidden = _opening_stock(inputs, forecasts, periods)
    last_period = _last_stocked(histories, last_period)

    orders = pd.DataFrame(
        {
            "item": pd.Index(histories.items).repeat(days),
            "date": calendar.timestamps(periods.ravel()),
            "order": whole_if_possible(order.ravel()) if lots.all() else order.ravel(),
            "expected_demand": expected.ravel(),
            "sell_out_chance": chance.ravel(),
            "sold_out_share": _sold_out_share(histories).repeat(days),
            "identified": (~hidden & ~np.isnan(expected)).ravel(),
            "last_record": calendar.timestamps(last_period).repeat(days),
            "note": remarks(histories, last_period, (closed != shop).any(1), hidden, notes).ravel(),
        }
    )
    orders.attrs["notes"] = notes.all
    item = np.arange(len(lots))[:, None]
    short = forecasts.sell_out_chance(item, periods, order * (1 + 1e-8) + _ANY_AMOUNT)
    return Recommendation(orders, histories, inputs.terms, forecasts, short.ravel(), records)


def _trading_records(inputs: Inputs, shop: Mask, notes: Notes) -> Inputs:
    inputs = inputs.without_empty_shelves(notes)
    if not shop.any():
        return inputs
    histories = inputs.histories
    names = weekday_names(shop, histories.calendar)
    notes.tell(f"Nothing sells on {names}, so they count as closed.")
    return inputs.with_rows((histories.amount > 0) | ~shop[histories.period % WEEK])


def _opening_stock(
    inputs: Inputs, forecasts: Forecasts, periods: Ints
) -> tuple[Floats, Floats, Floats, Mask]:
    histories, lots = inputs.histories, inputs.terms.lot[:, None]
    item = np.arange(len(lots))[:, None]
    overall, by_weekday = hidden_quantiles(histories, inputs.terms.critical_ratio)
    to_exceed = np.take_along_axis(by_weekday, periods % histories.calendar.season, axis=1)
    order = np.maximum(forecasts.level(item, periods), np.nan_to_num(next_above(to_exceed, lots)))
    # An item with no history gets one pack, to find out.
    order = np.where(np.isnan(order), np.where(lots > 0, lots, 1), order)
    # An empty shelf is always sold out. What matters is whether anyone asks.
    stock = np.where(order > 0, order, np.clip(lots, _ANY_AMOUNT, 1))
    chance = forecasts.sell_out_chance(item, periods, stock)
    # Three packs of 0.1 are 0.3.
    order = np.where((lots > 0) & (order < 1e3), order.round(12), order)
    hidden = ~np.isnan(to_exceed) | (order > overall[:, None])
    return order, forecasts.expected_demand(item, periods), chance, hidden


def _first_period(start: Start, histories: Histories) -> int:
    if start is None:
        return 1
    date, calendar = start_date(start), histories.calendar
    if date <= calendar.last:
        raise ValueError(f"start must be after the table's last date, {calendar.last}, got {date}")
    return int(periods_from(np.array([date]), calendar)[0])


def _last_stocked(histories: Histories, last_period: Ints) -> Ints:
    """An item that was never in stock keeps its `last_period`."""
    stocked, last = histories.lengths > 0, last_period.copy()
    last[stocked] = histories.period[histories.bounds[1:][stocked] - 1]
    return last


def _sold_out_share(histories: Histories) -> Floats:
    lengths = np.where(histories.knows_stock & (histories.lengths > 0), histories.lengths, np.nan)
    return histories.count(histories.sold_out) / lengths
