"""Which of each item's records are given as known demand, and which are scored."""

import numpy as np

from nvcore._planning.calendar import Ints
from nvcore._planning.histories import Histories, Mask
from nvcore._planning.start import Start, periods_from, start_date
from nvcore._planning.text import some_items
from nvcore._reading.notes import Notes, counted


def known_records(histories: Histories, warmup: int, start: Start) -> Ints:
    """Return each item's number. An item that begins on or after `start` has the warm-up."""
    if start is None:
        return np.full(len(histories.items), warmup)
    date, calendar = start_date(start), histories.calendar
    first = periods_from(np.array([date]), calendar)[0]
    if not histories.period.min() < first <= 0:
        earliest = calendar.dates(histories.period.min(keepdims=True))[0]
        raise ValueError(
            f"start must be after the table's first date, {earliest}, and no later than its "
            f"last, {calendar.last}, got {date}"
        )
    before = histories.count(histories.period < first)
    return np.where(before > 0, before, warmup)


def scorable(histories: Histories, known: Ints, warmup: int, start: Start, notes: Notes) -> Mask:
    """Mark the items with a sale among their known records, and records after them."""
    span = f"warm-up of {counted(warmup, histories.calendar.unit)}"
    shorter, longer = "a smaller warmup= (--warmup)", "a larger warmup= (--warmup)"
    if start is not None:
        span = f"warm-up before {start_date(start)}"
        shorter, longer = "an earlier start= (--start)", "a later start= (--start)"
    short = histories.lengths <= known
    if short.all():
        raise ValueError(
            f"nothing is left to score after a {span}: the longest history has "
            f"{histories.lengths.max():,}. Pass {shorter}."
        )
    first_sale = np.append(np.flatnonzero(histories.amount), len(histories.amount))
    starts = histories.bounds[:-1]
    idle = ~short & (first_sale[np.searchsorted(first_sale, starts)] >= starts + known)
    idle &= known > 0
    if (short | idle).all():
        raise ValueError(
            f"no item that outlasts the {span} sold anything in it, so the policies have nothing "
            f"to start from. Pass {longer}."
        )
    if short.any():
        notes.tell(
            f"Left out {some_items(histories.names(short))} with no records after the {span}."
        )
    if idle.any():
        notes.tell(f"Left out {some_items(histories.names(idle))} that sold nothing in the {span}.")
    return ~short & ~idle


def is_scored(histories: Histories, known: Ints) -> Mask:
    """Mark the rows that follow each item's known ones."""
    runs = np.column_stack([known, histories.lengths - known]).ravel()
    return np.tile([False, True], len(known)).repeat(runs)
