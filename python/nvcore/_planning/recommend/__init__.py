"""The next orders, from a sales table."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from nvcore._model.costs import Costs, core_costs
from nvcore._planning.calendar import WEEK, Calendar, Ints
from nvcore._planning.histories import Histories, note_spacing
from nvcore._planning.recommend.forecasts import forecasts
from nvcore._planning.recommend.lots import Lots, lots_for, next_above
from nvcore._planning.recommend.open_days import (
    coming_periods,
    item_closures,
    shop_closures,
    weekday_names,
)
from nvcore._planning.recommend.remarks import remarks
from nvcore._planning.recommend.sell_outs import hidden_quantiles
from nvcore._reading import as_table
from nvcore._reading.notes import Notes
from nvcore._support.arguments import Floats, whole_if_possible, whole_number
from nvcore._support.progress import Progress, progress_reporter

MAX_DAYS = 366
_LAST_DATE = np.datetime64("2261-12-31")  # pandas' timestamps end soon after

Start = str | datetime.date | np.datetime64 | None


@dataclass(frozen=True)
class Recommendation:
    orders: pd.DataFrame
    histories: Histories  # what the orders were learned from
    lots: Floats


def recommend(
    table: object,
    costs: Costs,
    *,
    days: int = 1,
    start: Start = None,
    lot: Lots = "auto",
    threads: int | None = None,
    progress: Progress = None,
    **reading: Any,
) -> pd.DataFrame:
    """Return each item's next order, learned by `Adaptive` from its sales and sell-outs.

    Missing dates, closed days and days with no stock are skipped, and are never zero demand.

    Parameters
    ----------
    table
        A pandas or Polars frame, or a path, with `date`, `sales`, and optionally `item` and one of
        `stock`, `leftover` and `sold_out`. Without any of those three, sales are taken as demand.
    costs
        What a unit left over and a unit short cost.
    days
        How many open days to plan, at most 366.
    start
        The first date to plan. The default is the day after the table's last, for every item.
    lot
        The pack size, None for divisible goods, or a dict of either by item. The default is 1 for
        an item whose sales are all whole, and None for the others.
    threads, progress
        As in `simulate`.
    **reading
        Options of `read_sales`, such as column names.

    Returns
    -------
    pandas.DataFrame
        A row per item and day: `item`, `date`, `order` (the stock to open with),
        `expected_demand`, `sell_out_chance` (with that stock), `sold_out_share` (of the history),
        `identified` (false where sell-outs hide the best order), `last_record` and `note`.
        ``attrs["notes"]`` lists what was assumed or left out.

    Examples
    --------
    >>> import pandas as pd
    >>> days = pd.date_range("2024-01-01", periods=28)
    >>> table = pd.DataFrame({"item": "rye", "date": days, "sales": 20, "stock": 30})
    >>> nv.recommend(table, nv.Costs(holding=1, stockout=3), lot=10)[["item", "date", "order"]]
      item       date  order
    0  rye 2024-01-29     20
    """
    core_costs(costs)
    normal = as_table(table, **reading)
    notes = Notes(list(normal.attrs["notes"]))
    histories = Histories.of(normal)
    return plan(histories, costs, days, start, lot, threads, progress, notes).orders


def plan(
    histories: Histories,
    costs: Costs,
    days: int,
    start: Start,
    lot: Lots,
    threads: int | None,
    progress: Progress,
    notes: Notes,
    only: Sequence[str] | None = None,
) -> Recommendation:
    """With `only`, the other items still show on which dates the shop is open."""
    days, calendar = whole_number("days", days, 1, MAX_DAYS), histories.calendar
    first = _first_period(start, calendar)
    note_spacing(calendar, notes)
    shop = shop_closures(histories.without_empty_shelves(Notes()))
    histories = histories.only(only)
    lots, last_period = lots_for(lot, histories), histories.period[histories.bounds[1:] - 1]
    histories = histories.without_empty_shelves(notes)
    if shop.any():
        notes.tell(f"Nothing sells on {weekday_names(shop, calendar)}, so they count as closed.")
        histories = histories.with_rows((histories.amount > 0) | ~shop[histories.period % WEEK])
    closed = item_closures(histories, shop)
    periods = coming_periods(closed, first, days)
    if (latest := calendar.dates(periods).max()) > _LAST_DATE:
        raise ValueError(f"start and days must not lead past {_LAST_DATE}, got {latest}")

    overall, by_weekday = hidden_quantiles(histories, costs.critical_ratio)
    to_exceed = np.take_along_axis(by_weekday, periods % calendar.season, axis=1)
    least_order = np.nan_to_num(next_above(to_exceed, lots[:, None]))
    with progress_reporter(progress, "Planning") as report:
        order, expected, chance = forecasts(
            histories, costs, lots, periods, least_order, threads, report
        )
    # Three packs of 0.1 are 0.3.
    order = np.where((lots[:, None] > 0) & (order < 1e3), order.round(12), order)
    hidden = ~np.isnan(to_exceed) | (order > overall[:, None])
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
    return Recommendation(orders, histories, lots)


def _first_period(start: Start, calendar: Calendar) -> int:
    if start is None:
        return 1
    if not isinstance(start, str | datetime.date | np.datetime64):
        raise TypeError(f"start must be a date, got {start!r}")
    try:
        # Only the date is read, so a time zone cannot move it.
        date = np.datetime64(datetime.datetime.fromisoformat(str(start)).date())
    except ValueError:
        raise ValueError(f"start must be a date such as 2024-03-31, got {start!r}") from None
    if date <= calendar.last:
        raise ValueError(f"start must be after the table's last date, {calendar.last}, got {date}")
    period = calendar.periods(np.array([date]))
    return int(period[0] + (calendar.dates(period)[0] < date))


def _last_stocked(histories: Histories, last_period: Ints) -> Ints:
    """An item that was never in stock keeps its `last_period`."""
    stocked, last = histories.lengths > 0, last_period.copy()
    last[stocked] = histories.period[histories.bounds[1:][stocked] - 1]
    return last


def _sold_out_share(histories: Histories) -> Floats:
    lengths = np.where(histories.knows_stock & (histories.lengths > 0), histories.lengths, np.nan)
    return histories.count(histories.sold_out) / lengths
