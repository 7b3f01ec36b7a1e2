"""The same sales, saved in many ways, give the same table."""

import datetime as dt
import io
import os
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from helpers.reading import assert_same, no_unexpected_warnings, notes, read, rows
from nvcore._reading import read_sales
from nvcore._reading.files import regular_text, text_files

pytestmark = no_unexpected_warnings

ROWS = [
    ("007", "2024-03-12", 1234.5, 2000.0),
    ("007", "2024-03-13", 0.0, 8.0),
    ("Crème", "2024-03-12", 5.0, 5.0),
    ("NA", "2024-03-13", 7.0, 9.0),
]
HEADER = "item,date,sales,stock\n"
BODY = "007,2024-03-12,1234.5,2000\n007,2024-03-13,0,8\nCrème,2024-03-12,5,5\nNA,2024-03-13,7,9\n"
CLEAN = HEADER + BODY
LINES = CLEAN.splitlines()

SPELLINGS = {
    "clean": CLEAN,
    "mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "decomposed accent": CLEAN.replace("è", "e\u0300"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.strip(),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|").encode(),
    "decimal comma": CLEAN.replace(",", ";").replace("1234.5", "1.234,5"),
    "declared delimiter": "sep=^\n" + CLEAN.replace(",", "^"),
    "thousands": CLEAN.replace("1234.5,2000", '"1,234.5","2,000"'),
    "spaces": CLEAN.replace(",", " , "),
    "quoted": "\n".join('"' + line.replace(",", '", "') + '"' for line in LINES),
    "guarded code": CLEAN.replace("007", '="007"'),
    "synonyms": " Product Name ,DAY,Units Sold (pcs),opening_stock\n" + BODY,
    "german": "Artikel,Datum,Menge,Bestand\n" + BODY,
    "title": 'The 12" pizza, by day\n\n' + CLEAN,
    "export details": "Date:,2024-04-01\nPeriod,2024-03-01,2024-03-31\nDate,All\n" + CLEAN,
    "group names": "Key,,Figures,\n" + CLEAN,
    "units": HEADER + ",,kg,kg\n" + BODY,
    "blank rows": CLEAN.replace("\nNA", "\n\n  \n,,,\nNA") + ",,,\n",
    "total": CLEAN + "Total,,1246.5,2022\n",
    "total as date": CLEAN + ",Grand total,1246.5,\n",
    "total without label": CLEAN + ",,1246.5,2022\n",
    "subtotal": CLEAN.replace("\nCrème", "\n007 Total,,1234.5,\nCrème"),
    "daily totals": CLEAN + "Total,2024-03-12,1239.5,\nTotal,2024-03-13,7,\n",
    "footer": CLEAN + "\nPrinted 2024-04-01 by till 2\n",
    "repeated header": CLEAN.replace("\nNA", "\n" + HEADER + "NA"),
    "unsorted": HEADER + "\n".join(LINES[:0:-1]),
    "trailing delimiter": HEADER + BODY.replace("\n", ",\n"),
    "comment on two lines": HEADER.strip() + ",note\n" + BODY.replace(",8", ',8,"wet,\ncold"'),
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_spelling_gives_the_clean_table(name):
    table = read(SPELLINGS[name])
    assert list(table.columns) == ["item", "date", "sales", "stock"]
    assert rows(table) == ROWS


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("cp1252", ["Café"]),
        ("cp1252", ["Größe", "Maçã", "Smørrebrød", "Baker’s ½ loaf"]),
        ("cp1252", ["Zoë Müsli-Piñón-Smørå"]),
        ("cp1250", ["Bułka", "Pączek"]),
        ("cp1250", ["Koláč", "Řízek"]),
        ("cp1254", ["Poğaça", "Şeker"]),
        ("cp1251", ["Хлеб ржаной", "Молоко", "Батон нарезной", "Продажи", "Дата", "Товар"]),
    ],
)
def test_code_page_is_found_and_announced(page, names):
    text = "item,date,sales\n" + "".join(f"{name},2024-03-01,1\n" for name in names)
    with pytest.warns(UserWarning, match=page):
        assert list(read(text.encode(page))["item"]) == sorted(names)


def test_unclear_code_page_is_settled_by_an_option():
    content = "item,date,sales\n面包,2024-03-01,1\n".encode("gbk")
    with pytest.raises(ValueError, match=r"line 2 .*gbk gives '面包'.*--encoding"):
        read(content)
    assert rows(read(content, encoding="gbk")) == [("面包", "2024-03-01", 1)]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (HEADER, "no rows"),
        (BODY, "no header"),
        (",", "no header"),
        (b"\x1f\x8b\x08", "compressed"),
        (b"PK\x03\x04 cut short", "not a readable workbook"),
        (b"PAR1 cut short", "not a readable Parquet"),
        (CLEAN.encode() + b"Caf\xe9,2024-03-12,1,1\n", "line 6 .*mixes two encodings"),
        (CLEAN + "a,2024-03-12,1,234,2000", "line 6 has more fields"),
        (HEADER + BODY * 30 + "a,2024-03-12,1,2,3", "line 122 has more fields"),
        (HEADER + BODY * 30 + "a,2024-03-12,1,2,3,4,5", "line 122 has more fields"),
        (CLEAN + '"a,2024-03-12,1,1|b,2024-03-12,1,1', "line 6: a quotation mark"),
        (CLEAN + '"a,2024-03-12,1,1|"b,2024-03-12,1,1', "line 6: a quotation mark"),
        (CLEAN + "a;2024-03-12;1;1", "line 6 is not split"),
        ("Title||" + CLEAN + '"a|b",2024-03-12,1,1||c,2024-03-12,x,1', "line 11, column 'sales'"),
        (CLEAN + "a,,3,4", "line 6.*figures but no date"),
        (CLEAN + ",,3,4", "line 6.*figures but no date"),
        (CLEAN + "Total care,2024-02-30,3,4", "line 6.*'2024-02-30' is not a date"),
        (CLEAN + ",2024-03-12,3,4", "line 6 has a quantity but nothing in the column 'item'"),
    ],
    ids=lambda value: str(value)[-25:],
)
def test_damage_is_refused_with_its_line(content, message):
    with pytest.raises(ValueError, match=r"sales\.csv: .*" + message):
        read(content)


def test_an_item_called_total_survives():
    with pytest.warns(UserWarning, match="not the sum"):
        assert rows(read(CLEAN + "Total,2024-03-12,3,4"))[-1] == ("Total", "2024-03-12", 3, 4)


def test_header_line_and_delimiter_can_be_given():
    assert rows(read("x|" + CLEAN.replace(",", "~"), delimiter="~", header_line=2)) == ROWS


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, content in sheets.items():
        sheet = book.create_sheet(name)
        for row in content:
            sheet.append(row)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


SHEET = [["Sales"], [], [None, "Item", "Date", "Sales", "Stock"]] + [
    [None, item, dt.date.fromisoformat(date), *figures] for item, date, *figures in ROWS
]


def test_workbook_with_a_cover_sheet():
    assert_same(read(workbook(cover=[["Read me"]], march=SHEET)), read(CLEAN))


def test_several_sheets_need_a_choice():
    content = workbook(march=SHEET, april=SHEET[:4])
    with pytest.raises(ValueError, match=r"'march', 'april'.*--sheet march"):
        read(content)
    assert rows(read(content, sheet="April")) == rows(read(content, sheet=2)) == ROWS[:1]
    with pytest.raises(ValueError, match="not among the sheets"):
        read(content, sheet="may")


def test_workbook_mixes_numbers_and_text():
    sheet = [["item", "date", "sales"], [7, "2024-03-01", 1.234], ["07", 45353, "2,5"]]
    assert rows(read(workbook(a=sheet))) == [("07", "2024-03-02", 2.5), ("7", "2024-03-01", 1.234)]
    with pytest.raises(ValueError, match="row 4, column 'sales': 'lots'"):
        read(workbook(a=[*sheet, [8, "2024-03-01", "lots"]]))


def test_dates_that_a_spreadsheet_swapped_are_refused():
    dates = [dt.date(2024, 11, 3), dt.date(2024, 12, 3), "13/03/2024", "14/03/2024"]
    with pytest.raises(ValueError, match=r"row 2.*swapped"):
        read(workbook(a=[["date", "sales"], *([date, 1] for date in dates)]))


def test_parquet_and_json():
    clean = read(CLEAN)
    assert_same(read(clean.to_parquet()), clean)
    assert_same(read(clean.set_index(["item", "date"]).to_parquet()), clean)
    assert_same(read(clean.to_json(orient="records", date_format="iso")), clean)


def test_a_path_is_never_taken_for_an_address():
    with pytest.raises(FileNotFoundError):
        read_sales("file://" + __file__)


@pytest.fixture
def data():
    if "NVCORE_DATA" not in os.environ:
        pytest.skip("NVCORE_DATA is not set")
    return Path(os.environ["NVCORE_DATA"])


@pytest.mark.parametrize(
    "name", ["restaurant", "canteens", "slow_foods", "bike_hire", "fresh_retail"]
)
def test_public_data_matches_pandas(data, name):
    table = read_sales(data / f"{name}.csv")
    plain = pd.read_csv(data / f"{name}.csv").rename(columns={"stockout": "sold_out"})
    plain = plain.drop(columns=["planned", "stockout_hours"], errors="ignore")
    assert list(table.columns) == list(plain.columns)
    assert rows(table) == sorted(plain.itertuples(index=False, name=None))


def test_florist_exports(data):
    with pytest.warns(UserWarning, match="6 columns"):
        till = read_sales(data / "exports/florist_till.csv")
    plain = pd.read_csv(data / "exports/florist_till.csv", sep=";", decimal=",").iloc[:, 1:7]
    assert till.groupby("item")["sales"].sum().to_dict() == pytest.approx(plain.sum().to_dict())
    with pytest.warns(UserWarning, match="SoldTulips"):
        tulips = read_sales(data / "exports/tulips.csv")
    assert rows(tulips)[0] == ("2020-02-07", 428)
    assert len(tulips) == 78
    assert "17 days with no figure" in notes(tulips)


@pytest.mark.parametrize(
    "last_line",
    [
        "",
        "Total,,1,1\r\n",
        'z,2024-03-01,"1,234.5",\r\n',
        'z, "2024-03-01", 1, 2\r\n',
        " z ,1 Mar 2024,n/a,2\r\n\r\n",
        '"z\r\ny",2024-03-01,1,2\r\n',
    ],
)
def test_a_large_file_reads_as_a_small_one_does(monkeypatch, last_line):
    days = pd.date_range("2024-01-01", periods=99).date
    body = "".join(f"{item},{day},{day.day / 2},20\r\n" for item in ("007", "è") for day in days)
    content = ("\ufeffitem,date,sales,stock\r\n" + body + last_line).encode()
    small = read(content)
    for module in (text_files, regular_text):
        monkeypatch.setattr(module, "BLOCK_BYTES", 2000)
    large = read(content)
    assert_same(large, small)
    assert notes(large) == notes(small)


def test_json_records_inside_an_object():
    content = b'{"page": 1, "data": [{"date": "2025-03-03", "sales": 4}]}'
    assert rows(read(content)) == [("2025-03-03", 4)]
