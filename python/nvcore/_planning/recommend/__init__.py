"""The next orders, from a sales table."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import pandas as pd

from nvcore._model.costs import Costs
from nvcore._model.inventory import Inventory
from nvcore._planning.features import Holidays
from nvcore._planning.lost_demand.restore import SellOuts
from nvcore._planning.lots import Lots
from nvcore._planning.recommend.steps import recommendation
from nvcore._planning.report import ReportPath, check_report, write_report
from nvcore._planning.request import Request
from nvcore._planning.running import reading_options, run_here
from nvcore._planning.start import Start
from nvcore._reading.notes import Notes
from nvcore._reading.sales import Sales
from nvcore._support.progress import Progress

if TYPE_CHECKING:
    from concurrent.futures import Executor


def recommend(
    table: object,
    costs: Costs | None = None,
    *,
    inventory: Inventory | None = None,
    catalogue: object = None,
    on_order: object = None,
    features: Sequence[str] | None = None,
    future: object = None,
    holidays: Holidays = None,
    capacity: object = None,
    budget: object = None,
    days: int = 1,
    start: Start = None,
    lot: Lots = "auto",
    sell_outs: SellOuts = None,
    opening_hours: str | None = None,
    report: ReportPath = None,
    threads: int | None = None,
    executor: "Executor | None" = None,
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
        What a unit left over and a unit short cost, unless the catalogue says.
    inventory
        The terms of every item: lead time, shelf life and the rest. It is not changed. A week of
        order days begins on Monday. Its `on_hand`, if 0, gives way to the table's last row.
    catalogue
        A frame or a path with a row per `item`, and any of `holding`, `stockout`, `waste`,
        `price`, `cost`, `salvage`, `service_level`, `lot`, `min_order`, `lead_time`, `shelf_life`,
        `order_days` and `on_hand`. A blank falls back to the other arguments. Further columns,
        such as a store or a product, are groups.
    on_order
        A frame or a path of open orders: `item`, `date` (the first on which it can be sold) and
        `quantity`.
    features
        Columns whose values are known in advance, such as ``["price", "promotion"]``: numbers,
        flags or text, as they are. Their effects are shared among items and groups.
    future
        A frame or a path with `date`, optionally `item`, and the features' coming values. What it
        lacks is taken to be as usual, with a warning. A column `closed` or `open` marks days that
        get no order.
    holidays
        A country or region such as "DE-BW", dates, a dict from date to name, or a table of both.
    capacity, budget
        The most that may be ordered on one date, in units and at cost. A number limits the total,
        ``{"product": 100}`` each group of a column, and ``{"rye": 40}`` or
        ``{"product": {"rye": 40}}`` the named groups; so does a table of groups and limits.
    days
        How many open days to plan, at most 366.
    start
        The first date to plan. The default is the day after the table's last, for every item.
    lot
        The pack size, None for divisible goods, or a dict of either by item. The default is 1 for
        an item whose sales are all whole, and None for the others.
    sell_outs, opening_hours
        With "infer", learn from the demand that `estimate_demand` restores from a log's times, or
        from stated sell-out times or hours out of stock.
    report
        A path ending in .html, at which to write a page to order from.
    executor
        A `concurrent.futures.Executor` or a Dask `Client`, whose workers each read and plan part
        of a folder of Parquet files. The orders are those of a local run.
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
        ``attrs["notes"]`` lists what was assumed or left out, and ``attrs["effects"]`` what each
        feature does, such as "promotion: +38%".

        With an inventory, open orders, or their terms in the catalogue, `order` is the quantity to
        order on `date`. The row then adds `on_hand`, `on_order`, `arrives`, `lasts_until`,
        `expected_shortage` and `expected_waste`, and expected demand is for all that time. A limit
        adds `unlimited_order`, and `capacity_worth` or `budget_worth`: what one more unit of it
        would save.

    Examples
    --------
    >>> import pandas as pd
    >>> days = pd.date_range("2024-01-01", periods=28)
    >>> table = pd.DataFrame({"item": "rye", "date": days, "sales": 20, "stock": 30})
    >>> nv.recommend(table, nv.Costs(holding=1, stockout=3), lot=10)[["item", "date", "order"]]
      item       date  order
    0  rye 2024-01-29     20
    """
    request = Request(
        costs,
        inventory=inventory,
        catalogue=catalogue,
        on_order=on_order,
        future=future,
        holidays=holidays,
        capacity=capacity,
        budget=budget,
        lot=lot,
        sell_outs=sell_outs,
        opening_hours=opening_hours,
        threads=threads,
        progress=progress,
    )
    check_report(report, table, catalogue, on_order, future)
    reading = reading_options(reading, features)
    work = partial(_orders_and_page, days=days, start=start, with_page=report is not None)
    if executor is None:
        orders, page = run_here(work, table, reading, request)
    else:
        from nvcore._planning.partitions import in_parts, merged_orders

        parts, notes = in_parts(executor, work, table, reading, request, report is not None)
        orders, page = merged_orders([each for each, _ in parts], notes), parts[0][1]
    if report is not None:
        write_report(page, report)
    return orders


def _orders_and_page(
    sales: Sales, request: Request, notes: Notes, days: int, start: Start, with_page: bool
) -> tuple[pd.DataFrame, str]:
    """The forecasts that a page draws cannot leave the worker that learned them."""
    result = recommendation(sales, request, notes, days, start)
    if not with_page:
        return result.orders, ""
    from nvcore._planning.report.orders import orders_page

    return result.orders, orders_page(result)
