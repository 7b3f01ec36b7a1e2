"""The stock to open each day with, when it can be had at once and leftovers perish."""

from functools import partial

import numpy as np

from nvcore._planning.calendar import Ints
from nvcore._planning.forecasts import Forecasts
from nvcore._planning.inputs import Inputs
from nvcore._planning.limits.arguments import Limit
from nvcore._planning.limits.sharing import Wanted, share
from nvcore._planning.recommend.decision import Decision
from nvcore._planning.terms import Terms
from nvcore._support.arguments import Floats

_ANY_AMOUNT = 1e-9
# The chance of selling a pack is averaged over its units, up to this many points in all.
_MOST_POINTS = 200_000


def opening_stock(
    inputs: Inputs, forecasts: Forecasts, periods: Ints, least: Floats, limits: list[Limit]
) -> Decision:
    """`least` is shaped like `periods`."""
    terms = inputs.terms
    item = np.arange(len(periods)).repeat(periods.shape[1])
    period, lot = periods.ravel(), terms.lot[item]
    level = forecasts.level(item, period)
    # An item of which nothing is known gets one pack, to find out.
    level = np.where(np.isnan(level), np.where(lot > 0, lot, 1), level)
    is_idle = inputs.discontinued[item] | inputs.features.is_closed(periods).ravel()
    level = np.where(is_idle, 0, np.maximum(level, least.ravel()))
    wanted = Wanted(item, period, level, lot, 0 * lot)
    order, bindings = share(wanted, limits, partial(_savings, terms, forecasts, wanted))
    # An empty shelf is always sold out. What matters is whether anyone asks.
    stock = np.where(order > 0, order, np.clip(lot, _ANY_AMOUNT, 1))
    return Decision(
        order,
        wanted.quantity,
        limits,
        bindings,
        forecasts.expected_demand(item, period),
        forecasts.sell_out_chance(item, period, stock),
        forecasts.sell_out_chance(item, period, order * (1 + 1e-8) + _ANY_AMOUNT),
    )


def _savings(
    terms: Terms, forecasts: Forecasts, wanted: Wanted, order: Ints, start: Floats, stop: Floats
) -> Floats:
    """A unit saves a stockout if demand reaches it, and otherwise is left over."""
    item, size = wanted.item[order], stop - start
    counts = np.clip(np.ceil(size), 1, max(_MOST_POINTS // len(size), 1)).astype(np.int64)
    firsts, step = np.cumsum(counts) - counts, np.arange(len(order)).repeat(counts)
    points = start[step] + (np.arange(len(step)) - firsts[step] + 0.5) * (size / counts)[step]
    chances = forecasts.sell_out_chance(item[step], wanted.period[order[step]], points)
    sells = np.add.reduceat(chances, firsts) / counts
    stockout, overage = np.array([(each.stockout, each.overage) for each in terms.costs]).T
    saving: Floats = size * (stockout[item] * sells - overage[item] * (1 - sells))
    return saving
