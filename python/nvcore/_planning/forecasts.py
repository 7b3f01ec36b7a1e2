"""Learn every item's demand, and answer questions about coming periods."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from nvcore import _core
from nvcore._model.inventory import Inventory
from nvcore._planning.calendar import Ints
from nvcore._planning.features.effects import Effects
from nvcore._planning.features.feature import farthest_period
from nvcore._planning.histories import Mask
from nvcore._planning.inputs import Inputs
from nvcore._planning.pooling import pooled_table
from nvcore._policies.adaptive import Adaptive
from nvcore._policies.replay import Trajectory
from nvcore._simulation.runs import thread_count
from nvcore._support.arguments import Feedback, Floats
from nvcore._support.progress import Report

# Effects are worked out for at most this much of a shelf life. Later periods only bear on waste.
_LONGEST_LIFE = 28


@dataclass(frozen=True)
class Forecasts:
    """Items are numbered as in the inputs, and period 1 follows the table's last.

    Arguments are broadcast together. The answer is NaN for an item of which nothing is known.
    """

    _inputs: Inputs
    _learned: _core.pooling.Learned
    _positions: Ints  # of each item among those that were learned

    def with_items(self, keep: Mask) -> Self:
        return replace(self, _positions=self._positions[keep])

    def level(self, item: Ints | int, period: ArrayLike) -> Floats:
        """Return the best stock to open with, when leftovers perish."""
        return _ask(self._learned.level, self._positions[item], period)

    def expected_demand(self, item: Ints | int, period: ArrayLike) -> Floats:
        return _ask(self._learned.expected_demand, self._positions[item], period)

    def sell_out_chance(self, item: Ints | int, period: ArrayLike, stock: ArrayLike) -> Floats:
        return _ask(self._learned.sell_out_chance, self._positions[item], period, stock)

    def quantile(self, item: Ints | int, period: ArrayLike, probability: ArrayLike) -> Floats:
        return _ask(self._learned.quantile, self._positions[item], period, probability)

    def policy(self, item: int) -> Adaptive | None:
        """Return a copy of the item's policy, which stands at period 1 and knows its effects."""
        core = self._learned.policy(int(self._positions[item]))
        return None if core is None else Adaptive._over(core)

    def fitted(self, item: int, count: int, probabilities: Sequence[float] = ()) -> Floats:
        """Return what was expected of an item's last `count` rows, from the rows before each.

        A line per row has the mean and then the quantiles.
        """
        item = int(self._positions[item])
        rows = self._inputs.histories.rows(item)
        lines = self._learned.fitted(item, max(rows.start, rows.stop - count), probabilities)
        return lines.reshape(-1, 1 + len(probabilities))

    def effects(self) -> list[str]:
        """Return what each feature does to the average item, such as "promotion: +38%"."""
        if not self._inputs.features.all:
            return []
        return self._effects.overall(np.flatnonzero(self._inputs.is_sampled))

    def effects_on(self, item: int, period: int) -> list[str]:
        """Return the same for one item in one coming period."""
        return self._effects.on(int(self._positions[item]), period)

    @property
    def _effects(self) -> Effects:
        inputs = self._inputs
        return Effects(inputs.features, inputs.histories.calendar.unit, self._learned.effects)


def learn(inputs: Inputs, threads: int | None, report: Report) -> Forecasts:
    """Effects are worked out as far as the horizon of the inputs' features."""
    closed, items = inputs.features.closed, len(inputs.histories.items)
    closures = np.empty((0, items)) if closed is None else closed.astype(np.float64)
    table = pooled_table(inputs, inputs.features.horizon)
    learned = table.learn(closures, thread_count(threads), _in_shares(report))
    return Forecasts(inputs, learned, np.arange(items))


def replay(
    inputs: Inputs,
    known: Ints,
    inventories: Sequence[Inventory],
    feedback: Feedback,
    threads: int | None,
    report: Report,
) -> Trajectory:
    """Give each item's first `known` rows as demand, and play the rest through its inventory."""
    distinct = {id(inventory): inventory for inventory in inventories}.values()
    ahead = min(max(map(periods_ahead, distinct)), farthest_period(inputs.histories.calendar))
    table = pooled_table(inputs, ahead, feedback)
    played = table.replay(
        known, list(inventories), ahead, thread_count(threads), _in_shares(report)
    )
    return Trajectory(*played)


def periods_ahead(inventory: Inventory) -> int:
    """Return how many periods after its own an order can be swayed by."""
    life, cycle = inventory.shelf_life, len(inventory.order_days or [True])
    if life == 1:
        return inventory.lead_time
    return inventory.lead_time + cycle + (cycle if life is None else min(life, _LONGEST_LIFE))


def _ask(
    question: Callable[[ArrayLike, ArrayLike, ArrayLike], Floats],
    item: ArrayLike,
    period: ArrayLike,
    value: ArrayLike = 0.0,
) -> Floats:
    items, periods, values = np.broadcast_arrays(item, period, value)
    return question(items.ravel(), periods.ravel() - 1, values.ravel()).reshape(items.shape)


def _in_shares(report: Report) -> Callable[[int], object]:
    return lambda done: report(done / _core.pooling.WHOLE_JOB)
