"""What the last few weeks lost and left over."""

from typing import NamedTuple

import numpy as np

from nvcore._planning.histories import Histories
from nvcore._planning.lost_demand.losses import lost_sales
from nvcore._planning.recommend.attention import RECENT
from nvcore._planning.report.charts import RECORDS_SHOWN
from nvcore._support.arguments import Floats


class Recent(NamedTuple):
    """Each item's totals over the table's last periods, or NaN where the table cannot show them."""

    periods: int
    sales: Floats
    sell_outs: Floats
    lost: Floats
    left: Floats


def latest_records(records: Histories) -> Histories:
    """Keep enough of each item's history to estimate what its chart shows."""
    to_the_end = records.bounds[1:].repeat(records.lengths) - np.arange(len(records.period))
    return records.with_rows(to_the_end <= 2 * RECORDS_SHOWN)


def lost_by_row(records: Histories) -> Floats:
    """Return what times restored or known demand shows, and an estimate for other sell-outs."""
    unknown = np.full(len(records.amount), np.nan)
    return records.amount - records.sales + lost_sales(records, unknown)


def recent(records: Histories, lost: Floats) -> Recent:
    items, within = len(records.items), records.period > -RECENT
    item = np.arange(items).repeat(records.lengths)[within]

    def total(values: Floats) -> Floats:
        known = ~np.isnan(values[within])
        sums = np.bincount(item[known], values[within][known], items)
        return np.where(np.bincount(item[known], minlength=items) > 0, sums, np.nan)

    unknown = np.full(len(lost), np.nan)
    return Recent(
        min(RECENT, 1 - int(records.period.min(initial=0))),
        total(records.sales),
        total(records.sold_out.astype(np.float64) if records.knows_stock else unknown),
        total(lost if records.knows_stock else unknown),
        total(unknown if records.stock is None else records.stock - records.sales),
    )
