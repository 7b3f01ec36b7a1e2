"""An item's series, as the page's script draws them."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from nvcore._planning.calendar import Calendar, Ints

RECORDS_SHOWN = 56
_DIGITS = 4


def chart(calendar: Calendar, periods: Ints, **series: NDArray[Any]) -> dict[str, Any]:
    """A series has a figure for each period, or for the first few. Those with none are left out."""
    days = calendar.dates(periods).view(np.int64)
    compact = {name: _compact(values.astype(np.float64)) for name, values in series.items()}
    # Steps between days take fewer characters than the days do.
    steps = np.diff(days, prepend=0).tolist()
    return {"steps": steps} | {name: values for name, values in compact.items() if values}


def _compact(values: NDArray[np.float64]) -> list[float | None]:
    known = np.isfinite(values)
    if not known.any():
        return []
    top = np.abs(values[known]).max()
    decimals = int(np.clip(_DIGITS - 2 - np.floor(np.log10(top or 1)), 0, 15))
    rounded = np.where(known, values, np.nan).round(decimals).tolist()
    return [None if x != x else int(x) if x.is_integer() else x for x in rounded]
