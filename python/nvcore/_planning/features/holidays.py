"""The argument `holidays`, as two features: a flag, and the name of each day at or near one."""

import datetime
import os
import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from nvcore._planning.calendar import Calendar
from nvcore._planning.features.feature import Feature, Kind, farthest_period
from nvcore._reading.notes import Notes, counted, quoted
from nvcore._reading.side_tables import Column, read_side_table

HOLIDAY, DAY_NAME = "holiday", "day of a holiday"
# The days on each side that get an effect of their own. Longer periods have only the holiday's.
_DAYS_AROUND = 3
_UNNAMED = "a holiday"
_REGION = re.compile(r"([A-Za-z]+)(?:[-_ ](\w[\w ]*))?")

Holidays = str | os.PathLike[str] | Iterable[Any] | None


def holiday_features(
    holidays: Holidays, first: int, calendar: Calendar, notes: Notes
) -> tuple[Feature, Feature]:
    last, around = farthest_period(calendar), _DAYS_AROUND * calendar.is_daily
    start, end = (date.item().year for date in calendar.dates(np.array([first - around, last])))
    named = sorted(_named_dates(holidays, range(start, end + 1), notes).items())
    periods = calendar.periods(np.array([date for date, _ in named], "datetime64[D]")).tolist()
    if not any(first <= period <= 0 for period in periods):
        notes.tell("No holiday falls within the history, so their effect is not known.")

    flags, codes, labels = np.zeros((last - first + 1, 1)), np.zeros((last - first + 1, 1)), {"": 0}
    # The nearest holiday names a day, and of two that are equally near, the coming one.
    for offset in sorted(range(-around, around + 1), key=lambda days: (-abs(days), -days)):
        for period, (_, name) in zip(periods, named, strict=True):
            if first <= period + offset <= last:
                label = labels.setdefault(_day_name(name, offset), len(labels))
                flags[period + offset - first], codes[period + offset - first] = offset == 0, label
    return (
        Feature(HOLIDAY, Kind.FLAG, True, first, flags),
        Feature(DAY_NAME, Kind.CATEGORY, True, first, codes, tuple(labels)),
    )


def _day_name(holiday: str, offset: int) -> str:
    if offset == 0:
        return holiday
    return f"{counted(abs(offset), 'day')} {'before' if offset < 0 else 'after'} {holiday}"


def _named_dates(holidays: Holidays, years: range, notes: Notes) -> dict[datetime.date, str]:
    if isinstance(holidays, str) and not os.path.isfile(holidays):
        if region := _REGION.fullmatch(holidays.strip()):
            return _public_holidays(region[1], region[2], years)
        if holidays[:1].isdigit():
            holidays = holidays.split(",")
    if isinstance(holidays, Mapping):
        # A calendar of the `holidays` package fills in each year when it is first asked about it.
        for year in years:
            holidays.get(datetime.date(year, 1, 1))
        holidays = pd.DataFrame({"date": list(holidays), "name": list(holidays.values())})
    elif not isinstance(holidays, str | os.PathLike) and not hasattr(holidays, "columns"):
        if not isinstance(holidays, Iterable):
            raise TypeError(
                f"holidays must be a region such as 'DE-BW', or dates, got {holidays!r}"
            )
        holidays = pd.DataFrame({"date": list(holidays)})
    if isinstance(holidays, pd.DataFrame) and holidays.empty:
        return {}
    columns = {"date": Column("date", required=True), "name": Column("text", "holiday event")}
    frame = read_side_table(holidays, "holidays", columns, notes).frame
    names = frame["name"] if "name" in frame else [""] * len(frame)
    rows = sorted(zip(frame["date"].dt.date, names, strict=True))
    return {date: name or _UNNAMED for date, name in rows}


def _public_holidays(country: str, region: str | None, years: range) -> dict[datetime.date, str]:
    import holidays

    code = country.upper() if len(country) <= 3 else country.title()
    if region and len(region) <= 3:
        region = region.upper()
    try:
        # In English whatever the locale, so that names and notes are the same everywhere.
        return dict(holidays.country_holidays(code, region, years, language="en_US"))
    except NotImplementedError:
        regions = holidays.list_supported_countries().get(code)
        hint = f"; the regions of {code} are {', '.join(regions)}" if regions else ""
        raise ValueError(
            "holidays must be a country or region such as 'US' or 'DE-BW', dates, or a file of "
            f"dates, got {quoted('-'.join(filter(None, (country, region))))}{hint}"
        ) from None
