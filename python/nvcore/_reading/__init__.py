"""Read sales tables as people save them. pandas is imported on first use."""

from __future__ import annotations

import datetime
import os
from collections.abc import Sequence
from dataclasses import fields
from typing import TYPE_CHECKING, Any, Literal

from nvcore._reading.options import Options
from nvcore._support.warn import warn_user

if TYPE_CHECKING:
    import pandas as pd

    from nvcore._reading.sales import Sales


def read_sales(
    path: str | os.PathLike[str] | Sequence[str | os.PathLike[str]],
    *,
    item: str | Sequence[str] | None = None,
    date: str | Sequence[str] | None = None,
    sales: str | None = None,
    demand: str | None = None,
    stock: str | None = None,
    leftover: str | None = None,
    sold_out: str | None = None,
    sold_out_at: str | None = None,
    hours_out: str | None = None,
    items: str | Sequence[str] | None = None,
    ignore: str | Sequence[str] | None = None,
    keep: str | Sequence[str] | None = None,
    date_order: Literal["dmy", "mdy", "ymd"] | None = None,
    first_date: str | datetime.date | None = None,
    period: Literal["day", "week", "month", "quarter", "year"] | None = None,
    decimal: Literal[".", ","] | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    header_line: int | None = None,
    count: Literal["rows", "money"] | None = None,
    overlap: Literal["sum", "last"] | None = None,
    duplicates: Literal["sum", "first", "last"] | None = None,
    returns: Literal["subtract", "ignore"] | None = None,
    absent: Literal["zero", "skip"] | None = None,
    zero_days: Literal["keep", "closed"] | None = None,
) -> pd.DataFrame:
    r"""Read a sales file into a table with one row per item and day.

    Most files need no options. What is ambiguous raises an error that names the option
    to pass, and what is merely assumed raises a warning.

    Parameters
    ----------
    path
        A CSV, TSV, Excel, OpenDocument, Parquet or JSON file, which may be compressed;
        a folder, a zip archive or a list of them; or "-" for standard input.
    item, date, sales, demand, stock, leftover, sold_out
        Column names, where the header does not make them plain. Several `item` columns,
        such as store and product, are joined, and several `date` columns are a year, a
        month and a day.
    sold_out_at, hours_out
        Columns that say when, or for how long, an item was sold out.
    items
        In a file with a column per item, those columns.
    ignore
        Columns to leave out.
    keep
        Further columns to return, such as prices. Days without a figure then keep their rows.
    date_order, decimal, delimiter, encoding
        How dates, numbers, fields and text are written.
    first_date, period
        Where periods are only numbered: the date of the first, and their length.
    sheet, header_line
        Where the table is. Both count from 1, and a sheet can be named, or be "*" for all.
    count
        In a table without units: each row is one, or money is divided by the unit price.
    overlap
        Where files differ about a day: add them up, or keep the last file's rows.
    duplicates
        Add up the rows of one item and day, or keep the first or the last.
    returns
        Subtract negative quantities from their day, down to zero, or ignore them.
    absent
        Whether an item without a row, on a day when others have one, sold nothing or is
        unknown. The default is "zero" for a till log and for a table that evidently
        leaves out its zeros, and "skip" otherwise.
    zero_days
        With "closed", days on which nothing at all sold are left out.

    Returns
    -------
    pandas.DataFrame
        Sorted by item and date: `item` (text, if the file has items), `date`, `sales`
        and/or `demand`, and at most one of `stock`, `leftover` (NaN where unknown) and
        `sold_out`. A day without a figure has no row. ``attrs["notes"]`` lists what was
        assumed or left out.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "till.csv")
    ...     _ = path.write_text("Date;SKU;Qty\n14.03.2024;007;2,5\n13.03.2024;007;4\n")
    ...     nv.read_sales(path)
      item       date  sales
    0  007 2024-03-13    4.0
    1  007 2024-03-14    2.5
    """
    given = locals()
    options = Options(**{option.name: given[option.name] for option in fields(Options)})
    return _with_warnings(load_sales(path, options)).frame()


def as_table(source: object, **options: Any) -> pd.DataFrame:
    """Do for a path or a pandas or Polars frame what `read_sales` does, with its options.

    The result is a new frame; `source` is never changed.
    """
    return _with_warnings(load_sales(source, Options.of(options))).frame()


def as_sales(source: object, details: bool = False, **options: Any) -> Sales:
    """Read as `as_table` does, without building a frame."""
    return _with_warnings(load_sales(source, Options.of(options), details))


def load_sales(source: object, options: Options, details: bool = False) -> Sales:
    """Read, and leave it to the caller to show the notes."""
    from nvcore._reading.pipeline import load

    return load(source, options, details)


def _with_warnings(sales: Sales) -> Sales:
    for assumption in sales.notes.assumptions:
        warn_user(assumption)
    return sales
