"""Which coming periods the orders rest on, and so need the values of the features."""

from dataclasses import replace

import numpy as np

from nvcore._planning.calendar import WEEK
from nvcore._planning.catalogue import for_each_distinct
from nvcore._planning.features.feature import farthest_period
from nvcore._planning.forecasts import periods_ahead
from nvcore._planning.inputs import Inputs
from nvcore._planning.recommend.schedule import Schedule
from nvcore._reading.notes import Notes


def with_coming_features(inputs: Inputs, schedule: Schedule, notes: Notes) -> Inputs:
    histories, inventories = inputs.histories, inputs.terms.inventory
    first, last = schedule.periods[:, 0], schedule.periods[:, -1]
    horizon = int(last.max())
    if inventories is not None:
        horizon = int((last + for_each_distinct(inventories, periods_ahead)).max())
        covered = for_each_distinct(
            inventories, lambda each: each.lead_time + len(each.order_days or [True]) - 1
        )
        first, last = np.ones_like(first), last + covered.astype(np.int64)
    period = np.arange(1, min(horizon, farthest_period(histories.calendar)) + 1)
    needed = (first <= period[:, None]) & (period[:, None] <= last)
    needed &= ~schedule.closed[:, period % WEEK].T
    return replace(inputs, features=inputs.features.planned(histories, needed, notes))
