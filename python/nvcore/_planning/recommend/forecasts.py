"""Fit the default policy to each item, and ask it about coming periods."""

from typing import NamedTuple

import numpy as np

from nvcore._model.costs import Costs
from nvcore._planning.calendar import Ints
from nvcore._planning.histories import Histories
from nvcore._planning.workers import for_each_item
from nvcore._policies.adaptive import Adaptive
from nvcore._support.arguments import Floats
from nvcore._support.progress import Report

_NO_STOCK = np.empty(0)
_ANY_AMOUNT = 1e-9


class Forecasts(NamedTuple):
    """Each has a line per item and a column per coming period."""

    order: Floats
    expected_demand: Floats
    sell_out_chance: Floats


def forecasts(
    histories: Histories,
    costs: Costs,
    lots: Floats,
    periods: Ints,
    least_order: Floats,
    threads: int | None,
    report: Report,
) -> Forecasts:
    """An item with no history gets one pack, to find out, and no estimates."""
    results = np.full((*periods.shape, len(Forecasts._fields)), np.nan)
    results[..., 0] = np.where(lots > 0, lots, 1)[:, None]

    def forecast_item(item: int) -> None:
        rows = histories.rows(item)
        if rows.start == rows.stop:
            return
        policy = new_policy(histories, costs, lots[item])
        learn(policy, histories, rows)
        aheads = (periods[item] - histories.period[rows.stop - 1] - 1).tolist()
        # An empty shelf is always sold out. What matters is whether anyone asks.
        least_sale = min(lots[item], 1) or _ANY_AMOUNT
        for column, ahead in enumerate(aheads):
            order = max(policy.planned_level(ahead=ahead), least_order[item, column])
            results[item, column] = (
                order,
                policy.expected_demand(ahead=ahead),
                policy.sell_out_probability(order or least_sale, ahead=ahead),
            )

    for_each_item(forecast_item, len(histories.items), threads, report)
    return Forecasts(*np.moveaxis(results, -1, 0))


def new_policy(histories: Histories, costs: Costs, lot: float) -> Adaptive:
    season = histories.calendar.season
    return Adaptive(costs, season=season if season > 1 else None, lot=float(lot) or None)


def learn(policy: Adaptive, histories: Histories, rows: slice) -> None:
    policy._fit(histories.amount[rows], _NO_STOCK, histories.censored[rows], histories.gaps[rows])
