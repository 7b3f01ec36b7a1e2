"""An item's series, as the page's script draws them."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from nvcore._planning.calendar import Calendar, Ints

RECORDS_SHOWN = 56
_DIGITS = 3  # of the chart's largest figure


def chart(calendar: Calendar, periods: Ints, **series: NDArray[Any]) -> dict[str, Any]:
    """A series has a figure for each period, or for the first few.

    To keep the page small, days become steps, and figures whole numbers with -1 for unknown.
    """
    top = np.fmax.reduce(np.concatenate(list(series.values())), initial=0)
    scale = 10.0 ** np.clip(_DIGITS - 1 - np.floor(np.log10(top or 1)), 0, 15)
    whole = {
        name: x if x.dtype == bool else np.where(x >= 0, np.rint(x * scale), -1)
        for name, x in series.items()
    }
    return {
        "steps": np.diff(calendar.dates(periods).view(np.int64), prepend=0).tolist(),
        "scale": scale,
        "series": {name: x.astype(np.int64).tolist() for name, x in whole.items()},
    }
