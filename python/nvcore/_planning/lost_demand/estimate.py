"""`estimate_demand`: a history with its lost demand restored, and what that was worth."""

from typing import Any, Literal

import numpy as np
import pandas as pd

from nvcore._model.weekdays import NAMES
from nvcore._planning.calendar import weekdays
from nvcore._planning.catalogue import read_catalogue
from nvcore._planning.histories import Histories
from nvcore._planning.lost_demand import stated
from nvcore._planning.lost_demand.losses import Losses, losses, only_the_clock_tells
from nvcore._planning.lost_demand.restore import INFER, SellOuts, check_sell_outs
from nvcore._planning.text import some_items
from nvcore._reading import as_sales
from nvcore._reading.notes import Notes
from nvcore._reading.sales import Sales
from nvcore._support.arguments import Floats, real_number
from nvcore._support.warn import warn_user

By = Literal["day", "item", "weekday"]

MONEY = ["lost_revenue", "lost_profit"]
WEEKDAYS = [name.title() for name in NAMES]
_NEARLY_ALWAYS = 0.9


def estimate_demand(
    table: object,
    sell_outs: SellOuts = None,
    *,
    by: By = "day",
    price: float | None = None,
    cost: float | None = None,
    catalogue: object = None,
    opening_hours: str | None = None,
    **reading: Any,
) -> pd.DataFrame:
    """Return a sales history with the demand that sell-outs hid put back.

    Each estimate draws on earlier and later days alike.

    Parameters
    ----------
    table
        A pandas or Polars frame, or a path, with `date`, `sales`, optionally `item`, and any of
        `stock`, `leftover`, `sold_out`, `sold_out_at` (a time of day) and `hours_out`.
    sell_outs
        "infer" finds them in a log that has the time of each sale.
    by
        "day" is the history. "item" adds it up by item, and "weekday" by item and weekday.
    price, cost
        What a unit sells for and costs, where the catalogue does not say. Without `price`, the
        table's own prices are used if it has any.
    catalogue
        As in `recommend`. Only its `price` and `cost` are used.
    opening_hours
        Such as "07:30-18:00", for `sold_out_at` and `hours_out`. They are estimated otherwise.
    **reading
        Options of `read_sales`, such as column names.

    Returns
    -------
    pandas.DataFrame
        `item`, `date`, `sales`, `demand`, `lost` (demand less sales) and `sold_out`. Inferred
        sell-outs add `sold_out_chance`, by which `lost` is weighted, and `share_passed`, the share
        of the day's demand that had come by then. Known prices add `lost_revenue`, and known costs
        `lost_profit`. Totals have `periods` and `sell_outs` in the place of `date` and `sold_out`.
        ``attrs["notes"]`` lists what was assumed or left out.

    Examples
    --------
    >>> import pandas as pd
    >>> days = pd.date_range("2024-01-01", periods=6)
    >>> table = pd.DataFrame({"date": days, "sales": [17, 20, 14, 19, 20, 16], "stock": 20})
    >>> history = nv.estimate_demand(table)
    >>> history.loc[history["lost"] > 0, ["date", "sales", "sold_out"]]
            date  sales  sold_out
    1 2024-01-02   20.0      True
    4 2024-01-05   20.0      True
    """
    if by not in ("day", "item", "weekday"):
        raise ValueError(f'by must be "day", "item" or "weekday", got {by!r}')
    sales = as_sales(table, details=True, **reading)
    notes = Notes(list(sales.notes.all))
    history = restored_history(
        Histories.of(sales), sales, sell_outs, price, cost, catalogue, opening_hours, notes
    )
    for assumption in notes.assumptions:
        warn_user(assumption)
    return totals(history, by)


def restored_history(
    histories: Histories,
    sales: Sales,
    sell_outs: SellOuts,
    price: float | None,
    cost: float | None,
    catalogue: object,
    opening_hours: str | None,
    notes: Notes,
) -> pd.DataFrame:
    hours = stated.opening_hours(opening_hours)
    check_sell_outs(sell_outs, histories, sales)
    worth = _worth_of_a_unit(histories, sales, price, cost, catalogue, notes)
    if sell_outs is None and not histories.knows_stock and not sales.stated:
        found = _nothing_found(histories, sales, notes)
    else:
        found = losses(histories, sales, hours, notes)
        _note_unidentified(histories, found, notes)
    demand = histories.amount + np.where(histories.is_demand, 0, found.lost)
    sold = sales.values.get("sales", np.full(len(demand), np.nan))
    sold = np.where(np.isnan(sold), histories.sales, sold)
    lost = np.maximum(demand - sold, 0)
    columns = {
        "item": pd.Index(histories.items).repeat(histories.lengths),
        "date": histories.calendar.timestamps(histories.period),
        "sales": sold,
        "demand": demand,
        "lost": lost,
        "sold_out": found.sold_out | (histories.is_demand & (lost > 0)),
    }
    if sell_outs is not None and only_the_clock_tells(histories, sales):
        columns |= {"sold_out_chance": found.chance, "share_passed": found.share_passed}
    history = pd.DataFrame(
        columns | {k: lost * x.repeat(histories.lengths) for k, x in worth.items()}
    )
    history.attrs["notes"] = notes.all
    return history


def totals(history: pd.DataFrame, by: By) -> pd.DataFrame:
    if by == "day":
        return history
    keys = [history["item"]]
    if by == "weekday":
        weekday = weekdays(history["date"].to_numpy())
        names = pd.Categorical.from_codes(weekday, dtype=pd.CategoricalDtype(WEEKDAYS, True))
        keys.append(pd.Series(names, history.index, name="weekday"))
    amounts = ["sales", "demand", "lost", *(name for name in MONEY if name in history)]
    counted = history[amounts].assign(periods=1, sell_outs=history["sold_out"].astype(np.int64))
    groups = counted[["periods", "sell_outs", *amounts]].groupby(keys, observed=True)
    result = groups.sum(min_count=1).reset_index()
    result.attrs = history.attrs
    return result


def _worth_of_a_unit(
    histories: Histories,
    sales: Sales,
    price: float | None,
    cost: float | None,
    catalogue: object,
    notes: Notes,
) -> dict[str, Floats]:
    """Return each item's revenue and profit for a unit, if any item's is known."""
    listed = read_catalogue(catalogue, histories, sales.name_parts, notes)
    count = len(histories.items)
    prices, costs = (
        listed.numbers(name, np.nan if given is None else _amount(name, given))[:count]
        for name, given in (("price", price), ("cost", cost))
    )
    if sales.prices is not None:
        prices = np.where(np.isnan(prices), sales.prices, prices)
    for item in np.flatnonzero((prices < 0) | (costs < 0))[:1]:
        raise ValueError(f"{listed.place(item)}: a price or cost cannot be negative")
    if (unpriced := np.isnan(prices)).any() and not unpriced.all():
        notes.tell(f"{some_items(histories.names(unpriced))}: no price, so no figures in money.")
    worth = zip(MONEY, (prices, prices - costs), strict=True)
    return {name: values for name, values in worth if not np.isnan(values).all()}


def _amount(name: str, value: object) -> float:
    amount = real_number(name, value)
    if not 0 <= amount < np.inf:
        raise ValueError(f"{name} must be a finite number of at least 0, got {value!r}")
    return amount


def _nothing_found(histories: Histories, sales: Sales, notes: Notes) -> Losses:
    if not histories.is_demand.all():
        advice = "Add a column of stock, leftover or sold_out."
        if sales.lines is not None:
            advice = f"It has times, so {INFER} can find them."
        notes.assume(f"The table shows no sell-outs, so sales were taken as demand. {advice}")
    none = np.zeros(len(histories.amount))
    return Losses(none, none, none)


def _note_unidentified(histories: Histories, found: Losses, notes: Notes) -> None:
    blind = found.sold_out & ~histories.is_demand & np.isnan(found.share_passed)
    if (always := histories.count(blind) > _NEARLY_ALWAYS * histories.lengths).any():
        who = "It" if histories.items == [""] else some_items(histories.names(always))
        notes.assume(f"{who} nearly always sold out, so lost demand is a guess, probably too low.")
