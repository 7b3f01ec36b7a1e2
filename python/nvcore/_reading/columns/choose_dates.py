"""Find the dates: in a column, in several, along the header, or only as numbers."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable

import numpy as np
import pandas as pd

from nvcore._reading import vocabulary
from nvcore._reading.arrays import combined, first
from nvcore._reading.cells import periods
from nvcore._reading.cells.dates import (
    NO_DATE,
    Dates,
    dates_in_range,
    looks_like_date,
    looks_like_date_number,
    parse_dates,
)
from nvcore._reading.columns.evidence import Column
from nvcore._reading.columns.layout import Choices, ambiguous, titles
from nvcore._reading.grid import Cells
from nvcore._reading.notes import Notes, quoted, quoted_list
from nvcore._reading.options import hint
from nvcore._reading.vocabulary import DATE_PARTS

_PART_PREFIXES: dict[str | None, str] = {"week": "W", "quarter": "Q"}


def choose_dates(choices: Choices) -> None:
    found = choices.given("date") or choices.conventional("date") or _by_name(choices)
    if not found and (days := _dates_along_header(choices)):
        return _set_day_columns(choices, days)
    found = found or _by_contents(choices) or _parts(choices)
    if not found or _is_lone_year(found):
        names = [column.name for column in choices.free]
        run = periods.labelled_run(names) or periods.numbered_run(names)
        if run and not choices.layout.item_columns:
            free = choices.free
            return _set_day_columns(choices, [free[n] for n in run], year=found)
    found = found or _numbered(choices) or choices.ranked(vocabulary.FALLBACKS["date"])[:1]
    # A column with a period's name is taken, so that an error shows the cell that is not read.
    found = found or [c for c in choices.free if _is_named_a_period(c) and c.holds_text][:1]
    if not found:
        raise ValueError(
            f"the table has no dates: none of the columns {quoted_list(choices.grid.names)} holds "
            f"any. Add a column of dates or, if one has them, name it with {hint('date')}."
        )
    choices.take(found)
    _set_date_column(choices, _joined(choices, found) if found[1:] else found[0])
    return None


def _by_name(choices: Choices) -> list[Column]:
    found = choices.named(["date"]) or choices.named(vocabulary.SYNONYMS["date"])
    if found[1:]:
        found = [column for column in found if column.holds_dates] or found
    if found[1:]:
        raise ambiguous("date", found)
    if found and found[0].mostly(lambda text: text.isdigit() and len(text) < 3):
        return _parts(choices, day=found[0]) or found  # Year, Month, Date
    return found


def _dates_along_header(choices: Choices) -> list[Column]:
    """Include headers such as 2024-02-30, so that they are refused rather than skipped."""
    days = {c.position for c in choices.free if looks_like_date(c.name)}
    if len(days) < 2 or choices.layout.item_columns:
        return []
    start = min(days)
    return [
        c
        for c in choices.free
        if c.position in days or (c.position > start and c.name[:1].isdigit())
    ]


def _by_contents(choices: Choices) -> list[Column]:
    free = choices.free
    found = [column for column in free if column.holds_dates]
    found = found or [column for column in free if column.mostly(looks_like_date_number)]
    found = found or [column for column in free if _holds_period_labels(column)]
    preferences: list[Callable[[Column], object]] = [
        lambda column: not column.words & vocabulary.OTHER_DATE_WORDS,
        lambda column: column.words & vocabulary.SALE_DATE_WORDS,
    ]
    for is_preferred in preferences:
        found = list(filter(is_preferred, found)) or found
    if found[1:] and not _agree(choices, found):
        raise ambiguous("date", found)
    return found[:1]


def _holds_period_labels(column: Column) -> bool:
    if not _is_named_a_period(column):
        return column.mostly(periods.looks_like_period)
    unit = periods.unit_named(column.name)
    return column.mostly(
        lambda text: (len(text) > 4 or not text.isdigit()) and periods.first_days([text], unit)
    )


def _is_named_a_period(column: Column) -> bool:
    names = vocabulary.PERIOD_NAMES | {"yyyymm", "yearmonth", "yearweek"}
    return bool(periods.unit_named(column.name)) or column.key in names


def _agree(choices: Choices, columns: list[Column]) -> bool:
    """A date beside a time stamp is no real choice."""
    days = [_parse(choices, column, Notes()).days for column in columns]
    return all((other == days[0]).all() for other in days[1:])


def _parts(choices: Choices, day: Column | None = None) -> list[Column]:
    """Return a year's column and those that divide it, from long to short."""
    parts: dict[str, Column] = {"day": day} if day else {}
    for column in choices.free:
        subject = column.words - vocabulary.IDENTIFIER_WORDS - vocabulary.SALE_DATE_WORDS
        unit = next((u for u in DATE_PARTS if {column.key, "".join(subject)} & DATE_PARTS[u]), None)
        if unit and (unit != "day" or column.mostly(periods.period_number)):  # not weekdays
            parts.setdefault(unit, column)
    for units in (("month", "day"), ("week",), ("month",), ("quarter",), ()):
        if parts.keys() >= {"year", *units}:
            return [parts[unit] for unit in ("year", *units)]
    return _parts_by_contents(choices)


def _parts_by_contents(choices: Choices) -> list[Column]:
    """In any language, a year has its month on one side, and beyond that its day."""
    free = choices.free
    for start, year in enumerate(free[:10]):
        if not _lies_within(year, 1990, 2099):
            continue
        sides = (_month_and_day(free[start + 1 :]), _month_and_day(free[:start][::-1]))
        if (found := [year, *max(sides, key=len)])[1:]:
            choices.notes.assume(
                f"The columns {titles(found)} were read as the parts of a date, from the year "
                f"down; otherwise pass {hint('date')}."
            )
            return found
    return []


def _month_and_day(columns: list[Column]) -> list[Column]:
    if not columns or not _lies_within(columns[0], 1, 12):
        return []
    has_day = len(columns) > 1 and _lies_within(columns[1], 1, 31) and columns[1].distinct > 12
    return columns[: 1 + has_day]


def _lies_within(column: Column, least: int, most: int) -> bool:
    if not column.holds_numbers or not column.is_whole:
        return False
    return bool(np.nanmin(column.numbers) >= least and np.nanmax(column.numbers) <= most)


def _is_lone_year(columns: list[Column]) -> bool:
    return len(columns) == 1 and columns[0].key in DATE_PARTS["year"]


def _numbered(choices: Choices) -> list[Column]:
    return [
        column
        for column in choices.free
        if periods.unit_named(column.name) or column.key in vocabulary.PERIOD_NAMES | {"d"}
        if column.mostly(periods.period_number)
    ][:1]


def _joined(choices: Choices, parts: list[Column]) -> Column:
    """Write the parts as labels, such as 2024-W9, in a column of their own."""
    unit = None if parts[2:] else choices.options.period or periods.unit_named(parts[1].name)
    separator = "-" + _PART_PREFIXES.get(unit, "")
    cells = [choices.grid.cells(part.position) for part in parts]
    codes = combined(*(each.codes for each in cells))
    labels = []
    for row in np.unique(codes, return_index=True)[1]:
        texts = [each.text(row) for each in cells]
        numbers = [number[1] for text in texts if (number := periods.period_number(text))]
        whole = len(numbers) == len(texts)
        labels.append(separator.join(map(str, numbers)) if whole else " ".join(texts).strip())
    column = Cells(codes, np.array(labels, dtype=object)).series()
    name = " + ".join(part.name for part in parts)
    choices.examine(choices.grid.with_column(len(choices.columns), name, column))
    return choices.columns[-1]


def _parse(choices: Choices, column: Column, notes: Notes) -> Dates:
    grid, options = choices.grid, choices.options
    series = grid.columns[column.position]
    return parse_dates(series, options.date_order, grid.place, notes, options.period or column.name)


def _set_date_column(choices: Choices, column: Column) -> None:
    dates = _parse(choices, column, choices.notes)
    if dates.days.max() == NO_DATE and column.mostly(periods.period_number):
        cells = choices.grid.cells(column.position)
        in_order = pd.unique(cells.codes)
        numbered = _from_numbers(choices, np.array(cells.texts())[in_order].tolist(), [column])
        days = np.full(len(cells.values), NO_DATE, np.int32)
        days[in_order] = numbered.days
        dates = Dates(days[cells.codes], timed=False)
    choices.layout.roles["date"], choices.layout.dates = choices.take([column])[0], dates
    choices.examine(choices.grid)


def _set_day_columns(
    choices: Choices, columns: list[Column], year: list[Column] | None = None
) -> None:
    """With `year`, each row holds the months or weeks of the year in that column."""
    layout, names = choices.layout, [column.name for column in columns]
    labels = pd.Series(names, dtype=object)
    order, unit = choices.options.date_order, choices.options.period or ""
    dates = parse_dates(labels, order, lambda _: "the header", choices.notes, unit)
    if dates.days.max() == NO_DATE and year:
        dates = _of_each_year(choices, names, year[0])
    elif dates.days.max() == NO_DATE:
        dates = _from_numbers(choices, names, columns)
    elif (dates.days == NO_DATE).any():
        name = names[first(dates.days == NO_DATE)]
        raise ValueError(
            f"the header: {quoted(name)} is not a date. Correct it, or pass {hint('ignore', name)}."
        )
    layout.day_columns, layout.dates = choices.take(columns), dates


def _of_each_year(choices: Choices, names: list[str], year: Column) -> Dates:
    """Return a line of days for each row."""
    choices.take([year])
    numbers = [number for name in names if (number := periods.period_number(name))]
    unit = choices.options.period or numbers[0][0] or ("week" if len(names) > 12 else "month")
    cells = choices.grid.cells(year.position)
    labels = [f"{text}-{number:02}" for text in cells.texts() for _, number in numbers]
    found = periods.first_days(labels, unit)
    if found is None:
        raise ValueError(f"the column {quoted(year.name)} does not hold years, such as 2024")
    days = np.array([NO_DATE if day is None else day for day in found], np.int32)
    return Dates(days.reshape(-1, len(names))[cells.codes], timed=False)


def _from_numbers(choices: Choices, texts: list[str], columns: list[Column]) -> Dates:
    """Count periods from the option `first_date`. `texts` are in the table's order."""
    options, read = choices.options, [periods.period_number(text) for text in texts]
    found = [number for number in read if number]
    unit = options.period or found[0][0] or periods.unit_named(columns[0].name)
    numbers = np.array([number for _, number in found])
    wraps = (numbers[1:] == 1) & np.isin(numbers[:-1], (12, 52, 53)) & (unit in ("week", "month"))
    if wraps.any() and (np.diff(numbers)[~wraps] == 1).all():  # on into the next year
        numbers = np.arange(len(numbers))
    if options.first_date is None:
        raise ValueError(
            f"the table has no dates, only periods numbered {quoted(texts[0])} and so on. Give "
            f"the date of the first, as in {hint('first_date', '2024-01-01')}"
            + ("." if unit else f", and unless they are days, their length with {hint('period')}.")
        )
    try:
        start = np.datetime64(dt.datetime.fromisoformat(str(options.first_date)).date())
    except ValueError:
        raise ValueError(f"{hint('first_date')} must be a date such as 2024-03-31") from None
    days = np.full(len(texts), NO_DATE, np.int32)
    days[[number is not None for number in read]] = dates_in_range(
        periods.days_after(start, unit or "day", numbers - numbers.min())
    )
    return Dates(days, timed=False)
