"""A sales table as flat arrays, with a slice for each item."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from nvcore._planning.calendar import Calendar, Ints
from nvcore._reading.notes import Notes, counted, quoted, quoted_list
from nvcore._reading.sales import STOCK_ROUNDING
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

    @classmethod
    def of(cls, table: pd.DataFrame) -> Self:
        """`table` is as `read_sales` returns it."""
        items, starts = [""], np.zeros(1, np.int64)
        if "item" in table:
            names = table["item"].array
            starts = np.flatnonzero(np.append(True, np.asarray(names[1:] != names[:-1], bool)))
            items = list(names[starts])
        dates = table["date"].to_numpy().astype("datetime64[D]")
        calendar = Calendar.of(dates)
        amount = table["demand" if "demand" in table else "sales"].to_numpy(np.float64)
        is_demand = ~np.isnan(amount) & ("demand" in table)
        if "demand" in table and "sales" in table:
            amount = np.where(is_demand, amount, table["sales"].to_numpy(np.float64))
        sold_out = _sold_out(table, amount)
        return cls(
            items,
            np.append(starts, len(table)),
            calendar.periods(dates),
            amount,
            is_demand,
            np.zeros(len(table), bool) if sold_out is None else sold_out,
            calendar,
            knows_stock=sold_out is not None,
            stock=_stock(table, amount),
        )

    @cached_property
    def lengths(self) -> Ints:
        return np.diff(self.bounds)

    @cached_property
    def censored(self) -> Mask:
        """The rows whose amount is only a lower bound on demand."""
        return self.sold_out & ~self.is_demand

    @cached_property
    def gaps(self) -> Floats:
        """How many periods an item lacks just before each row."""
        gaps = np.diff(self.period, prepend=0) - 1.0
        gaps[self.bounds[:-1][self.lengths > 0]] = 0
        return gaps

    @cached_property
    def fractions(self) -> Ints:
        """How many of each item's amounts are not whole."""
        return self.count(self.amount != np.floor(self.amount))

    def rows(self, item: int) -> slice:
        return slice(self.bounds[item], self.bounds[item + 1])

    def count(self, rows: Mask) -> Ints:
        """Return how many of each item's rows are marked."""
        return np.diff(np.searchsorted(np.flatnonzero(rows), self.bounds))

    def names(self, items: Mask) -> list[str]:
        return [self.items[item] for item in np.flatnonzero(items)]

    def with_rows(self, keep: Mask) -> Self:
        if keep.all():
            return self
        return replace(
            self,
            bounds=np.append(0, np.cumsum(self.count(keep))),
            period=self.period[keep],
            amount=self.amount[keep],
            is_demand=self.is_demand[keep],
            sold_out=self.sold_out[keep],
            stock=None if self.stock is None else self.stock[keep],
        )

    def with_items(self, keep: Mask) -> Self:
        kept = self.with_rows(np.repeat(keep, self.lengths))
        bounds = np.append(0, np.cumsum(self.lengths[keep]))
        return replace(kept, items=self.names(keep), bounds=bounds)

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

    def without_empty_shelves(self, notes: Notes) -> Self:
        """A period with nothing to sell says nothing about demand."""
        empty = self.censored & (self.amount == 0)
        if count := int(empty.sum()):
            notes.tell(f"Left out {counted(count, 'record')} with no stock to sell.")
        return self.with_rows(~empty)

    def latest(self, count: int, items: Mask | slice = slice(None)) -> tuple[Ints, Mask]:
        """Return each item's last `count` rows as a line of a matrix, and which of them exist."""
        count = min(count, int(self.lengths.max()))
        rows = self.bounds[1:][items, None] + np.arange(-count, 0)
        return np.maximum(rows, 0), rows >= self.bounds[:-1][items, None]


def _sold_out(table: pd.DataFrame, amount: Floats) -> Mask | None:
    """A blank stock or leftover compares as false, and so is no sell-out."""
    if "stock" in table:
        return amount >= table["stock"].to_numpy(np.float64) * (1 - STOCK_ROUNDING)
    if "leftover" in table:
        return np.asarray(table["leftover"] == 0)
    return table["sold_out"].to_numpy(bool) if "sold_out" in table else None


def _stock(table: pd.DataFrame, amount: Floats) -> Floats | None:
    if "leftover" in table:
        sales = table["sales"].to_numpy(np.float64) if "sales" in table else amount
        return sales + table["leftover"].to_numpy(np.float64)
    return table["stock"].to_numpy(np.float64) if "stock" in table else None


def note_spacing(calendar: Calendar, notes: Notes) -> None:
    if not calendar.is_daily:
        notes.tell(f"The dates are a {calendar.unit} apart, so each order is for one such period.")
