"""Which coming periods the orders rest on, and so need the values of the features."""

from dataclasses import replace
from functools import partial

import numpy as np

from nvcore._model.inventory import Inventory
from nvcore._planning.calendar import WEEK
from nvcore._planning.catalogue import for_each_distinct
from nvcore._planning.features.feature import farthest_period
from nvcore._planning.forecasts import periods_ahead
from nvcore._planning.inputs import Inputs
from nvcore._planning.recommend.schedule import Schedule
from nvcore._planning.terms import from_period
from nvcore._reading.notes import Notes


def with_coming_features(inputs: Inputs, schedule: Schedule, notes: Notes) -> Inputs:
    histories, inventories = inputs.histories, inputs.terms.inventory
    first, last = schedule.periods[:, 0], schedule.periods[:, -1]
    horizon = int(last.max())
    if inventories is not None:
        horizon = int((last + for_each_distinct(inventories, periods_ahead)).max())
        first, covered = np.ones_like(first), np.empty_like(last)
        coming = for_each_distinct(
            inventories, lambda each: from_period(each, 1, histories.calendar)
        )
        for period in np.unique(last).tolist():
            same = last == period
            covered[same] = for_each_distinct(coming[same], partial(_last_covered, period))
        last = covered
    periods = np.arange(1, min(horizon, farthest_period(histories.calendar)) + 1)
    needed = (first <= periods[:, None]) & (periods[:, None] <= last)
    needed &= ~schedule.closed[:, periods % WEEK].T
    return replace(inputs, features=inputs.features.planned(histories, needed, notes))


def _last_covered(period: int, inventory: Inventory) -> int:
    """Return the last period before the order that follows `period`'s can arrive.

    The inventory stands at period 1.
    """
    days = inventory.order_days or (True,)
    wait = next(ahead for ahead in range(len(days)) if days[(period + ahead) % len(days)])
    return period + wait + inventory.lead_time
