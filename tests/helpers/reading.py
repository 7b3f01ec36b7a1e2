"""Shared by the tests of `read_sales`."""

import ast
import re
import tempfile
from pathlib import Path

import pandas as pd
import pytest

from nvcore._reading import read_sales

# Every assumption is a warning, so a test that expects none proves that there was none.
no_unexpected_warnings = pytest.mark.filterwarnings("error")


def read(content, **options):
    """Read bytes, or text in which | stands for a line end, as a file."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "sales.csv")
        path.write_bytes(
            content.replace("|", "\n").encode() if isinstance(content, str) else content
        )
        return read_sales(path, **options)


def rows(table):
    """Return the rows as tuples, with dates as text."""
    dated = table.assign(date=table["date"].dt.strftime("%Y-%m-%d"))
    return list(dated.itertuples(index=False, name=None))


def notes(table):
    return " ".join(table.attrs["notes"])


def assert_same(table, expected):
    pd.testing.assert_frame_equal(table, expected, check_exact=True)


def suggestions(message):
    """Return the keywords of each piece of advice that has a value, in the message's order."""
    found = re.findall(r"(?: (and) )?(\w+)=(\[.*?\]|'.*?') \(--", str(message))
    advice = []
    for joined, option, value in found:
        if not joined:
            advice.append({})
        advice[-1][option] = ast.literal_eval(value)
    return advice


def daily(table):
    """Return each item's sales in order of date."""
    if "item" not in table:
        return {"": table["sales"].tolist()}
    return {item: own.tolist() for item, own in table.groupby("item")["sales"]}
