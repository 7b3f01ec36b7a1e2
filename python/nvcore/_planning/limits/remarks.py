"""What the limits did, for the table of orders and its notes."""

import numpy as np

from nvcore._planning.calendar import Calendar
from nvcore._planning.limits.arguments import Limit
from nvcore._planning.limits.sharing import Binding
from nvcore._planning.text import exact, number, quantity
from nvcore._reading.notes import Notes
from nvcore._support.arguments import Floats

_MOST_NAMED = 5


def limit_columns(limits: list[Limit], bindings: list[Binding], rows: int) -> dict[str, Floats]:
    """Return, for each row, what one more unit of its dearest limit of each kind would save."""
    columns = {f"{limit.kind}_worth": np.zeros(rows) for limit in limits}
    for binding in bindings:
        np.maximum.at(columns[f"{binding.kind}_worth"], binding.orders, binding.worth)
    return columns


def note_limits(
    limits: list[Limit], bindings: list[Binding], calendar: Calendar, notes: Notes
) -> None:
    has_several_dates = len({binding.period for binding in bindings}) > 1
    for kind in dict.fromkeys(limit.kind for limit in limits):
        cut = sorted((b for b in bindings if b.kind == kind), key=lambda binding: -binding.worth)
        if not cut:
            notes.tell(f"The {kind} is enough for every order.")
        for binding in cut[:_MOST_NAMED]:
            whose = f" for {binding.name}" if binding.name else ""
            if has_several_dates:
                whose += f" on {calendar.dates(np.array([binding.period]))[0]}"
            notes.tell(
                f"The {kind} of {exact(binding.amount)}{whose} is short of the "
                f"{quantity(binding.wanted)} "
                f"wanted. One more unit of it would save {number(round(binding.worth, 6))}."
            )
        if len(cut) > _MOST_NAMED:
            notes.tell(
                f"The {kind} is short in {len(cut) - _MOST_NAMED:,} more cases; the column "
                f"{kind}_worth has them all."
            )
