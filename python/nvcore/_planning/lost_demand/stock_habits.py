"""How likely an item's last sale of the day was its last unit, before the clock is consulted.

Shops stock much the same from day to day, or from week to week. So a day that stops at the count
at which other days sold out is suspect, and one that passed that count is not. Each day's stock is
drawn from a mixture: ample; anything; or near that of the neighbouring sell-outs, more or less
tightly. The mixture's weights are learned for each item.
"""

import numpy as np
from scipy.special import expit

from nvcore._planning.lost_demand.neighbours import Neighbours
from nvcore._support.arguments import Floats

# Scales of a logistic law for the logarithm of the stock.
_WIDTHS = (0.02, 0.08, 0.25)
# The prior, in days: ample stock, then one day shared among the other habits.
_AMPLE_DAYS = 4.0
_TINY = 1e-12


class StockHabits:
    """Arrays have a line per item and a column per open day."""

    def __init__(self, units: Floats, per_purchase: Floats, neighbours: list[Neighbours]) -> None:
        self._sold = units > 0
        self._neighbours = neighbours
        # The stock ran out with the last purchase if it lay between these.
        safe = np.maximum(units, per_purchase)
        self._low, self._high = np.log(safe - per_purchase / 2), np.log(safe + per_purchase / 2)
        self._log_units = np.log(safe)
        mean = units.sum(1, keepdims=True) / self._sold.sum(1, keepdims=True)
        passed = np.exp(-(safe - per_purchase) / mean)
        stops = passed * -np.expm1(-per_purchase / mean)
        self._any_stock = stops, passed - stops
        others = 1 + len(neighbours) * len(_WIDTHS)
        self._prior = np.append(_AMPLE_DAYS, np.full(others, 1 / others))[:, None, None]
        self._weights = np.broadcast_to(self._prior, (others + 1, len(units), 1))

    def update(self, chance: Floats, silence: Floats) -> Floats:
        """Take one EM step from the last `chance` of a sell-out, and return the next.

        `silence` is the chance of no further sale that day, had there been stock.
        """
        stops, lasts = self._habits(chance * self._sold)
        stops *= self._weights
        likelihood = stops + lasts * self._weights * silence
        total = likelihood.sum(0)
        days = (likelihood * (self._sold / total)).sum(2, keepdims=True)
        self._weights = days + self._prior
        updated: Floats = stops.sum(0) / total
        return updated

    def _habits(self, chance: Floats) -> tuple[Floats, Floats]:
        """Return, for each habit, the chances that stock equalled the sales and exceeded them."""
        habits = [(np.zeros_like(chance), np.ones_like(chance)), self._any_stock]
        weight = chance**2 + _TINY * self._sold
        for near in self._neighbours:
            usual = near.total(weight * self._log_units) / (near.total(weight) + _TINY**2)
            for width in _WIDTHS:
                lasts = expit((usual - self._high) / width)
                habits.append((expit((usual - self._low) / width) - lasts, lasts))
        stops, lasts = zip(*habits, strict=True)
        return np.array(stops), np.array(lasts)
