"""Dates, numbers and flags."""

import pandas as pd
import pytest

from helpers.reading import no_unexpected_warnings, notes, read, rows

pytestmark = no_unexpected_warnings


def dates(*cells, **options):
    table = read("date;sales|" + "|".join(f"{cell};1" for cell in cells), **options)
    return [row[0] for row in rows(table)]


def numbers(*cells, delimiter=";", **options):
    lines = (f'2024-03-{day:02}{delimiter}"{cell}"' for day, cell in enumerate(cells, 1))
    return list(read(f"date{delimiter}sales|" + "|".join(lines), **options)["sales"])


@pytest.mark.parametrize(
    "spelling",
    [
        *("%Y/%m/%d", "%Y%m%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d-%m-%Y", "%d/%m/%y"),
        *("%m/%d/%y", "%d.%m.%y", "%d %b %Y", "%d-%b-%y", "%B %d, %Y", "%A, %d %B %Y", "%d%b%Y"),
        *("%a %d/%m/%Y", "%Y-%m-%d 23:59:59", "%Y-%m-%dT23:30:00.000-08:00", "%Y年%m月%d日"),
        *("%m/%d/%Y 1:05 PM", "%m/%d/%Y, 1:05\u202fPM", "%Y-%m-%dT00:00:00Z"),
    ],
)
def test_date_spellings(spelling):
    days = pd.date_range("2023-12-20", "2024-03-05")
    assert dates(*(day.strftime(spelling) for day in days)) == list(days.strftime("%Y-%m-%d"))


@pytest.mark.parametrize(
    "cell", ["45352", "45352,75", "1. März 2024", "1er mars 2024", "March 1st, 2024", "2024-3-1"]
)
def test_other_ways_to_write_the_first_of_march(cell):
    assert dates(cell) == ["2024-03-01"]


def test_ambiguous_order_is_settled_by_an_option():
    with pytest.raises(ValueError, match=r"line 2: '03/04/2024' is ambiguous.*--date-order dmy"):
        dates("03/04/2024", "04/04/2024")
    assert dates("03/04/2024", date_order="dmy") == ["2024-04-03"]
    assert dates("03/04/2024", date_order="mdy") == ["2024-03-04"]
    with pytest.raises(ValueError, match="line 3: '13/04/2024' is not a date with"):
        dates("03/04/2024", "13/04/2024", date_order="mdy")


def test_year_first_with_two_digits_is_not_read_as_many_years():
    with pytest.raises(ValueError, match="--date-order ymd"):
        dates("24/03/13", "24/03/14")
    assert dates("24/03/13", date_order="ymd") == ["2024-03-13"]


def test_mixed_orders_name_both_lines():
    with pytest.raises(ValueError, match=r"line 3: '04/14/2024'.*line 2: '13/04/2024'"):
        dates("13/04/2024", "04/14/2024")


def test_assumptions_about_dates_are_announced():
    with pytest.warns(UserWarning, match="day first"):
        assert dates("03.04.2024") == ["2024-04-03"]
    with pytest.warns(UserWarning, match="UTC"):
        assert dates("2024-03-01T23:00:00Z") == ["2024-03-01"]
    with pytest.warns(UserWarning, match=r"line 7.*check its year"):
        dates(*(f"2024-03-0{day}" for day in range(1, 6)), "2042-03-06")


@pytest.mark.parametrize("cell", ["7", "2024-02-30", "2024-03", "March 2024", "9999-12-31", "1/3"])
def test_not_a_date(cell):
    with pytest.raises(ValueError, match=r"line 3.*is not a date"):
        dates("2024-03-01", cell)


@pytest.mark.parametrize(
    "cell",
    [
        *("1234.5", "1234,5", "1,234.5", "1.234,5", "1 234,5", "1\u202f234,5", "1'234.50"),
        *("1.2345E+03", "1,2345e3", "+1234.5", "１２３４.５"),
    ],
)
def test_number_spellings(cell):
    assert numbers(cell) == [1234.5]


def test_other_cells_settle_the_decimal_mark():
    assert numbers("1,234", "2,5") == [1.234, 2.5]
    assert numbers("1,234", "2.5") == [1234, 2.5]
    assert numbers("1.234", "1.000.000") == [1234, 1e6]
    assert numbers("1.234", "0.500") == [1.234, 0.5]
    assert numbers("1,23,456") == [123456]
    assert numbers("1.234", "2", delimiter=",") == [1.234, 2]


def test_weaker_evidence_is_announced():
    with pytest.warns(UserWarning, match="thousands"):
        assert numbers("1.234", "987") == [1234, 987]
    with pytest.warns(UserWarning, match="thousands"):
        assert numbers("1,234", delimiter=",") == [1234]
    with pytest.warns(UserWarning, match="as a decimal mark"):
        assert rows(read("date;sales;price|2024-03-01;1,234;2,50")) == [("2024-03-01", 1.234)]


def test_ambiguous_mark_is_settled_by_an_option():
    with pytest.raises(
        ValueError, match=r"line 3, column 'sales': '1.234' is ambiguous.*--decimal"
    ):
        numbers("2", "1.234")
    assert numbers("1.234", decimal=".") == [1.234]
    assert numbers("1.234", decimal=",") == [1234]
    with pytest.raises(ValueError, match="not a number with"):
        numbers("1.5", decimal=",")
    with pytest.raises(ValueError, match=r"mix two decimal marks: line 2.*line 3"):
        numbers("1.5", "2,5")


@pytest.mark.parametrize(
    "cell", ["$12", "12 kg", "5%", "1,2,3", "inf", "1e999", "12²", "True", "1/2"]
)
def test_not_a_quantity(cell):
    with pytest.raises(ValueError, match="line 3, column 'sales'"):
        numbers("1", cell)


@pytest.mark.parametrize("cell", ["", "n/a", "NaN", "-", "Closed", "#DIV/0!", "#N/A"])
def test_a_blank_is_not_a_zero(cell):
    table = read(f"date,sales|2024-03-01,0|2024-03-02,{cell}|2024-03-04,2")
    assert rows(table) == [("2024-03-01", 0), ("2024-03-04", 2)]
    assert "1 day with no figure, first on line 3" in notes(table)


@pytest.mark.parametrize(
    ("yes", "no"), [("1", "0"), ("1.0", "0.0"), ("TRUE", "FALSE"), ("Ja", "nein"), ("x", "")]
)
def test_flags(yes, no):
    table = read(f"date,sales,Sold out?|2024-03-01,1,{yes}|2024-03-02,1,{no}")
    assert table["sold_out"].dtype == bool
    assert list(table["sold_out"]) == [True, False]


def test_hours_are_not_a_flag():
    with pytest.raises(ValueError, match=r"line 2: '11'.*neither yes nor no"):
        read("date,sales,stockout|2024-03-01,1,11")


def test_messages_cannot_steer_a_terminal():
    with pytest.raises(ValueError) as error:
        read("date,sales,\x1b[2J|2024-03-01,1,", sales="\x1b[31m")
    assert "\x1b" not in str(error.value)
