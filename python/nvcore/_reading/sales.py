"""What reading yields: a sales table as flat arrays, with each item's name held once."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from nvcore._reading.arrays import Floats, Ints, Mask
from nvcore._reading.notes import Notes
from nvcore._reading.rows.discontinued import find_discontinued

STOCK_ROUNDING = 1e-6  # relative; enough for figures that were once single precision
_NANOSECONDS_A_DAY = 86_400_000_000_000


@dataclass(frozen=True)
class Sales:
    """A row per item and day, sorted by both. The arrays may belong to the caller's frame.

    In the frames `kept` and `lines`, `item` is a position in `items`.
    """

    items: list[str] | None  # None if the table has no items
    bounds: Ints  # item i has the rows from bounds[i] to bounds[i + 1]
    day: Ints  # since 1970
    values: dict[str, NDArray[Any]]  # sales, demand, and one of stock, leftover and sold_out
    notes: Notes
    name_parts: dict[str, list[str]]  # for each column that names items, each item's value
    timed: bool  # it is a log with the time of each sale
    absent: str | None  # the reading option, which a frame must carry to be read the same again
    # With the option `keep`: item, date and those columns, on blank and closed days too.
    kept: pd.DataFrame | None = None
    # With details, for a log with times: item, date, time, quantity, receipt and price.
    lines: pd.DataFrame | None = None
    # With details: each item's usual price, or NaN.
    prices: Floats | None = None
    # With details: each row's `sold_out_at` (hours since midnight) and `hours_out`, or NaN.
    stated: dict[str, Floats] = field(default_factory=dict)

    @cached_property
    def discontinued(self) -> Mask:
        """The items that are no longer sold, or are out of season."""
        return find_discontinued(self.bounds, self.day, self.values)

    def frame(self) -> pd.DataFrame:
        """Return the table as `read_sales` does."""
        columns: dict[str, Any] = {}
        if self.items is not None:
            columns["item"] = _repeated(self.items, self.bounds)
        columns["date"] = timestamps(self.day)
        for role, values in self.values.items():
            columns[role] = values if values.flags.writeable else values.copy()
        table = pd.DataFrame(columns, copy=False)
        if self.kept is not None:
            table = self._with_kept(table, self.kept)
        table.attrs["notes"] = self.notes.all
        if self.absent == "skip":
            table.attrs["absent"] = self.absent
        return table

    def _with_kept(self, table: pd.DataFrame, kept: pd.DataFrame) -> pd.DataFrame:
        keys = ["date"] if self.items is None else ["item", "date"]
        kept = kept.assign(item=pd.Index(self.items or [""]).take(kept["item"].to_numpy()))
        further = [name for name in kept if name not in ("item", *table)]
        table = table.merge(kept[keys + further], how="outer", on=keys, sort=True)
        if "sold_out" in self.values:
            table["sold_out"] = table["sold_out"].eq(True)
        return table


def _repeated(names: list[str], bounds: Ints) -> Any:
    """Return each name once for each of its rows, as pandas holds text."""
    index = pd.Index(names)
    if getattr(index.dtype, "storage", None) != "pyarrow":
        return index.repeat(np.diff(bounds))
    runs = pa.RunEndEncodedArray.from_arrays(bounds[1:], pa.array(names, pa.large_string()))
    return index.dtype.__from_arrow__(pc.run_end_decode(runs))  # type: ignore[union-attr]


def timestamps(days: Ints) -> NDArray[np.datetime64]:
    """Return days since 1970 in the type of a table's dates."""
    return np.multiply(days, _NANOSECONDS_A_DAY, dtype=np.int64).view("datetime64[ns]")
