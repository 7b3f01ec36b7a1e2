"""What a planner should know about an order before placing it."""

import numpy as np
from numpy.typing import NDArray

from nvcore._planning.calendar import WEEK, Calendar, Ints
from nvcore._planning.histories import Histories, Mask
from nvcore._planning.text import some_items
from nvcore._reading.notes import Notes

FEW_RECORDS = WEEK


def is_stale(last_period: Ints, calendar: Calendar) -> Mask:
    """Whether an item has missed a whole week, or in other than daily tables the last period."""
    return last_period <= -calendar.season


def remarks(
    histories: Histories, last_period: Ints, not_stocked: Mask, hidden: Mask, notes: Notes
) -> NDArray[np.object_]:
    """Return a note for each item and coming period, and tell `notes` which items have each."""
    lengths, unit = histories.lengths, histories.calendar.unit
    by_item = {
        "never in stock, so the order is only a trial": lengths == 0,
        f"fewer than {FEW_RECORDS} {unit}s of history": (lengths > 0) & (lengths < FEW_RECORDS),
        "no recent record, so the order rests on older sales": is_stale(
            last_period, histories.calendar
        ),
        "never stocked on some weekdays, which are passed over": not_stocked,
    }
    cases = {
        "sold out so often that the best order is not identified; the order is above the stock "
        "that sold out, and expected demand is an extrapolation": hidden,
        **{text: items[:, None] for text, items in by_item.items()},
    }
    for text, rows in cases.items():
        if rows.any():
            items = some_items(histories.names(rows.any(axis=1)))
            notes.tell(f"{text.capitalize()}." if histories.items == [""] else f"{items}: {text}.")
    if not histories.knows_stock:
        what = "its quantities" if histories.is_demand.all() else "sales"
        text = f"has no stock information, so {what} were taken as demand"
        advice = " If items sell out, add a column of stock, leftover or sold_out."
        notes.tell(f"The table {text}.{advice if what == 'sales' else ''}")
        cases[f"the table {text}"] = np.ones((1, 1), bool)

    # Each combination of cases is a number, and is spelled out only once.
    codes = np.zeros(hidden.shape, np.int64)
    for bit, rows in enumerate(cases.values()):
        codes += rows * (1 << bit)
    spelled = [
        "; ".join(text for bit, text in enumerate(cases) if code >> bit & 1)
        for code in range(1 << len(cases))
    ]
    return np.array(spelled, object)[codes]
