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

from nvcore._reading.arrays import Ints, first
from nvcore._reading.grid import Cells, text_of
from nvcore._reading.notes import Notes, quoted
from nvcore._reading.options import hint
from nvcore._reading.vocabulary import words

NO_DATE = np.iinfo(np.int64).min  # NumPy's NaT
_EPOCH = dt.date(1970, 1, 1).toordinal()
_FIRST_DAY, _LAST_DAY = (dt.date(year, 1, 1).toordinal() - _EPOCH for year in (1901, 2200))
_SERIAL_OF_EPOCH = 25569
_SERIALS = (25569, 73050)  # 1970 to 2099; smaller numbers are more likely counters

_TIME = (
    r"(?i)(?:T|,?\s+(?:at\s+)?)\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)?\s*(?:[ap]\.?m\.?|uhr)?"
    r"\s*(?:[a-z]{1,4})?\s*(?:[+-]\d\d(?::?\d\d)?)?\s*$"
)
_UTC_TIME = r":\d\d(?:\.\d+)?\s*(?:Z|UTC|\+00:?00)$"
_MONTH_NAMES = (
    "january januar janvier enero gennaio januari janeiro janner",
    "february februar fevrier febrero febbraio februari fevereiro",
    "march marz mrz mars marzo maart mrt marco",
    "april avril abril aprile",
    "may mai mayo maggio mei maio",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
_MONTHS = {
    name[:length]: month
    for month, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in (3, 4, None)
    if name[:length] != "jui"  # June or July
}
_FILLER_TEXT = (
    "monday tuesday wednesday thursday friday saturday sunday mon tue tues wed thu thur thurs fri"
    " sat sun montag dienstag mittwoch donnerstag freitag samstag sonntag mo di mi do fr sa so"
    " lundi mardi mercredi jeudi vendredi samedi dimanche st nd rd th er of de 年 月 日"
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
    elif len(figures) == 2 and (month := _MONTHS.get(a) or _MONTHS.get(b)):
        day, year = figures[::-1] if len(figures[0]) == 4 else figures
        found = {"any": _day(year, month, day)}
    return {order: day for order, day in found.items() if day is not None}


def looks_like_date(text: str) -> bool:
    return bool(_readings(re.sub(_TIME, "", text[:100]))) and not text.isdigit()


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
    column: pd.Series[Any], order: str | None, place: Callable[[int], str], notes: Notes
) -> Dates:
    """Return each cell's calendar day as written: times and time zones are dropped."""
    if column.dtype.kind == "M":
        return _from_timestamps(column)
    stamps = Cells.of(column)
    values = stamps.values if pd.api.types.infer_dtype(stamps.values) == "string" else None
    texts = pd.Series(stamps.texts() if values is None else values, dtype="string[pyarrow]")
    # A till log may have millions of distinct times, but few distinct days.
    texts = texts.str.replace("\u202f", " ").str.replace("\xa0", " ")
    dates = Cells.of(texts.str.replace(_TIME, "", regex=True))
    cells = Cells(dates.codes[stamps.codes], dates.values)
    spellings = [unicodedata.normalize("NFKC", text_of(value)) for value in cells.values]
    readings = [_readings(text) or _serial(text) for text in spellings]

    chosen = _choose_order(cells, readings, order, place, notes)
    if order is None:
        _refuse_swapped_dates(cells, readings, chosen, place)
    days = [reading.get("any", reading.get(chosen, NO_DATE)) for reading in readings]
    timed = bool(texts.str.contains(":", regex=False).any()) and len(texts) > len(cells.values)
    in_utc = texts[texts.str.contains(_UTC_TIME)]
    if not in_utc.str.contains("00:00:00", regex=False).all():
        notes.assume("The times are in UTC, so days run from midnight to midnight UTC.")
    return Dates(np.array(days, dtype=np.int64)[cells.codes], timed)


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
    days = ticks // ticks_per_day
    clock = ticks - days * ticks_per_day
    if days.min() < _FIRST_DAY or days.max() >= _LAST_DAY:  # NaT is below every date
        known = (days >= _FIRST_DAY) & (days < _LAST_DAY)
        days[~known], clock = NO_DATE, clock[known]
    return Dates(days, bool((clock != clock[:1]).any()))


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
