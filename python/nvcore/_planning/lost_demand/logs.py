"""What a till log's times say about each row of the daily table."""

import numpy as np
import pandas as pd

from nvcore._planning.calendar import Ints
from nvcore._planning.lost_demand.clock import Inferred, infer
from nvcore._planning.lost_demand.traffic import Traffic
from nvcore._reading import vocabulary
from nvcore._reading.sales import Sales


def inferred_rows(sales: Sales, lines: pd.DataFrame) -> Inferred:
    """Return a figure for each row of `sales`. The share is NaN where the clock cannot tell."""
    lines = lines[(lines["quantity"] > 0) & lines["time"].notna()]
    item, hour = lines["item"].to_numpy(np.int64), lines["time"].to_numpy(np.float64)
    day = lines["date"].to_numpy().astype("datetime64[D]").view(np.int64)
    units = lines["quantity"].to_numpy(np.float64)

    count = len(sales.day)
    rows = Inferred(np.zeros(count), np.full(count, np.nan), np.zeros(count))
    row_item = np.arange(len(sales.bounds) - 1).repeat(np.diff(sales.bounds))
    for here in pd.Series(item).groupby(_shops(sales)[item]).indices.values():
        traffic = Traffic.of(item[here], day[here], hour[here], units[here])
        if not len(traffic.items) or item[here].min() == item[here].max():
            continue
        judged = np.flatnonzero(np.isin(row_item, traffic.items) & np.isin(sales.day, traffic.days))
        cells = (
            np.searchsorted(traffic.items, row_item[judged]),
            np.searchsorted(traffic.days, sales.day[judged]),
        )
        for column, matrix in zip(rows, infer(traffic), strict=True):
            column[judged] = matrix[cells]
    return rows


def _shops(sales: Sales) -> Ints:
    """Number each item's shop: one branch's trade says nothing of when another closed."""
    places = [labels for name, labels in sales.name_parts.items() if vocabulary.is_location(name)]
    if not places or len(places) == len(sales.name_parts):
        return np.zeros(len(sales.bounds) - 1, np.int64)
    return np.unique(np.array(places), axis=1, return_inverse=True)[1].ravel()
