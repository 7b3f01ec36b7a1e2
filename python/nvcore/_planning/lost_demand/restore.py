"""The `sell_outs` argument of `recommend` and `backtest`."""

from dataclasses import replace
from typing import Literal

import numpy as np

from nvcore._planning.histories import Histories
from nvcore._planning.lost_demand.losses import losses, whole_items
from nvcore._planning.lost_demand.stated import opening_hours
from nvcore._reading.notes import Notes
from nvcore._reading.sales import Sales

SellOuts = Literal["infer"] | None

INFER = 'sell_outs="infer" (--sell-outs infer)'


def check_sell_outs(sell_outs: object, histories: Histories, sales: Sales) -> None:
    if sell_outs is None:
        return
    if not isinstance(sell_outs, str) or sell_outs != "infer":
        raise ValueError(f'sell_outs must be "infer" or None, got {sell_outs!r}')
    if sales.lines is None and not sales.stated and not histories.knows_stock:
        raise ValueError(
            f"{INFER} needs a log with the time of each sale, or a column of sell-out times or "
            "of hours out of stock, and this table has none. What read_sales returns has lost the "
            "times, so pass the log itself."
        )


def with_sell_outs(
    histories: Histories, sales: Sales, sell_outs: SellOuts, hours: str | None, notes: Notes
) -> Histories:
    """Put demand in the place of sales, wherever times show how much of a period was served."""
    check_sell_outs(sell_outs, histories, sales)
    if sell_outs is None:
        if hours is not None:
            raise ValueError(f"opening_hours has no use without {INFER}")
        if sales.timed and not histories.knows_stock and not histories.is_demand.all():
            notes.tell(f"The log has times, so {INFER} can find the days that sold out.")
        return histories
    found = losses(histories, sales, opening_hours(hours), notes)
    # A period without stock stays a lower bound of 0, since its estimate would be no new evidence.
    restored = ~np.isnan(found.share_passed) & (histories.amount > 0) & ~histories.is_demand
    whole = whole_items(histories).repeat(histories.lengths)
    lost = np.where(whole, np.rint(found.lost), found.lost) * restored
    return replace(
        histories,
        amount=histories.amount + lost,
        is_demand=histories.is_demand | restored | ~found.sold_out,
        sold_out=found.sold_out,
        knows_stock=True,
        restored=lost,
    )
