"""What a planner should know about an order before placing it."""

import numpy as np
from numpy.typing import NDArray

from nvcore._planning.calendar import WEEK, Calendar, Ints
from nvcore._planning.histories import Histories, Mask
from nvcore._planning.inputs import Inputs
from nvcore._planning.text import some_items
from nvcore._reading.notes import Notes

FEW_RECORDS = WEEK


def is_stale(last_period: Ints, calendar: Calendar) -> Mask:
    """Whether an item has missed a whole week, or in other than daily tables the last period."""
    return last_period <= -calendar.season


def item_remarks(
    inputs: Inputs,
    records: Histories,
    last_period: Ints,
    is_forecast: Mask,
    not_stocked: Mask,
) -> dict[str, Mask]:
    """Return the items to which each remark applies. `records` include the empty shelves."""
    lengths, calendar = inputs.histories.lengths, inputs.histories.calendar
    stopped = inputs.discontinued
    is_new, is_old = records.lengths == 0, is_stale(last_period, calendar) & ~stopped
    return {
        "no longer sold, so nothing is ordered": stopped,
        "only in the catalogue, and planned from the items like it": is_new & is_forecast,
        "only in the catalogue, so the order is only a trial": is_new & ~is_forecast,
        "never in stock, so the order is only a trial": (lengths == 0) & ~is_new,
        f"fewer than {FEW_RECORDS} {calendar.unit}s of history": (
            (lengths > 0) & (lengths < FEW_RECORDS) & ~stopped
        ),
        "no recent record, so the order rests on older sales": is_old & ~is_new,
        "never stocked on some weekdays, which are passed over": not_stocked & ~stopped,
    }


def spelled_out(cases: dict[str, Mask], histories: Histories, notes: Notes) -> NDArray[np.object_]:
    """Return a note for each row, and tell `notes` which items have each remark.

    Each case marks rows of the orders, which has the same number for every item.
    """
    rows = len(next(iter(cases.values())))
    cases = {text: marked for text, marked in cases.items() if marked.any()}
    for text, marked in cases.items():
        by_item = marked.reshape(len(histories.items), -1)
        items = some_items(histories.names(np.asarray(by_item.any(axis=1))))
        notes.tell(f"{text.capitalize()}." if histories.items == [""] else f"{items}: {text}.")
    if not histories.knows_stock:
        what = "its quantities" if histories.is_demand.all() else "sales"
        text = f"has no stock information, so {what} were taken as demand"
        advice = " If items sell out, add a column of stock, leftover or sold_out."
        notes.tell(f"The table {text}.{advice if what == 'sales' else ''}")
        cases[f"the table {text}"] = np.ones(rows, bool)

    # Each combination of cases is a number, and is spelled out only once.
    codes = np.zeros(rows, np.int64)
    for bit, marked in enumerate(cases.values()):
        codes += marked * (1 << bit)
    distinct, index = np.unique(codes, return_inverse=True)
    spelled = [
        "; ".join(text for bit, text in enumerate(cases) if code >> bit & 1)
        for code in distinct.tolist()
    ]
    return np.array(spelled, object)[index]
