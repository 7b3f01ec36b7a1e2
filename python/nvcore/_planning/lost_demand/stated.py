"""From a stated sell-out time, or hours out of stock, to the share of the day that was served."""

import re
from collections.abc import Callable

import numpy as np

from nvcore._reading.notes import Notes
from nvcore._reading.sales import Sales
from nvcore._support.arguments import Floats

OpeningHours = tuple[float, float]  # since midnight; closing may be past 24

_DAY = 24
_SPAN = re.compile(r"\s*(\d\d?)(?::([0-5]\d))?\s*[-–]\s*(\d\d?)(?::([0-5]\d))?\s*")
# Days that sell less than this share of the usual were out of stock throughout.
_NEXT_TO_NOTHING = 0.15


def opening_hours(text: object) -> OpeningHours | None:
    if text is None:
        return None
    problem = f'opening_hours must be like "07:30-18:00", got {text!r}'
    if not isinstance(text, str):
        raise TypeError(problem)
    if not (match := _SPAN.fullmatch(text)):
        raise ValueError(problem)
    opens, closes = (int(match[n]) + int(match[n + 1] or 0) / 60 for n in (1, 3))
    if opens >= _DAY or closes > _DAY:
        raise ValueError(problem)
    return opens, closes + _DAY * (closes <= opens)


def hours_out(sales: Sales, hours: OpeningHours | None) -> Floats:
    """Return how long each row was out of stock, or NaN if it is not said to have sold out."""
    out = np.full(len(sales.day), np.nan)
    if (time := sales.stated.get("sold_out_at")) is not None and not np.isnan(time).all():
        if hours is None:
            out = np.nanmax(time) - time
        else:
            after_midnight = time <= hours[1] - _DAY
            out = np.maximum(hours[1] - time - _DAY * after_midnight, 0)
    if (stated := sales.stated.get("hours_out")) is not None:
        out = np.where(stated > 0, stated, out)
    return out


def day_length(
    out: Floats, sold: Floats, lost_without_times: Callable[[], Floats], notes: Notes
) -> float:
    """Estimate the hours of a trading day, from the hours `out` of stock of each row."""
    longest, timed = float(np.nanmax(out)), ~np.isnan(out)
    length = longest
    if sold[out == longest].mean() > _NEXT_TO_NOTHING * sold.mean():
        # The length at which the hours explain as much lost demand as the sell-outs alone do.
        lost = lost_without_times()[timed]
        matched = (sold[timed] + lost) @ out[timed] / lost.sum() if lost.any() else _DAY
        length = max(longest, min(matched, _DAY))
    notes.assume(
        f"A day was taken to have {length:.3g} hours of even trade. Pass opening_hours= "
        "(--opening-hours) if you know them."
    )
    return length


def share_of_trade_before(time: Floats, log_times: Floats) -> Floats:
    """Return the share of a log's lines that are no later in the day than each `time`."""
    log_times = np.sort(log_times[~np.isnan(log_times)])
    shares = np.searchsorted(log_times, time, "right") / len(log_times)
    return np.where(np.isnan(time), np.nan, shares)
