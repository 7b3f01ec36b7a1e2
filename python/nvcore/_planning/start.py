"""The argument `start`."""

import datetime

import numpy as np

from nvcore._planning.calendar import Calendar, Dates, Ints

Start = str | datetime.date | np.datetime64 | None


def start_date(start: object) -> np.datetime64:
    if not isinstance(start, str | datetime.date | np.datetime64):
        raise TypeError(f"start must be a date, got {start!r}")
    try:
        # Only the date is read, so a time zone cannot move it.
        return np.datetime64(datetime.datetime.fromisoformat(str(start)).date())
    except ValueError:
        raise ValueError(f"start must be a date such as 2024-03-31, got {start!r}") from None


def periods_from(dates: Dates, calendar: Calendar) -> Ints:
    """Return the first period that begins on or after each date."""
    periods = calendar.periods(dates)
    return periods + (calendar.dates(periods) < dates)
