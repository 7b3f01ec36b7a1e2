"""Weeks, months, quarters and years that are written as labels or merely numbered."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from nvcore._reading.arrays import Ints
from nvcore._reading.vocabulary import DATE_PARTS, MONTHS, words

_MONTHS_IN = {"month": 1, "quarter": 3, "year": 12}
DAY, MONTH = np.timedelta64(1, "D"), np.timedelta64(1, "M")
_DAYS_IN = {"day": 1, "week": 7}
_LETTERS = {"d": "day", "w": "week", "m": "month", "q": "quarter", "t": "quarter"}
_YEARS = range(1950, 2100)
_FILLERS = DATE_PARTS["year"] | {"de", "del", "of"}

Label = tuple[int, str | None, int]  # year, unit if the label shows it, and number in the year


def unit_named(name: str) -> str | None:
    """Return the shortest period that a name mentions: "YearWeek" gives "week"."""
    parts = set(words(name))
    return next((unit for unit in DATE_PARTS if parts & DATE_PARTS[unit]), None)


def _label(text: str, named: str | None = None) -> Label | None:
    """Read 2024-03, 202403, 03/2024, Mar-24, 2024Q1, Q1 2024, 2024-W09, KW 9 2024 or 2024.

    The unit that the column is `named` after also makes sense of 03/24 and 2024-S09.
    """
    if re.fullmatch(r"\d{6}", text):
        text = f"{text[:4]}-{text[4:]}"
    parts = words(text) if len(text) < 30 and not re.fullmatch(r"\d+[.,]\d", text) else ()
    figures = [part for part in parts if part.isdecimal()]
    names = [part for part in parts if not part.isdecimal() and part not in _FILLERS]
    if len(names) > 1 or not 1 <= len(figures) <= 2:
        return None
    unit: str | None = None
    if names and len(figures) == 1:
        if names[0] not in MONTHS:
            return None
        year, unit, number = figures[0], "month", MONTHS[names[0]]
    elif len(figures) == 1:
        year, unit, number = figures[0].zfill(3), "year", 1
    else:
        year, within = figures if len(figures[0]) == 4 else figures[::-1]
        unit, number = _unit_shown(names[0], named) if names else None, int(within)
        is_short_year = len(year) == 2 and named == "month" and "." not in text
        if unit == "day" or (unit is None and (names or not (len(year) == 4 or is_short_year))):
            return None
    full_year = int(year) + (0 if len(year) != 2 else 2000 if int(year) < 69 else 1900)
    return (full_year, unit, number) if full_year in _YEARS else None


def _unit_shown(word: str, named: str | None) -> str | None:
    is_initial = named == "week" and any(name.startswith(word) for name in DATE_PARTS["week"])
    return _LETTERS.get(word) or unit_named(word) or (named if is_initial else None)


def looks_like_period(text: str) -> bool:
    """Bare numbers do not count: they could be anything."""
    return not re.fullmatch(r"[\d.,]+", text) and _label(text) is not None


def first_days(texts: Sequence[str], unit: str | None) -> list[int | None] | None:
    """Return the day on which each labelled period starts, if most are labels.

    `unit` is what the column's name suggests: 202401 can be a month, a week or a quarter.
    """
    labels = [_label(text, unit) for text in texts]
    found = [label for label in labels if label is not None]
    if 2 * len(found) <= sum(bool(re.search(r"\d", text)) for text in texts):
        return None
    shown = [own for _, own, _ in found if own]
    if shown:
        unit = max(set(shown), key=shown.count)
    elif unit not in ("week", "month", "quarter"):
        unit = "week" if len({n for *_, n in found if n > 12}) > 1 else "month"
    days = [
        _first_day(label[0], unit, label[2]) if label and label[1] in (None, unit) else None
        for label in labels
    ]
    return None if unit == "month" and _are_days_of_months(found, texts) else days


def _are_days_of_months(labels: list[Label], texts: Sequence[str]) -> bool:
    """Mar-01, Mar-02 and so on are days without a year, and not one month of each year."""
    steps = np.diff(sorted({12 * year + month for year, _, month in labels}))
    years = {year for year, _, _ in labels}
    are_short = not any(re.search(r"\d{4}", text) for text in texts)
    turn_of_month = are_short and min(years) == 2001 and 2028 <= max(years) <= 2031
    return turn_of_month or bool(len(steps) and np.median(steps) >= 12)


def _first_day(year: int, unit: str, number: int) -> int | None:
    try:
        if unit == "week":
            date = dt.date.fromisocalendar(year, number, 1)
        else:
            date = dt.date(year, (number - 1) * _MONTHS_IN[unit] + 1, 1)
    except (ValueError, OverflowError):
        return None
    return (date - dt.date(1970, 1, 1)).days


def period_number(text: str) -> tuple[str | None, int] | None:
    """Read 7, d_7, Week 7 or July as a unit, if it shows one, and a number."""
    text = re.sub(r"[.,]0+$", "", text)
    parts = words(text)
    if len(parts) == 1 and parts[0] in MONTHS:
        return "month", MONTHS[parts[0]]
    if not 1 <= len(parts) <= 2 or not re.fullmatch(r"(\D*[^\d-])?-?\d{1,6}", text):
        return None
    if len(parts) == 1:
        return None, int(parts[0])
    unit = None if parts[0] == "t" else _LETTERS.get(parts[0]) or unit_named(parts[0])
    return (unit, int(parts[1])) if unit or parts[0] in ("t", "p", "period") else None


def numbered_run(texts: Sequence[str]) -> list[int]:
    """Return the positions of the texts that number periods, if three or more do so in order."""
    numbers = {n: number for n, text in enumerate(texts) if (number := period_number(text))}
    in_order = all(
        a[0] == b[0] and (b[1] == a[1] + 1 or (b[1] == 1 and a[1] in (12, 52, 53)))
        for a, b in pairwise(numbers.values())
    )
    return list(numbers) if in_order and len(numbers) > 2 else []


def labelled_run(texts: Sequence[str]) -> list[int]:
    """Return the positions of the texts that label periods, if several do."""
    labelled = [n for n, text in enumerate(texts) if _label(text)]
    found = first_days([texts[n] for n in labelled], None) if len(labelled) > 1 else None
    if found is None or None in found:
        return []
    return labelled if np.abs(np.median(np.diff(np.array(found)))) <= 366 else []


def names_periods(header: Sequence[str]) -> bool:
    return bool(labelled_run(header) or numbered_run(header))


def days_after(start: np.datetime64, unit: str, counts: Ints) -> Ints:
    """Return the days that lie so many periods after `start`, as days since 1970."""
    if unit in _DAYS_IN:
        return np.asarray(start.astype(np.int64) + counts * _DAYS_IN[unit])
    month = start.astype("datetime64[M]")
    months = month + counts * _MONTHS_IN[unit] * MONTH
    days = np.minimum(months + (start - month), (months + MONTH).astype("datetime64[D]") - DAY)
    return np.asarray(days.view(np.int64))
