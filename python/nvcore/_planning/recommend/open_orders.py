"""The table of orders that have been placed and have not yet arrived."""

from collections.abc import Sequence

import numpy as np

from nvcore._model.inventory import MAX_PERIODS
from nvcore._planning.histories import Histories
from nvcore._planning.item_names import matched_names
from nvcore._planning.start import periods_from
from nvcore._planning.text import exact, some_items
from nvcore._reading.notes import Notes, counted
from nvcore._reading.side_tables import Column, read_side_table

OpenOrders = dict[str, list[float]]  # by item: entry k can be sold from period k + 1

_DATE_NAMES = "arrives arrival arrival_date delivery_date delivery due due_date expected_date eta"
_COLUMNS = {
    "item": Column("item"),
    "date": Column("date", _DATE_NAMES, required=True),
    "quantity": Column("number", "qty units ordered order on_order order_quantity", required=True),
}


def read_open_orders(
    source: object,
    histories: Histories,
    item_parts: Sequence[str],
    elsewhere: frozenset[str],
    notes: Notes,
) -> OpenOrders:
    if source is None or getattr(source, "shape", [None])[0] == 0:
        return {}
    what, calendar = "table of open orders", histories.calendar
    table = read_side_table(source, what, _COLUMNS, notes, item_parts=item_parts)
    names = np.array(matched_names(table.frame, histories.items, what, table.place, notes), object)
    quantity = table.frame["quantity"].to_numpy()
    dates = table.frame["date"].to_numpy().astype("datetime64[D]")
    periods = periods_from(dates, calendar)
    for row in np.flatnonzero(~(np.isfinite(quantity) & (quantity >= 0))).tolist():
        got = "a blank" if np.isnan(quantity[row]) else exact(quantity[row])
        raise ValueError(f"{table.place(row)}: the quantity must be at least 0, got {got}")
    for row in np.flatnonzero(periods > MAX_PERIODS).tolist():
        raise ValueError(f"{table.place(row)}: {dates[row]} is too far ahead")

    items = set(histories.items)
    unknown = np.array([name not in items for name in names], bool)
    if missing := [name for name in dict.fromkeys(names[unknown]) if name not in elsewhere]:
        strangers = some_items(missing)
        notes.assume(f"Left out the open orders of {strangers} with no sales and no catalogue row.")
    if (past := (periods < 1) & ~unknown & (quantity > 0)).any():
        notes.assume(
            f"Left out {counted(int(past.sum()), 'open order')} due by {calendar.last}, first at "
            f"{table.place(int(past.argmax()))}: what arrived is in the stock on hand. Give a late "
            "order its new date."
        )
    orders: OpenOrders = {}
    for row in np.flatnonzero((periods >= 1) & ~unknown).tolist():
        due = orders.setdefault(names[row], [])
        due += [0.0] * (periods[row] - len(due))
        due[periods[row] - 1] += float(quantity[row])
    return orders
