"""Times of day, as hours since midnight."""

from __future__ import annotations

import re
from typing import Any

import numpy as np
import pandas as pd

from nvcore._reading.arrays import Floats
from nvcore._reading.grid import Cells

_CLOCK = (
    r"(?i)(?:^|[T\s])(?P<hour>\d{1,2})(?:[:h](?P<minute>\d\d)(?::(?P<second>\d\d))?(?:[.,]\d+)?"
    r"\s*(?P<half>[ap]\.?m)?|\s*(?P<bare_half>[ap]\.?m)\b)"
)


def looks_like_time(text: str) -> bool:
    return re.fullmatch(r"(?i)\d{1,2}[:h]\d\d(:\d\d(\.\d+)?)?\s*([ap]\.?m\.?)?", text) is not None


def parse_times(column: pd.Series[Any], bare_hours: bool = False) -> Floats:
    """Return each cell's time as written, or NaN. With `bare_hours`, 14 is two o'clock."""
    if column.dtype.kind == "M" and not str(column.dtype).startswith("date3"):
        clock = column.dt
        hours = clock.hour + clock.minute / 60 + clock.second / 3600
        return np.asarray(hours.to_numpy(np.float64, na_value=np.nan))
    cells = Cells.of(column)
    texts = pd.Series(cells.texts(), dtype=object)
    parts = texts.str.extract(_CLOCK)
    hour, minute, second = (
        parts[name].to_numpy(np.float64, na_value=np.nan) for name in ("hour", "minute", "second")
    )
    half = parts["half"].where(parts["half"].notna(), parts["bare_half"])
    afternoon = np.array([str(text)[0] in "pP" for text in half])
    hour = np.where(half.notna(), hour % 12 + 12 * afternoon, hour)
    times = hour + np.nan_to_num(minute) / 60 + np.nan_to_num(second) / 3600
    if bare_hours and np.isnan(times).all():
        times = pd.to_numeric(texts.str.replace(",", "."), errors="coerce").to_numpy(np.float64)
        if (times[~np.isnan(times)] < 1).all():  # a spreadsheet's fraction of a day
            times = times * 24
    return np.asarray(np.where((times >= 0) & (times <= 24), times, np.nan)[cells.codes])
