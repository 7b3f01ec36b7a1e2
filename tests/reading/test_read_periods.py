"""Periods that are not dates, dates that are not quite regular, and days without a row."""

import numpy as np
import pandas as pd
import pytest

import nvcore as nv
from helpers.reading import assert_same, daily, notes, read, rows, suggestions
from nvcore._reading import as_sales, as_table

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

MONTHS = pd.date_range("2023-01-01", periods=24, freq="MS")
QUARTERS = pd.date_range("2022-01-01", periods=9, freq="QS")
WEEKS = pd.date_range("2024-11-04", periods=20, freq="7D")
DAYS = pd.date_range("2025-02-20", periods=28)


def label(date, spelling):
    return date.strftime(spelling.replace("%q", str(date.quarter)))


def assert_dated(table, dates):
    assert table["date"].tolist() == list(dates)
    assert table["sales"].tolist() == [50 + n % 7 for n in range(len(dates))]


@pytest.mark.parametrize(
    ("header", "spelling", "dates"),
    [
        *(("Month", s, MONTHS) for s in ("%Y-%m", "%b-%y", "%B %Y", "%m/%Y", "%Y%m", "%YM%m")),
        *(("Xa", s, MONTHS) for s in ("%Y/%m", "%y-%b", "%Y年%m月")),
        ("date", "%Y%m", MONTHS[:2]),
        *(("Period", s, QUARTERS) for s in ("%YQ%q", "Q%q %Y", "%Y-Q%q", "Q%q-%y")),
        *(("week", s, WEEKS) for s in ("%G-W%V", "%GW%V", "%G%V", "%G-%V", "KW %V %G")),
        ("week", "%G%V", WEEKS[9:15]),
        ("Week", "Week ending %d %b %Y", WEEKS),
        ("Year", "%Y", pd.date_range("2015-01-01", periods=9, freq="YS")),
        ("Year,Month", "%Y,%m", MONTHS),
        ("Year,Month", "%Y.0,%m.0", MONTHS),
        ("Monat,Jahr", "%B,%Y", MONTHS),
        ("year,quarter", "%Y,Q%q", QUARTERS),
        ("Year,Week number", "%G,%V", WEEKS),
        ("day,month,year,weekday", "%d,%m,%Y,%a", DAYS),
        ("Year,Month,Date", "%Y,%m,%d", DAYS),
        ("Xa,Xb,Xc", "%Y,%m,%d", DAYS),
        ("Xa", "%Y%m%d", DAYS),
        ("Ship date,Placed on", "2025-04-01,%Y-%m-%d", DAYS),
    ],
)
def test_periods_down_the_rows(header, spelling, dates):
    body = (f"{label(date, spelling)},{50 + n % 7}" for n, date in enumerate(dates))
    assert_dated(read(f"{header},sales|" + "|".join(body)), dates)


@pytest.mark.parametrize(
    ("spelling", "dates"), [("%b %Y", MONTHS), ("%Y%m", MONTHS), ("%G-W%V", WEEKS)]
)
def test_periods_along_the_header(spelling, dates):
    figures = ",".join(str(50 + n % 7) for n in range(len(dates)))
    assert_dated(read(f"item,{','.join(dates.strftime(spelling))}|a,{figures}"), dates)


@pytest.mark.parametrize("start", ["Month,Sales|,kg", "Report|Till,2|Month,Sales|2022-12,"])
def test_the_header_of_labelled_periods_is_found(start):
    assert_dated(read(f"{start}|2023-01,50|2023-02,51"), MONTHS[:2])


def test_a_row_per_year_and_a_column_per_month():
    years = (
        f"{2023 + y}," + ",".join(str(50 + (12 * y + n) % 7) for n in range(12)) for y in (0, 1)
    )
    assert_dated(read(f"Year,{','.join(MONTHS[:12].strftime('%b'))}|" + "|".join(years)), MONTHS)


@pytest.mark.parametrize(("dates", "unit"), [(MONTHS, "M"), (QUARTERS, "Q"), (WEEKS, "W")])
def test_pandas_periods(dates, unit):
    sales = pd.Series([50 + n % 7 for n in range(len(dates))], dates.to_period(unit), name="sales")
    frame = sales.rename_axis("date").reset_index()
    for table in (as_table(sales), as_table(frame), read(frame.to_parquet()), read(sales.to_csv())):
        assert_dated(table, dates)


@pytest.mark.parametrize(
    ("content", "step"),
    [
        ("id,item_id,store_id,d_1,d_2,d_3|a_s,a,s,50,51,52", "D"),
        ("item,Week 1,Week 2,Week 3,Total|a,50,51,52,153", "7D"),
        ("item,Jan,Feb,Mar|a,50,51,52", "MS"),
        ("week,sales|52,50|1,51|2,52", "7D"),
        ("period,item,sales|0,a,50|1,a,51|2,a,52", "D"),
    ],
)
def test_numbered_periods_need_a_first_date(content, step):
    with pytest.raises(ValueError, match="has no dates") as error:
        read(content)
    (advice,) = suggestions(error.value)
    assert_dated(read(content, **advice), pd.date_range("2024-01-01", periods=3, freq=step))


@pytest.mark.parametrize("content", ["item,sales|a,1|b,2", "date,sales|Mar-01,1|Mar-02,1|Mar-03,1"])
def test_missing_dates_are_named_as_the_cause(content):
    with pytest.raises(ValueError, match=r"has no dates|is not a date"):
        read(content)


@pytest.mark.parametrize(
    ("position", "shift"), [(7, 1), (7, -3), (0, 2), (0, 5), (19, -2), (19, -5)]
)
def test_one_shifted_date_leaves_a_table_weekly(position, shift):
    dates = WEEKS.to_series(index=range(20))
    dates[position] += pd.Timedelta(days=shift)
    frame = pd.DataFrame({"date": dates, "sales": 50 + dates.index % 7})
    assert_dated(as_table(frame), WEEKS)


@pytest.mark.parametrize("dates", [MONTHS, MONTHS[-2:], MONTHS.delete(5).insert(5, "2023-06-09")])
def test_the_month_after_december(dates):
    orders = nv.recommend(pd.DataFrame({"date": dates, "sales": 9}), nv.Costs(1, 3))
    assert orders["date"].tolist() == [pd.Timestamp("2025-01-01")]


def export(days=84, **sales):
    """Return a daily table without its zeros."""
    table = pd.DataFrame(sales, pd.date_range("2025-03-03", periods=days, name="date"))
    long = table.melt(var_name="item", value_name="sales", ignore_index=False).reset_index()
    return long[long["sales"] > 0]


RNG = np.random.default_rng(0)
SELDOM = np.r_[6, 6 * (RNG.random(82) < 0.15), 6]
SLOW = np.r_[1, RNG.poisson(1, 82), 1]


@pytest.mark.parametrize("others", [{"bread": 20}, {}])
@pytest.mark.parametrize("cake", [SELDOM, SLOW])
def test_a_table_that_omits_its_zeros_gets_them_back(cake, others):
    with pytest.warns(UserWarning, match="leaves out its zeros"):
        assert daily(as_table(export(cake=cake, **others)))["cake"] == cake.tolist()


def test_one_written_zero_does_not_hide_the_omitted_ones():
    frame = export(cake=SELDOM, bread=20)
    frame.iloc[-1, -1] = 0
    assert daily(as_table(frame))["cake"] == SELDOM.tolist()


def test_skipping_absent_days_survives_a_second_reading():
    table = as_table(export(cake=SELDOM, bread=20), absent="skip")
    assert set(daily(table)["cake"]) == {6}
    assert_same(as_table(table), table)


@pytest.mark.parametrize(
    "fish", [40 * (np.arange(84) % 7 == 4), 40 * ~np.isin(range(84), [9, 30, 31, 55, 70])]
)
def test_a_weekly_special_and_a_busy_items_missing_days_are_not_zeros(fish):
    assert set(daily(as_table(export(fish=fish, bread=20)))["fish"]) == {40}


def test_a_lone_busy_item_with_many_gaps_is_asked_about():
    frame = export(cake=10 * SELDOM)
    (advice,) = suggestions(notes(as_table(frame)))
    assert daily(as_table(frame, **advice))["cake"] == (10 * SELDOM).tolist()


def test_blanks_of_a_wide_table_can_be_zeros():
    content = "date,bun,cake|" + "|".join(
        f"2025-03-0{d},9,{'' if d > 1 else 6}" for d in range(1, 6)
    )
    (advice,) = suggestions(notes(read(content)))
    assert daily(read(content + "|2025-03-06,,", **advice))["cake"] == [6, 0, 0, 0, 0]


@pytest.mark.parametrize("absent", ["zero", "skip"])
def test_items_that_are_no_longer_sold(absent):
    day = np.arange(200)
    frame = export(
        200, bread=20, log=60 * (day < 5), pause=9 * (day < 180), rare=1 * (day % 55 == 0)
    )
    sales = as_sales(frame, absent=absent)
    assert [item for item, gone in zip(sales.items, sales.discontinued, strict=True) if gone] == [
        "log"
    ]


def test_an_empty_shelf_is_not_the_end_of_an_item():
    stock = 9 * (np.arange(84) < 30)
    out = pd.DataFrame({"date": export(a=1)["date"], "item": "b", "sales": stock, "stock": stock})
    assert not as_sales(pd.concat([export(a=5), out])).discontinued.any()


@pytest.mark.parametrize(
    ("name", "labels", "days"),
    [
        ("Month", ["12/24", "01/25"], ["2024-12-01", "2025-01-01"]),
        ("Mes", ["diciembre de 2024", "enero de 2025"], ["2024-12-01", "2025-01-01"]),
        ("Xa", ["2024년 12월", "2025년 1월"], ["2024-12-01", "2025-01-01"]),
        ("Quarter", ["4Q24", "1Q25"], ["2024-10-01", "2025-01-01"]),
        ("Semaine", ["2024-S52", "2025-S01"], ["2024-12-23", "2024-12-30"]),
        ("Week", ["w/c 23 Dec 2024", "w/c 30 Dec 2024"], ["2024-12-23", "2024-12-30"]),
        ("Week", ["Dec 23 - Dec 29 2024", "Dec 30 - Jan 5 2025"], ["2024-12-23", "2024-12-30"]),
        ("date", ["1734912000000", "1734998400000"], ["2024-12-23", "2024-12-24"]),
        ("date", ["Mon Dec 23 2024 00:00:00 GMT+0100 (CET)"], ["2024-12-23"]),
    ],
)
def test_further_spellings_of_periods(name, labels, days):
    table = read(f"{name},sales|" + "|".join(f"{label},5" for label in labels))
    assert rows(table) == [(day, 5) for day in days]


def test_days_without_a_year_are_not_months_of_many_years():
    days = pd.date_range("2025-01-01", periods=60).strftime("%d-%b")
    with pytest.raises(ValueError, match="'01-Jan' is not a date"):
        read("date,sales|" + "|".join(f"{day},5" for day in days))


def test_a_period_that_is_not_understood_is_shown():
    with pytest.raises(ValueError, match="'Q1 FY24' is not a date"):
        read("Quarter,sales|Q1 FY24,5|Q2 FY24,6")


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_day_month_and_year_under_unknown_names():
    days = pd.date_range("2025-01-20", periods=20)
    table = read("Xa,Xb,Xc,sales|" + "|".join(f"{d.day},{d.month},{d.year},5" for d in days))
    assert table["date"].tolist() == days.tolist()
