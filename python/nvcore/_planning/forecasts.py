"""Learn every item's demand, and answer questions about coming periods."""

import copy
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from nvcore._model.inventory import Inventory
from nvcore._planning.calendar import Ints
from nvcore._planning.inputs import Inputs
from nvcore._planning.workers import for_each_item
from nvcore._policies.adaptive import Adaptive
from nvcore._policies.replay import Trajectory
from nvcore._policies.replay import replay as replay_one
from nvcore._support.arguments import Feedback, Floats
from nvcore._support.progress import Report

_NO_STOCK = np.empty(0)


@dataclass(frozen=True)
class Forecasts:
    """Items are numbered as in the inputs, and period 1 follows the table's last.

    Arguments are broadcast together. The answer is NaN for an item of which nothing is known.
    """

    _inputs: Inputs
    _policies: dict[int, Adaptive]

    def level(self, item: ArrayLike, period: ArrayLike) -> Floats:
        """Return the best stock to open with, when leftovers perish."""
        return self._ask(Adaptive.planned_level, item, period)

    def expected_demand(self, item: ArrayLike, period: ArrayLike) -> Floats:
        return self._ask(Adaptive.expected_demand, item, period)

    def sell_out_chance(self, item: ArrayLike, period: ArrayLike, stock: ArrayLike) -> Floats:
        return self._ask(Adaptive.sell_out_probability, item, period, stock)

    def quantile(self, item: ArrayLike, period: ArrayLike, probability: ArrayLike) -> Floats:
        return self._ask(Adaptive.quantile, item, period, probability)

    def policy(self, item: int) -> Adaptive | None:
        """Return a copy of what was learned, standing at period 1."""
        if item not in self._policies:
            return None
        policy, histories = copy.copy(self._policies[item]), self._inputs.histories
        for _ in range(-histories.period[histories.bounds[item + 1] - 1]):
            policy.skip()
        return policy

    def fitted(self, item: int, count: int, probabilities: Sequence[float] = ()) -> Floats:
        """Return what was expected of an item's last `count` rows, from the rows before each.

        A line per row has the mean and then the quantiles.
        """
        histories = self._inputs.histories
        rows = histories.rows(item)
        first = max(rows.start, rows.stop - count)
        policy = _new_policy(self._inputs, item)
        _fit(policy, self._inputs, slice(rows.start, first))
        lines = np.full((rows.stop - first, 1 + len(probabilities)), np.nan)
        for line, row in zip(lines, range(first, rows.stop), strict=True):
            if row > rows.start:
                ahead = int(histories.gaps[row])
                line[0] = policy.expected_demand(ahead=ahead)
                line[1:] = policy.quantile(probabilities, ahead=ahead)
            _fit(policy, self._inputs, slice(row, row + 1))
        return lines

    def _ask(self, question: Callable[..., object], *arguments: ArrayLike) -> Floats:
        histories, asked = self._inputs.histories, np.broadcast(*arguments)
        answers = np.full(asked.size, np.nan)
        for index, (item, period, *values) in enumerate(asked):
            if item in self._policies and not np.isnan(values).any():
                ahead = period - histories.period[histories.bounds[item + 1] - 1] - 1
                answers[index] = question(self._policies[item], *values, ahead=ahead)
        return answers.reshape(asked.shape)


def learn(inputs: Inputs, threads: int | None, report: Report) -> Forecasts:
    histories, policies = inputs.histories, {}

    def learn_item(item: int) -> None:
        if histories.lengths[item]:
            policies[item] = _new_policy(inputs, item)
            _fit(policies[item], inputs, histories.rows(item))

    for_each_item(learn_item, len(histories.items), threads, report)
    return Forecasts(inputs, policies)


def replay(
    inputs: Inputs,
    known: Ints,
    inventories: Sequence[Inventory],
    feedback: Feedback,
    threads: int | None,
    report: Report,
) -> Trajectory:
    """Give each item's first `known` rows as demand, and play the rest through its inventory."""
    histories = inputs.histories
    bounds = np.append(0, np.cumsum(histories.lengths - known))
    played = np.empty((len(Trajectory._fields), bounds[-1]))

    def replay_item(item: int) -> None:
        rows = histories.rows(item)
        demand, gaps, count = histories.amount[rows], histories.gaps[rows], known[item]
        policy = _new_policy(inputs, item, feedback)
        policy._fit(demand[:count], _NO_STOCK, np.empty(0, bool), gaps[:count])
        played[:, bounds[item] : bounds[item + 1]] = replay_one(
            policy, inventories[item], demand[count:], gaps[count:]
        )

    for_each_item(replay_item, len(histories.items), threads, report)
    return Trajectory(*played)


def _new_policy(inputs: Inputs, item: int, feedback: Feedback = "sales") -> Adaptive:
    season, terms = inputs.histories.calendar.season, inputs.terms
    lot = float(terms.lot[item]) or None
    return Adaptive(
        terms.costs[item], season=season if season > 1 else None, lot=lot, feedback=feedback
    )


def _fit(policy: Adaptive, inputs: Inputs, rows: slice) -> None:
    histories = inputs.histories
    policy._fit(histories.amount[rows], _NO_STOCK, histories.censored[rows], histories.gaps[rows])
