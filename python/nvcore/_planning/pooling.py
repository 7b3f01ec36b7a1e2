"""Hand a table to the core, which learns its items together."""

import numpy as np
import pandas as pd

from nvcore import _core
from nvcore._planning.calendar import Ints
from nvcore._planning.features.feature import days_per_period
from nvcore._planning.inputs import Inputs
from nvcore._policies.adaptive import Adaptive
from nvcore._support.arguments import Feedback

_MOST_GROUPINGS = 20


def pooled_table(inputs: Inputs, last: int, feedback: Feedback = "sales") -> _core.pooling.Table:
    """`last` is the last period that is to be forecast with its effects."""
    histories, calendar = inputs.histories, inputs.histories.calendar
    first = int(histories.period.min(initial=0))
    sample = np.flatnonzero(inputs.is_sampled).tolist()
    # Sums are rounded alike only if they are taken in one order.
    sample.sort(key=histories.items.__getitem__)
    table = _core.pooling.Table(
        histories.bounds,
        histories.period,
        histories.amount,
        histories.censored,
        calendar.dates(np.arange(first, last + 1)).view(np.int64),
        first,
        calendar.season,
        days_per_period(calendar),
        sample,
        *_new_policies(inputs, feedback),
    )
    for group_of in _groupings(inputs, sample):
        table.add_grouping(group_of, int(group_of.max()) + 1)
    for feature in inputs.features.all:
        values = np.broadcast_to(feature.values, (len(feature.values), len(histories.items)))
        table.add_feature(feature.kind, feature.is_holiday, values, feature.first)
    return table


def _groupings(inputs: Inputs, sample: list[int]) -> list[Ints]:
    """Return each way of grouping the items, as each item's group or -1 for none."""
    columns = [labels for _, labels in sorted(inputs.terms.groups.items())]
    # Names such as STORE_PRODUCT, unless a part is the same for all, as in item_1 and item_2.
    names = inputs.histories.items
    if all(names[item].count("_") == 1 for item in sample):
        parts = [name.split("_") for name in names]
        for side in (0, 1):
            labels = np.array([each[side] if len(each) == 2 else "" for each in parts], object)
            columns += [labels] if len(set(labels[sample])) > 1 else []
    groupings: list[Ints] = []
    for labels in columns:
        # A group outside the sample has nothing to give, and groups of one are only items again.
        sampled = pd.Index(labels[sample]).drop("", errors="ignore")
        group_of = sampled.unique().get_indexer(pd.Index(labels))
        if sampled.has_duplicates and not any(
            np.array_equal(group_of[sample], other[sample]) for other in groupings
        ):
            groupings.append(group_of)
    return groupings[:_MOST_GROUPINGS]


def _new_policies(inputs: Inputs, feedback: Feedback) -> tuple[list[Adaptive], list[int]]:
    """Return one for each distinct costs and lot, and which of them each item has."""
    season, terms = inputs.histories.calendar.season, inputs.terms
    policies: list[Adaptive] = []
    chosen, positions = [], {}
    for costs, lot in zip(terms.costs, terms.lot.tolist(), strict=True):
        if (key := (id(costs), lot)) not in positions:
            positions[key] = len(policies)
            cycle = season if season > 1 else None
            policies.append(Adaptive(costs, season=cycle, lot=lot or None, feedback=feedback))
        chosen.append(positions[key])
    return policies, chosen
