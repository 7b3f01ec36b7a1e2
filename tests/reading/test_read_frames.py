"""Data frames, and the command line's flags."""

import argparse
import datetime as dt
import inspect
import subprocess
import sys
from dataclasses import fields
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pytest

from helpers.reading import assert_same, no_unexpected_warnings, rows
from nvcore._cli.reading_options import add_reading_options, read_sales_file
from nvcore._reading import as_table, read_sales
from nvcore._reading.options import Options

pytestmark = no_unexpected_warnings

DAYS = [dt.date(2024, 3, 2), dt.date(2024, 3, 1), dt.date(2024, 3, 1)]
COLUMNS = {"unique_id": [10, 10, 9], "ds": DAYS, "y": [1, 2, 3]}
EXPECTED = [("10", "2024-03-01", 2), ("10", "2024-03-02", 1), ("9", "2024-03-01", 3)]


def frame(**changes):
    return pd.DataFrame(COLUMNS | {"ds": pd.to_datetime(DAYS)} | changes)


FRAMES = {
    "pandas": frame,
    "date objects": lambda: frame(ds=DAYS),
    "text": lambda: frame().astype(str),
    "categories": lambda: frame().astype("category"),
    "nullable": lambda: frame().convert_dtypes(),
    "arrow": lambda: frame().convert_dtypes(dtype_backend="pyarrow"),
    "arrow dates": lambda: frame(ds=pd.array(DAYS, dtype="date32[pyarrow]")),
    "periods": lambda: frame(ds=pd.PeriodIndex(DAYS, freq="D")),
    "time zone": lambda: frame(ds=pd.to_datetime(DAYS).tz_localize("Asia/Tokyo")),
    "decimals": lambda: frame(y=[Decimal(n) for n in (1, 2, 3)]),
    "index": lambda: frame().set_index(["unique_id", "ds"]),
    "unnamed index": lambda: frame().set_index("ds").rename_axis(None),
    "lists beside": lambda: frame(tags=[[1], [2], []]),
    "polars": lambda: pl.DataFrame(COLUMNS),
    "lazy polars": lambda: pl.LazyFrame(COLUMNS),
}


@pytest.mark.parametrize("kind", FRAMES)
def test_kinds_of_frame(kind):
    table = as_table(FRAMES[kind]())
    assert rows(table) == EXPECTED
    assert list(table.columns) == ["item", "date", "sales"]
    assert (table["date"].dtype, table["sales"].dtype) == ("datetime64[ns]", "float64")


def test_a_table_passes_through_as_a_copy():
    table = as_table(frame())
    before = table.copy(deep=True)
    again = as_table(table)
    assert_same(again, table)
    again.loc[0, ["date", "sales"]] = [pd.Timestamp("2000-01-01"), 99.0]
    assert_same(table, before)


def test_missing_values():
    assert rows(as_table(frame(y=pd.array([1, None, 3])))) == EXPECTED[1:]
    with pytest.raises(ValueError, match=r"row 1.*no date"):
        as_table(frame(ds=pd.to_datetime([DAYS[0], None, DAYS[2]])))
    with pytest.raises(ValueError, match="row 2, column 'y': inf"):
        as_table(frame(y=[1, 2, np.inf]))


def test_bad_arguments():
    with pytest.raises(TypeError, match="got list"):
        as_table([1, 2])
    with pytest.raises(TypeError, match="unknown option 'sale'"):
        as_table(frame(), sale="y")


def test_large_shuffled_table_matches_a_sort(tmp_path):
    rng = np.random.default_rng(0)
    index = pd.MultiIndex.from_product(
        [[f"{n:04}" for n in range(400)], pd.date_range("2022-01-01", periods=730).as_unit("ns")],
        names=["item", "date"],
    )
    expected = index.to_frame(index=False).assign(sales=rng.poisson(9, len(index)) / 4)
    shuffled = expected.sample(frac=1, random_state=0)
    assert_same(as_table(shuffled), expected)
    shuffled.to_csv(tmp_path / "large.csv", index=False)
    assert_same(as_table(tmp_path / "large.csv"), expected)


def run(*arguments):
    parser = argparse.ArgumentParser()
    parser.add_argument("file")
    add_reading_options(parser)
    assert "--date-order" in parser.format_help()
    return read_sales_file(parser.parse_args(arguments)).frame()


def test_flags_reach_the_reader_and_notes_reach_standard_error(tmp_path, capsys):
    path = tmp_path / "a.csv"
    path.write_text("shop,what,date,n,x\n1,rye,03/04/2024,2,0\n")
    flags = ["--item-column", "shop", "--item-column", "what", "--sales-column", "n"]
    assert rows(run(str(path), *flags, "--date-order", "mdy")) == [("1 / rye", "2024-03-04", 2)]
    assert capsys.readouterr().err.splitlines() == [
        "Note: Columns: date = 'date', item = 'shop' + 'what', sales = 'n'.",
        "Note: Columns not used: 'x'.",
    ]
    with pytest.raises(ValueError, match=r"cannot read .*b\.csv"):
        run(str(tmp_path / "b.csv"))


def test_every_option_is_a_keyword():
    keywords = list(inspect.signature(read_sales).parameters)[1:]
    assert keywords == [option.name for option in fields(Options)]


def test_pandas_loads_on_first_use():
    code = "import sys, nvcore._reading, nvcore._support.output; sys.exit('pandas' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


@pytest.mark.parametrize("shared_rows", [0, 1500, 12_000])
def test_equal_names_are_one_item_whether_or_not_they_are_one_object(shared_rows):
    names = np.repeat(np.array(["tea", "jam", "tea", "bun"], object), 3000)
    names[shared_rows:] = ["".join(list(name)) for name in names[shared_rows:]]
    dates = pd.date_range("1990-01-01", periods=12_000)
    frame = pd.DataFrame({"item": pd.Series(names, dtype=object), "date": dates, "sales": 2})
    table = read_sales(frame, absent="skip")
    assert table["item"].value_counts().to_dict() == {"tea": 6000, "jam": 3000, "bun": 3000}
