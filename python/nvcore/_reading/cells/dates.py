"""Dates in their usual spellings. One order of day and month must fit the whole column."""

from __future__ import annotations

import datetime as dt
import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from nvcore._reading.arrays import Ints, blocks, first, look_up
from nvcore._reading.cells.periods import first_days, unit_named
from nvcore._reading.grid import Cells, text_of
from nvcore._reading.notes import Notes, quoted
from nvcore._reading.options import hint
from nvcore._reading.vocabulary import MONTHS, words

NO_DATE = np.iinfo(np.int32).min
_EPOCH = dt.date(1970, 1, 1).toordinal()
_FIRST_DAY, _LAST_DAY = (dt.date(year, 1, 1).toordinal() - _EPOCH for year in (1901, 2200))
_SERIAL_OF_EPOCH = 25569
_SERIALS = (25569, 73050)  # 1970 to 2099; smaller numbers are more likely counters

_TIME = (
    r"(?i)(?:T|,?\s+(?:at\s+)?)\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)?\s*(?:[ap]\.?m\.?|uhr)?"
    r"\s*(?:[a-z]{1,4})?\s*(?:[+-]\d\d(?::?\d\d)?)?\s*(?:\([a-z ]+\))?$"
)
# A period as its first and last date, which is how pandas writes weeks.
_RANGE = re.compile(r"(.{8,}?)(?:/(?=\d{4}-)| [-–] | to ).{8,}")
_RANGE_WITH_ONE_YEAR = re.compile(r"([a-z]+ \d\d?|\d\d? [a-z]+) ?[-–] ?(.+ (\d{4}))", re.IGNORECASE)
# From 2001 to 2030. Any further, and 1999123123 would be one.
_UNIX_TIME = re.compile(r"1[0-8]\d{8}(\d{3})?")
_IN_UTC = "The times are in UTC, so days run from midnight to midnight UTC."
_UTC_TIME = r":\d\d(?:\.\d+)?\s*(?:Z|UTC|\+00:?00)$"
_FILLER_TEXT = (
    "monday tuesday wednesday thursday friday saturday sunday mon tue tues wed thu thur thurs fri"
    " sat sun montag dienstag mittwoch donnerstag freitag samstag sonntag mo di mi do fr sa so"
    " lundi mardi mercredi jeudi vendredi samedi dimanche st nd rd th er of de 年 月 日"
    " 년 월 일 week ending commencing starting"
)
_FILLERS = frozenset(_FILLER_TEXT.split())


def _day(year: str, month: str | int, day: str) -> int | None:
    if len(year) not in (2, 4) or len(day) > 2:
        return None
    full_year = int(year) + (0 if len(year) == 4 else 2000 if int(year) < 69 else 1900)
    try:
        number = dt.date(full_year, int(month), int(day)).toordinal() - _EPOCH
    except (ValueError, OverflowError):
        return None
    return number if _FIRST_DAY <= number < _LAST_DAY else None


def _readings(text: str) -> dict[str, int]:
    """Return the days since 1970 that `text` can mean, by order; "any" if it is plain."""
    if span := _RANGE.fullmatch(text[:60]):
        start = _readings(span[1]) if _readings(text[span.end(1) :].removeprefix(" to ")) else {}
        return start or _start_of_range(text)
    if start := _start_of_range(text):
        return start
    text = re.sub(r"(?i)^w/[ce]\b", "", text)  # week commencing, or ending
    if re.fullmatch(r"\d{8}", text):
        text = f"{text[:4]}-{text[4:6]}-{text[6:]}"
    parts = [word for word in words(text) if word not in _FILLERS] if len(text) < 60 else []
    if len(parts) != 3:
        return {}
    a, b, c = parts
    figures = [part for part in parts if part.isdecimal()]
    found: dict[str, int | None] = {}
    if len(figures) == 3 and len(a) == 4:
        found = {"any": _day(a, b, c)}
    elif len(figures) == 3 and ":" not in text:
        found = {"dmy": _day(c, b, a), "mdy": _day(c, a, b), "ymd": _day(a, b, c)}
    elif len(figures) == 2 and (month := MONTHS.get(a) or MONTHS.get(b)):
        day, year = figures[::-1] if len(figures[0]) == 4 else figures
        found = {"any": _day(year, month, day)}
    return {order: day for order, day in found.items() if day is not None}


def _start_of_range(text: str) -> dict[str, int]:
    """In "Dec 30 - Jan 5, 2025", the year is that of the end."""
    span = _RANGE_WITH_ONE_YEAR.fullmatch(text[:60])
    if not span or (end := _readings(span[2]).get("any")) is None:
        return {}
    starts = (_readings(f"{span[1]} {int(span[3]) - back}").get("any") for back in (0, 1))
    return next(({"any": day} for day in starts if day is not None and day <= end), {})


def looks_like_date(text: str) -> bool:
    return bool(_readings(re.sub(_TIME, "", text[:100]))) and not text.isdigit()


def looks_like_date_number(text: str) -> bool:
    """Recognise 20240331, which only the lack of any other date makes a date."""
    return text.isdigit() and bool(_readings(text))


def _serial(text: str) -> dict[str, int]:
    match = re.fullmatch(r"(\d{5})(?:[.,]\d+)?", text)
    if match and _SERIALS[0] <= int(match[1]) <= _SERIALS[1]:
        return {"any": int(match[1]) - _SERIAL_OF_EPOCH}
    return {}


@dataclass(frozen=True)
class Dates:
    days: Ints  # since 1970, or NO_DATE
    timed: bool  # whether rows have different times of day


def parse_dates(
    column: pd.Series[Any],
    order: str | None,
    place: Callable[[int], str],
    notes: Notes,
    name: str = "",
) -> Dates:
    """Return each cell's calendar day as written, or the first day of its period.

    Times and time zones are dropped. `name` is the column's.
    """
    if isinstance(column.dtype, pd.PeriodDtype):
        column = column.dt.start_time
    if str(column.dtype) == "date32[day][pyarrow]":
        numbers = pa.array(column.array).cast(pa.int32())
        numbers = numbers.fill_null(NO_DATE) if numbers.null_count else numbers
        return Dates(dates_in_range(np.asarray(numbers)), timed=False)
    if column.dtype.kind == "M":
        return _from_timestamps(column)
    stamps = Cells.of(column)
    if (instants := _unix_times(stamps)) is not None:
        found = _from_timestamps(instants)
        if found.timed:
            notes.assume(_IN_UTC)
        return found
    values = stamps.values if pd.api.types.infer_dtype(stamps.values) == "string" else None
    texts = pd.Series(stamps.texts() if values is None else values, dtype="string[pyarrow]")
    # A till log may have millions of distinct times, but few distinct days.
    texts = texts.str.replace("\u202f", " ").str.replace("\xa0", " ")
    dates = Cells.of(texts.str.replace(_TIME, "", regex=True))
    same = len(dates.values) > len(texts)  # no two cells differed only in their time
    cells = Cells(stamps.codes if same else look_up(dates.codes, stamps.codes), dates.values)
    spellings = [unicodedata.normalize("NFKC", text_of(value)) for value in cells.values]
    readings = [_readings(text) or _serial(text) for text in spellings]
    if not any(readings) and (labelled := first_days(spellings, unit_named(name))):
        starts = np.array([NO_DATE if day is None else day for day in labelled], np.int32)
        return Dates(look_up(starts, cells.codes), timed=False)

    chosen = _choose_order(cells, readings, order, place, notes)
    if order is None:
        _refuse_swapped_dates(cells, readings, chosen, place)
    days = [reading.get("any", reading.get(chosen, NO_DATE)) for reading in readings]
    timed = bool(texts.str.contains(":", regex=False).any()) and len(texts) > len(cells.values)
    in_utc = texts[texts.str.contains(_UTC_TIME)]
    if not in_utc.str.contains("00:00:00", regex=False).all():
        notes.assume(_IN_UTC)
    return Dates(look_up(np.array(days, np.int32), cells.codes), timed)


def _unix_times(cells: Cells) -> pd.Series[Any] | None:
    """Read seconds or milliseconds since 1970, as JSON often has them."""
    texts = (text for value in cells.values if (text := text_of(value)))
    if not text_of(cells.values[0]) or not all(map(_UNIX_TIME.fullmatch, texts)):
        return None
    seconds = [int(text[:10]) if text else "NaT" for text in cells.texts()]
    return pd.Series(np.array([np.datetime64(each, "s") for each in seconds])[cells.codes])


def _from_timestamps(column: pd.Series[Any]) -> Dates:
    if getattr(column.dtype, "tz", None) or getattr(
        getattr(column.dtype, "pyarrow_dtype", None), "tz", None
    ):
        column = column.dt.tz_localize(None)
    stamps = column.to_numpy()
    if stamps.dtype.kind != "M":
        stamps = pd.to_datetime(column.astype(object)).to_numpy()
    ticks_per_day = np.datetime64(1, "D").astype(stamps.dtype).astype(np.int64)
    ticks = stamps.view(np.int64)
    days, clocks = np.empty(len(ticks), np.int32), set()
    for block in blocks(len(ticks)):
        whole = ticks[block] // ticks_per_day
        clock = ticks[block] - whole * ticks_per_day
        days[block] = known = dates_in_range(whole)  # NaT is below every date
        clock = clock if known is whole else clock[known != NO_DATE]
        clocks |= {clock.min(), clock.max()} if len(clock) else set()
    return Dates(days, len(clocks) > 1)


def dates_in_range(days: Ints) -> Ints:
    if not len(days) or (days.min() >= _FIRST_DAY and days.max() < _LAST_DAY):
        return days
    return np.where((days >= _FIRST_DAY) & (days < _LAST_DAY), days, NO_DATE)


def _refuse_swapped_dates(
    cells: Cells, readings: list[dict[str, int]], order: str, place: Callable[[int], str]
) -> None:
    """A spreadsheet set to the other order turns 01/03 into a date and leaves 13/03 as text."""
    plain = {code: reading["any"] for code, reading in enumerate(readings) if "any" in reading}
    others = [reading[order] for reading in readings if reading and "any" not in reading]
    dates = [dt.date.fromordinal(day + _EPOCH) for day in plain.values()]
    if not dates or not others or any(date.day > 12 for date in dates):
        return
    swapped = [dt.date(date.year, date.day, date.month).toordinal() - _EPOCH for date in dates]
    as_text = [dt.date.fromordinal(day + _EPOCH).day for day in others]
    if min(as_text) > 12 and np.ptp(swapped + others) <= np.ptp([*plain.values(), *others]):
        for (code, day), other in zip(plain.items(), swapped, strict=True):
            if day != other:
                row = first(cells.codes == code)
                raise ValueError(
                    f"{place(row)}: {quoted(cells.text(row))} may have its day and month swapped, "
                    "as only the dates up to the 12th are real dates and the rest are text. Export "
                    f"the file again or, if the dates are right, pass {hint('date_order', order)}."
                )


def _choose_order(
    cells: Cells,
    readings: list[dict[str, int]],
    order: str | None,
    place: Callable[[int], str],
    notes: Notes,
) -> str:
    open_codes = [code for code, reading in enumerate(readings) if reading and "any" not in reading]
    if not open_codes:
        return "any"

    def example(codes: list[int]) -> str:
        row = first(np.isin(cells.codes, codes))
        return f"{place(row)}: {quoted(cells.text(row))}"

    def misfits(candidate: str) -> list[int]:
        return [code for code in open_codes if candidate not in readings[code]]

    def days(candidate: str) -> list[int]:
        return [readings[code][candidate] for code in open_codes]

    if order is not None:
        if misfits(order):
            raise ValueError(
                f"{example(misfits(order))} is not a date with {hint('date_order', order)}"
            )
        return order
    fitting = [candidate for candidate in ("dmy", "mdy", "ymd") if not misfits(candidate)]
    if not fitting:
        raise ValueError(
            f"the dates mix two orders: {example(misfits('dmy'))} cannot have the day first, and "
            f"{example(misfits('mdy'))} cannot have the month first. Write them all one way."
        )
    # 13/03/24 to 28/03/24 is a fortnight rather than one day in each of sixteen years.
    if fitting[1:] and fitting[-1] == "ymd" and np.ptp(days("ymd")) >= np.ptp(days(fitting[0])):
        fitting.pop()
    if all(days(other) == days(fitting[0]) for other in fitting[1:]):
        return fitting[0]
    if fitting == ["dmy", "mdy"] and all("." in text_of(cells.values[c]) for c in open_codes):
        notes.assume(
            f"{example(open_codes)} and the other dates with points were read day first; "
            f"otherwise pass {hint('date_order', 'mdy')}."
        )
        return "dmy"
    raise ValueError(
        f"{example(open_codes)} is ambiguous, and no other date shows the order of day, month and "
        f"year. Pass {' or '.join(hint('date_order', candidate) for candidate in fitting)}."
    )
