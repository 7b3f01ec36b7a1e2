"""A sales table as flat arrays, with a slice for each item."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from nvcore._planning.calendar import Calendar, Ints
from nvcore._reading.arrays import blocks, distinct_days, look_up
from nvcore._reading.notes import Notes, counted, quoted, quoted_list
from nvcore._reading.sales import STOCK_ROUNDING, Sales
from nvcore._support.arguments import Floats

Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Histories:
    """Rows are sorted by item and period. An item may have none."""

    items: list[str]  # one empty name if the table has no items
    bounds: Ints  # item i has the rows from bounds[i] to bounds[i + 1]
    period: Ints
    amount: Floats  # demand where the table has it, and otherwise sales
    is_demand: Mask
    sold_out: Mask
    calendar: Calendar
    knows_stock: bool
    stock: Floats | None = None  # what there was to sell, or NaN; None if the table does not say
    restored: Floats | None = None  # the part of the amount that is estimated lost demand

    @classmethod
    def of(cls, sales: Sales) -> Self:
        """The arrays are shared with `sales` where they can be, and are never written to."""
        values = sales.values
        calendar, period = _periods(sales.day)
        amount = values["demand" if "demand" in values else "sales"]
        is_demand = ~np.isnan(amount) if "demand" in values else np.zeros(len(amount), bool)
        if "demand" in values and "sales" in values:
            amount = np.where(is_demand, amount, values["sales"])
        sold_out, stock = _sold_out(values, amount), values.get("stock")
        if "leftover" in values:
            stock = values.get("sales", amount) + values["leftover"]
        return cls(
            sales.items or [""],
            sales.bounds,
            period,
            amount,
            is_demand,
            np.zeros(len(amount), bool) if sold_out is None else sold_out,
            calendar,
            knows_stock=sold_out is not None,
            stock=stock,
        )

    @cached_property
    def lengths(self) -> Ints:
        return np.diff(self.bounds)

    @cached_property
    def censored(self) -> Mask:
        """The rows whose amount is only a lower bound on demand."""
        return self.sold_out & ~self.is_demand if self.is_demand.any() else self.sold_out

    @cached_property
    def is_empty_shelf(self) -> Mask:
        """The rows with nothing to sell, which say nothing about demand."""
        return marked(lambda rows: self.censored[rows] & (self.amount[rows] == 0), len(self.amount))

    @cached_property
    def sales(self) -> Floats:
        """What was sold, as far as the table shows."""
        sales = self.amount if self.restored is None else self.amount - self.restored
        return sales if self.stock is None else np.fmin(sales, self.stock)

    @cached_property
    def fractions(self) -> Ints:
        """How many of each item's amounts are not whole."""
        amount = self.amount
        return self.count(marked(lambda rows: amount[rows] != np.floor(amount[rows]), len(amount)))

    def rows(self, item: int) -> slice:
        return slice(self.bounds[item], self.bounds[item + 1])

    def count(self, rows: Mask) -> Ints:
        """Return how many of each item's rows are marked."""
        before = np.zeros(len(self.bounds), np.int64)  # how many precede each bound
        total, done = 0, 1
        for block in blocks(len(rows)):
            found = np.flatnonzero(rows[block])
            stop = int(np.searchsorted(self.bounds, block.stop, side="right"))
            before[done:stop] = total + np.searchsorted(found, self.bounds[done:stop] - block.start)
            total, done = total + len(found), stop
        return np.diff(before)

    def names(self, items: Mask) -> list[str]:
        return [self.items[item] for item in np.flatnonzero(items)]

    def with_rows(self, keep: Mask) -> Self:
        if keep.all():
            return self
        bounds = np.append(0, np.cumsum(self.count(keep)))
        return replace(
            self,
            bounds=bounds,
            period=self.period[keep],
            amount=self.amount[keep],
            # Zeros that are never written to take no memory.
            is_demand=self.is_demand[keep] if self.is_demand.any() else np.zeros(bounds[-1], bool),
            sold_out=self.sold_out[keep],
            stock=None if self.stock is None else self.stock[keep],
            restored=None if self.restored is None else self.restored[keep],
        )

    def with_items(self, keep: Mask) -> Self:
        kept = self.with_rows(np.repeat(keep, self.lengths))
        bounds = np.append(0, np.cumsum(self.lengths[keep]))
        return replace(kept, items=self.names(keep), bounds=bounds)

    def with_new_items(self, items: list[str]) -> Self:
        """`items` begins with the present ones. The rest have no rows."""
        added = np.full(len(items) - len(self.items), self.bounds[-1])
        return replace(self, items=items, bounds=np.append(self.bounds, added))

    def named(self, names: Sequence[str] | None) -> Mask:
        """Mark the named items, or all for None."""
        if names is None:
            return np.ones(len(self.items), bool)
        wanted = set(names)
        for name in sorted(wanted.difference(self.items)):
            known = f"the items are {quoted_list(self.items)}"
            if self.items == [""]:
                known = "the table has no column of items"
            raise ValueError(f"there is no item called {quoted(name)}; {known}")
        return np.array([item in wanted for item in self.items])

    def stocked(self, notes: Notes) -> Mask:
        """Mark the rows that had something to sell, and note that the others are left out."""
        if count := int(np.count_nonzero(self.is_empty_shelf)):
            notes.tell(f"Left out {counted(count, 'record')} with no stock to sell.")
        return ~self.is_empty_shelf

    def latest(self, count: int, items: Mask | Ints | slice = slice(None)) -> tuple[Ints, Mask]:
        """Return each item's last `count` rows as a line of a matrix, and which of them exist."""
        count = min(count, int(self.lengths.max()))
        rows = self.bounds[1:][items, None] + np.arange(-count, 0)
        return np.maximum(rows, 0), rows >= self.bounds[:-1][items, None]


def marked(test: Callable[[slice], Mask], count: int) -> Mask:
    """Test `count` rows a block at a time, so that no temporary is as long as the table."""
    marks = np.empty(count, bool)
    for block in blocks(count):
        marks[block] = test(block)
    return marks


def _periods(day: Ints) -> tuple[Calendar, Ints]:
    """Return the calendar and each row's period, which takes four bytes as its day does."""
    days = distinct_days(day)
    first, last = days[[0, -1]].tolist()
    calendar = Calendar.of(days.astype("datetime64[D]"))
    if calendar.is_daily:
        return calendar, day - last
    periods = calendar.periods(np.arange(first, last + 1).astype("datetime64[D]"))
    return calendar, look_up(periods.astype(day.dtype), day - first)


def _sold_out(values: Mapping[str, NDArray[Any]], amount: Floats) -> Mask | None:
    """A blank stock or leftover compares as false, and so is no sell-out."""
    if "stock" in values:
        stock, share = values["stock"], 1 - STOCK_ROUNDING
        return marked(lambda rows: amount[rows] >= stock[rows] * share, len(amount))
    if "leftover" in values:
        return np.asarray(values["leftover"] == 0)
    return values.get("sold_out")


def note_spacing(calendar: Calendar, notes: Notes) -> None:
    if not calendar.is_daily:
        notes.tell(f"The dates are a {calendar.unit} apart, so each order is for one such period.")
