"""Orders as the table that `recommend` returns."""

import numpy as np
import pandas as pd

from nvcore._planning.calendar import WEEK, Ints
from nvcore._planning.histories import Histories, Mask
from nvcore._planning.inputs import Inputs
from nvcore._planning.limits.remarks import limit_columns, note_limits
from nvcore._planning.recommend.decision import Decision
from nvcore._planning.recommend.remarks import item_remarks, spelled_out
from nvcore._planning.recommend.schedule import Schedule
from nvcore._reading.notes import Notes
from nvcore._support.arguments import Floats, Quantities, whole_if_possible


def order_table(
    inputs: Inputs,
    records: Histories,
    schedule: Schedule,
    decision: Decision,
    is_hidden: Mask,
    notes: Notes,
) -> pd.DataFrame:
    """`records` include the empty shelves, and `is_hidden` marks where sell-outs hide demand."""
    histories, days = inputs.histories, schedule.periods.shape[1]
    calendar, lots = histories.calendar, inputs.terms.lot.repeat(days)
    stopped = inputs.discontinued.repeat(days)
    closed = inputs.features.is_closed(schedule.periods).ravel()
    shut = schedule.shop[schedule.periods.ravel() % WEEK]
    is_forecast, is_hidden = ~np.isnan(decision.expected_demand), is_hidden & ~stopped & ~closed
    last_period = _last_stocked(histories, records)
    is_cut = decision.order < decision.unlimited_order
    is_above = inputs.terms.inventory is None and not (is_cut & is_hidden).any()
    above = "the order is above the stock that sold out, and " if is_above else ""
    by_item = item_remarks(inputs, records, last_period, is_forecast[::days], schedule.passed_over)
    cases = {
        f"sold out so often that the best order is not identified; {above}expected demand is an "
        "extrapolation": is_hidden,
        **{text: items.repeat(days) for text, items in by_item.items()},
        "closed on that day": closed & (decision.order == 0),
        "closed on that day, so place the order beforehand": (closed | shut) & (decision.order > 0),
        **decision.remarks,
        "cut to keep within a limit": is_cut,
    }
    last_record = calendar.timestamps(last_period)
    last_record[records.lengths == 0] = np.datetime64("NaT", "ns")
    columns = {
        "item": pd.Index(histories.items).repeat(days),
        "date": calendar.timestamps(schedule.periods.ravel()),
        "order": _in_packs(decision.order, lots),
        **decision.columns,
        "expected_demand": decision.expected_demand,
        "sell_out_chance": decision.sell_out_chance,
        "sold_out_share": _sold_out_share(histories).repeat(days),
        "identified": ~is_hidden & is_forecast & (histories.lengths > 0).repeat(days),
        "last_record": last_record.repeat(days),
    }
    if decision.limits:
        columns["unlimited_order"] = _in_packs(decision.unlimited_order, lots)
        columns |= limit_columns(decision.limits, decision.bindings, len(lots))
    orders = pd.DataFrame(columns | {"note": spelled_out(cases, histories, notes)})
    note_limits(decision.limits, decision.bindings, calendar, notes)
    orders.attrs["notes"] = notes.all
    return orders


def _in_packs(order: Floats, lots: Floats) -> Quantities:
    # Three packs of 0.1 are 0.3.
    order = np.where((lots > 0) & (order < 1e3), order.round(12), order)
    return whole_if_possible(order) if lots.all() else order


def _last_stocked(histories: Histories, records: Histories) -> Ints:
    """An item that was never in stock has its last record, and a new one has 0."""
    last = np.zeros(len(histories.items), np.int64)
    for table in records, histories:
        has_rows = table.lengths > 0
        last[has_rows] = table.period[table.bounds[1:][has_rows] - 1]
    return last


def _sold_out_share(histories: Histories) -> Floats:
    lengths = np.where(histories.knows_stock & (histories.lengths > 0), histories.lengths, np.nan)
    return histories.count(histories.sold_out) / lengths
