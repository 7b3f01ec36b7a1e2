"""Folders, lists of paths, archives, standard input and overlapping exports."""

import bz2
import gzip
import io
import lzma
import sys
import zipfile

import pandas as pd
import polars as pl
import pytest

from helpers import shop
from helpers.reading import assert_same, daily, notes, read, rows, suggestions
from nvcore._cli import main
from nvcore._reading import as_table, read_sales

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

LINES = shop.log()
DAILY = shop.by_day(LINES)
SOLD = shop.sold(LINES)
HEADER = "date=date,item=item,sales=units"
PLAIN = shop.written(DAILY, HEADER)


def folder(path, files):
    for name, content in files.items():
        (path / name).parent.mkdir(parents=True, exist_ok=True)
        (path / name).write_bytes(content)
    return path


def zipped(files):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


@pytest.mark.parametrize(
    "pack",
    [
        gzip.compress,
        bz2.compress,
        lzma.compress,
        lambda data: zipped({"a/b.csv": data, "__MACOSX/a": b"\0"}),
    ],
)
def test_an_archive_equals_its_content(pack):
    assert_same(read(pack(PLAIN)), read(PLAIN))


def test_files_in_different_formats_and_orders(tmp_path):
    files = {
        "1.csv": shop.written(DAILY[:9], HEADER),
        "2.csv.gz": gzip.compress(shop.written(DAILY[9:20], "Qty=units,Item=item,Datum=date,x=1")),
        "more/3.parquet": DAILY[20:][["item", "date", "units"]].to_parquet(),
        "closed.csv": b"date,item,sales\n",
        "empty.csv": b"",
        "README.txt": b"Sales",
        "shop.jpg": b"\xff\xd8\xff",
        ".DS_Store": b"\0",
    }
    assert daily(read_sales(folder(tmp_path, files))) == SOLD
    assert daily(read(zipped(files))) == SOLD
    assert daily(read_sales([tmp_path / "*.csv*", tmp_path / "more"])) == SOLD


def test_dates_in_the_names_of_files(tmp_path):
    files = {
        f"z {d}.csv": shop.written(own, "item=item,qty=units") for d, own in DAILY.groupby("date")
    }
    assert daily(read_sales(folder(tmp_path, files))) == SOLD


def test_errors_name_the_file(tmp_path):
    folder(tmp_path, {"a.csv": PLAIN, "b.csv": b"date,item,sales\n2025-04-01,Bun,lots\n"})
    with pytest.raises(ValueError, match=r"line 2 of b\.csv, column 'sales': 'lots'"):
        read_sales(tmp_path)
    folder(tmp_path, {"b.csv": b"date,item,order\n2025-04-01,Bun,3\n"})
    with pytest.raises(ValueError, match=r"'b\.csv' lacks the column 'sales'"):
        read_sales(tmp_path)


@pytest.mark.parametrize(
    ("table", "header"),
    [
        (DAILY, HEADER),
        (LINES, "Receipt=receipt,Date=date,Item=item,Qty=units"),
        (LINES, "Time=stamp,Item=item,Qty=units"),
        (LINES.loc[LINES.index.repeat(LINES["units"])], "Date=date,Time=time,Item=item"),
        (LINES.loc[LINES.index.repeat(LINES["units"])], "Date=date,Item=item"),
    ],
)
def test_overlapping_exports_count_once(tmp_path, table, header):
    table = table.reset_index(drop=True)
    early, late = table[: 2 * len(table) // 3 + 1], table[table["date"] >= "2025-03-08"]
    files = {
        name: shop.written(part, header)
        for name, part in zip("abc", (late, early, late), strict=True)
    }
    result = read_sales(folder(tmp_path, files))
    assert daily(result) == SOLD
    assert "The files overlap" in notes(result)


def test_a_later_export_knows_of_a_cancellation(tmp_path):
    header = "order id,date,qty,status\n1,2025-03-03,2,paid\n2,2025-03-03,5,"
    folder(tmp_path, {"day9.csv": f"{header}paid".encode(), "day10.csv": f"{header}void".encode()})
    assert daily(read_sales(tmp_path)) == {"": [2]}


def test_two_tills_add_up(tmp_path):
    header = "Receipt=receipt,Date=date,Item=item,Qty=units"
    files = {f"{name}.csv": shop.written(own, header) for name, own in LINES.groupby("cashier")}
    assert daily(read_sales(folder(tmp_path, files))) == SOLD


def test_files_that_differ_are_asked_about_and_all_advice_works(tmp_path):
    north, south = (b"date,item,sales\n2025-03-03,a,%d\n2025-03-04,a,4\n" % n for n in (1, 2))
    folder(tmp_path, {"north.csv": north, "south.csv": south})
    with pytest.raises(ValueError, match="differ about one day") as error:
        read_sales(tmp_path)
    assert [daily(read_sales(tmp_path, **advice)) for advice in suggestions(error.value)] == [
        {"a": [2, 4]},
        {"north / a": [1, 4], "south / a": [2, 4]},
        {"a": [3, 8]},
    ]


def test_wide_files_with_different_columns(tmp_path):
    wide = DAILY.pivot(index="item", columns="date", values="units")
    files = {
        "a.csv": wide.iloc[:, :9].to_csv().encode(),
        "b.csv": wide.iloc[:, 5:].to_csv().encode(),
    }
    assert daily(read_sales(folder(tmp_path, files))) == SOLD


@pytest.mark.parametrize("by", [["item"], ["date"], ["item", "date"]])
def test_partitioned_parquet(tmp_path, by):
    table = DAILY[["item", "date", "units"]].replace({"Bun": "007", "Loaf": "a/b"})[:12]
    table.to_parquet(tmp_path, partition_cols=by, index=False)
    (tmp_path / "_SUCCESS").touch()
    assert_same(read_sales(tmp_path), as_table(table))


def test_row_groups_of_different_ranges(tmp_path):
    dates = pd.to_datetime(["2025-03-03 00:00", "2025-03-04 00:00", "2025-03-05 09:00"])
    frame = pd.DataFrame({"date": dates, "sales": [1, 70_000, 0.5], "stock": [2, 70_000, None]})
    assert_same(read(frame.to_parquet(row_group_size=1)), as_table(frame))


def test_several_paths_and_standard_input_on_the_command_line(tmp_path, monkeypatch, capsys):
    folder(tmp_path, {"all.csv": PLAIN, "early.csv": shop.written(DAILY[:9], HEADER)})
    late = gzip.compress(shop.written(DAILY[9:], HEADER))
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(late)))
    outputs = []
    for paths in ([str(tmp_path / "all.csv")], [str(tmp_path / "early.csv"), "-"]):
        assert main(["recommend", *paths, "--service-level", "0.75"]) == 0
        outputs.append(capsys.readouterr().out)
    assert outputs[0] == outputs[1]


CODES = [10**17 + 1, 10**17 + 2]
WITH_NULL = pl.DataFrame(
    {"item": [*CODES, None], "date": ["2025-03-03"] * 2 + [None], "sales": [1, 5, None]}
)


def test_long_codes_stay_exact_beside_a_null():
    WITH_NULL.write_parquet(parquet := io.BytesIO())
    for table in (
        as_table(WITH_NULL),
        as_table(WITH_NULL.to_arrow()),
        read(parquet.getvalue()),
        read(WITH_NULL.write_json()),
        read(WITH_NULL.write_ndjson()),
    ):
        assert daily(table) == {str(CODES[0]): [1], str(CODES[1]): [5]}


def test_long_codes_that_were_already_rounded_are_refused():
    with pytest.raises(ValueError, match="lose digits"):
        as_table(WITH_NULL.to_pandas())


def test_files_named_after_their_months(tmp_path):
    for month, units in (("2024-12", 5), ("2025-01", 7)):
        (tmp_path / f"sales_{month}.csv").write_text(f"item,qty\nbun,{units}\n")
    assert rows(read_sales(tmp_path)) == [("bun", "2024-12-01", 5), ("bun", "2025-01-01", 7)]


def test_a_sheet_for_each_month(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "sales.xlsx") as book:
        for name, day in (("Jan", "2025-01-31"), ("Feb", "2025-02-01")):
            pd.DataFrame({"date": [day], "sales": [5]}).to_excel(book, sheet_name=name, index=False)
    with pytest.raises(ValueError, match="several sheets") as error:
        read_sales(path)
    together = read_sales(path, **suggestions(error.value)[0])
    assert rows(together) == [("2025-01-31", 5), ("2025-02-01", 5)]
