"""Records of item, day and quantities, and what the steps that work on them share."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from nvcore._reading.arrays import Floats, Ints, Mask, blocks
from nvcore._reading.columns.layout import Layout
from nvcore._reading.grid import Grid
from nvcore._reading.notes import Notes, quoted
from nvcore._reading.options import AMOUNTS, Options, hint
from nvcore._reading.vocabulary import is_location

NO_RECORDS = "the table has no rows with both a date and a quantity"
# With no receipt or time to go by, a till log has this share of days on several rows.
LOG_SHARE = 0.2
_DAY_BITS = 17  # the dates that are accepted span fewer than 2**17 days


@dataclass(frozen=True)
class Records:
    """Parallel arrays, sorted by item and day, and within a day in the table's order.

    A blank quantity is NaN, and `sold_out` is 1 or 0.
    """

    labels: list[str] | None  # sorted item names; None if the table has no items
    item: Ints
    day: Ints
    rows: Ints | None  # in the grid; None if they are all of its rows, in order
    values: dict[str, Floats]
    place_of_row: Callable[[int], str]
    parts: dict[str, list[str]]  # of each label, by column
    may_repeat: bool = True  # an item may have several records on one day
    summed: bool = False  # a record may stand for several rows

    def __len__(self) -> int:
        return len(self.day)

    @property
    def row(self) -> Ints:
        return np.arange(len(self), dtype=np.int32) if self.rows is None else self.rows

    def bounds(self) -> Ints:
        """Return where each label's records start, and where the last one's end."""
        numbers = np.arange(len(self.labels or [""]) + 1, dtype=self.item.dtype)
        return np.searchsorted(self.item, numbers)

    def at(self, index: Ints | Mask) -> Records:
        values = {role: column[index] for role, column in self.values.items()}
        return replace(
            self, item=self.item[index], day=self.day[index], rows=self.row[index], values=values
        )

    def with_values(self, **values: Floats) -> Records:
        return replace(self, values=self.values | values)

    def with_amount(self, amount: Floats) -> Records:
        return self.with_values(**{self.amounts[0]: amount})

    def without(self, role: str) -> Records:
        return replace(self, values={r: v for r, v in self.values.items() if r != role})

    @property
    def amounts(self) -> list[str]:
        return [role for role in AMOUNTS if role in self.values]

    @property
    def amount(self) -> Floats:
        """Sales, or demand if there are none."""
        return self.values[self.amounts[0]]

    def place(self, position: int) -> str:
        return self.place_of_row(position if self.rows is None else int(self.rows[position]))

    def describe(self, position: int) -> str:
        """Return, say, "line 7 ('rye', 2024-03-01)"."""
        item = "" if self.labels is None else f"{quoted(self.labels[self.item[position]])}, "
        return f"{self.place(position)} ({item}{np.datetime64(int(self.day[position]), 'D')})"


@dataclass(frozen=True)
class Reading:
    """A table whose columns are understood, and the account of what is done to its rows."""

    grid: Grid
    layout: Layout
    options: Options
    notes: Notes
    # Units, by reason.
    left_out: dict[str, float] = field(default_factory=lambda: defaultdict(float))

    def leave_out(self, amounts: Floats, reason: str) -> None:
        if units := float(amounts[amounts > 0].sum()):
            self.left_out[reason] += units

    def codes(self, column: int, records: Records) -> Ints:
        """Number the values that the records have in a column."""
        return self.grid.cells(column).at(records.rows).codes

    def how_to_keep_apart(self, name: str) -> str:
        """Spell the options that make the column `name` a part of each item's name."""
        names, layout = self.grid.names, self.layout
        others = [names[column] for column in layout.item + layout.variants]
        advice = hint("item", [name, *others] if others else name)
        if layout.item_columns and not self.options.items:
            advice += f" and {hint('items', [names[column] for column in layout.item_columns])}"
        return advice

    def shops(self) -> list[int]:
        return [c for c in self.layout.unused if is_location(self.grid.names[c])]


def sorting_order(item: Ints, day: Ints) -> tuple[Ints | None, bool]:
    """Return the stable order by item and day, None if they are in it, and whether any repeat."""
    least_step = 1
    for block in blocks(len(item)):
        overlapping = slice(block.start, block.stop + 1)
        items, days = item[overlapping], day[overlapping]
        # Only where the day does not advance, or the item goes back, can the order be broken.
        suspects = np.flatnonzero((days[1:] <= days[:-1]) | (items[1:] < items[:-1]))
        before, after = (_keys(items[rows], days[rows]) for rows in (suspects, suspects + 1))
        least_step = min(least_step, (after - before).min(initial=1))
        if least_step < 0:
            break
    if least_step >= 0:
        return None, least_step == 0
    order = _order_of_full_table(item, day)
    return (_stable_order(_keys(item, day)), True) if order is None else (order, False)


def _keys(item: Ints, day: Ints) -> Ints:
    keys = np.left_shift(item, _DAY_BITS, dtype=np.int64)
    keys += day
    return keys


def _order_of_full_table(item: Ints, day: Ints) -> Ints | None:
    """Where most items have most days, once each, a row's place is known without sorting."""
    start = int(day.min())
    days = int(day.max()) - start + 1
    size = (int(item.max()) + 1) * days
    if not len(item) <= size <= 3 * len(item):
        return None
    order = np.full(size, -1, np.int32)
    for block in blocks(len(item)):
        places = np.multiply(item[block], days, dtype=np.int64) + (day[block] - start)
        order[places] = np.arange(block.start, block.start + len(places), dtype=np.int32)
    order = order[order >= 0]
    return order if len(order) == len(item) else None


def _stable_order(keys: Ints) -> Ints:
    """Sorting keys with the position in their low bits is several times quicker than argsort."""
    bits, low = len(keys).bit_length(), keys.min()
    if int(keys.max() - low).bit_length() + bits > 63:
        return np.argsort(keys, kind="stable")
    keys -= low
    keys <<= bits
    keys |= np.arange(len(keys), dtype=np.int32)
    keys.sort()
    keys &= (1 << bits) - 1
    return keys.astype(np.int32)


def in_order(records: Records) -> Records:
    order, repeats = sorting_order(records.item, records.day)
    return replace(records if order is None else records.at(order), may_repeat=repeats)
