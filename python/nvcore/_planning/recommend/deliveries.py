"""The quantity to order now, for stock that takes time to arrive or is kept."""

from functools import partial
from typing import NamedTuple

import numpy as np

from nvcore._model.inventory import Inventory
from nvcore._planning.calendar import WEEK, Calendar, Dates, Ints
from nvcore._planning.forecasts import Forecasts
from nvcore._planning.histories import Mask
from nvcore._planning.inputs import Inputs
from nvcore._planning.limits.arguments import Limit
from nvcore._planning.limits.sharing import Binding, Wanted, share
from nvcore._planning.recommend.decision import Decision
from nvcore._planning.recommend.schedule import Schedule
from nvcore._policies.adaptive import Adaptive
from nvcore._policies.order_plans import order_savings, plan_order
from nvcore._support.arguments import Floats
from nvcore._support.progress import Report


class _Row(NamedTuple):
    order: float
    on_hand: float
    on_order: float
    can_order: bool
    arrives: float  # in periods from the order
    lasts: float
    demand: float = np.nan
    shortage: float = np.nan
    waste: float = np.nan
    sell_out: float = np.nan
    service: float = np.nan
    expires_early: bool = False


class _Item:
    """One item's inventory, moved forward on the demand that is expected."""

    def __init__(
        self, item: int, inventory: Inventory, lot: float, closed: Mask, forecasts: Forecasts
    ) -> None:
        self.inventory, self._item, self._lot = inventory, item, lot
        self._closed, self._forecasts = closed, forecasts
        self._life = inventory.shelf_life
        self._moved: Adaptive | None = None
        self._period, self._unsold_fraction = 1, 0.0

    def move_to(self, period: int, order: float) -> None:
        """Place `order` in the present period, and none in the others before `period`."""
        if period == self._period:
            return
        periods, self._moved = np.arange(self._period, period), self._policy()
        expected = np.nan_to_num(self._forecasts.expected_demand(self._item, periods))
        for demand in np.where(self._closed[periods % WEEK], 0, expected).tolist():
            wanted = demand + self._unsold_fraction
            units = max(round(wanted), 0) if self._lot > 0 and self._lot % 1 == 0 else wanted
            self.inventory.step(order, units)
            if self._moved is not None:
                self._moved.skip()
            order, self._unsold_fraction = 0, wanted - units
        self._period = period

    def best_plan(self, least: float) -> _Row:
        """`least` is the lowest stock worth opening with, for goods that last one period."""
        row = self.plan(None)
        if row.order >= least or not row.can_order:
            return row
        inventory = self.inventory
        due = inventory.on_order[inventory.lead_time :]
        is_stocked = (due and due[0] > 0) or (inventory.lead_time == 0 and row.on_hand > 0)
        return row if is_stocked or least < inventory.min_order else self.plan(least)

    def plan(self, quantity: float | None) -> _Row:
        inventory = self.inventory
        on_hand = inventory.on_hand
        state = on_hand, inventory.position - on_hand, inventory.can_order
        if (policy := self._policy()) is None:
            order = self._trial_order() if quantity is None else quantity
            return _Row(order, *state, inventory.lead_time, np.nan)
        plan = plan_order(policy, inventory, self._closed_ahead(), quantity)
        row = _Row(plan.order, *state, *plan[1:])
        if (life := self._life) is None or life >= row.lasts:
            return row
        bare = self._period + int(row.arrives) + np.arange(life, int(row.lasts))
        return row._replace(expires_early=not self._closed[bare % WEEK].all())

    def savings(self, quantities: Floats) -> Floats:
        if (policy := self._policy()) is None:
            return np.zeros(len(quantities))
        return order_savings(policy, self.inventory, quantities, self._closed_ahead())

    def _policy(self) -> Adaptive | None:
        """Until it must move, each use takes a copy: keeping them all would double their memory."""
        return self._forecasts.policy(self._item) if self._moved is None else self._moved

    def _trial_order(self) -> float:
        """An item of which nothing is known gets the least that can be ordered, to find out."""
        inventory, pack = self.inventory, self._lot or 1
        if inventory.position > 0 or not inventory.can_order:
            return 0
        return pack * max(float(np.ceil(inventory.min_order / pack)), 1)

    def _closed_ahead(self) -> list[bool]:
        if not any(week := self._closed.tolist()):
            return []
        options, today = self.inventory._options(), self._period % WEEK
        horizon = options["lead_time"] + len(options["order_days"]) + (self._life or 0)
        closed: list[bool] = (week[today:] + week[:today]) * (horizon // WEEK + 2)
        return closed


def deliveries(
    inputs: Inputs,
    forecasts: Forecasts,
    schedule: Schedule,
    inventories: list[Inventory],
    least: Floats,
    limits: list[Limit],
    report: Report,
) -> Decision:
    """Each later order supposes that the earlier ones were placed, and demand was as expected.

    `least` is shaped like the schedule's periods.
    """
    (count, days), terms = schedule.periods.shape, inputs.terms
    items = [
        _Item(item, inventories[item], lot, schedule.closed[item], forecasts)
        for item, lot in enumerate(terms.lot.tolist())
    ]
    min_order = np.array([each.min_order for each in inventories], np.float64)
    table, unlimited = np.empty((count, days, len(_Row._fields))), np.empty((count, days))
    order, bindings = np.zeros(count), list[Binding]()
    for day, periods in enumerate(schedule.periods.T):
        for index, item in enumerate(items):
            item.move_to(int(periods[index]), order[index])
            is_idle = inputs.discontinued[index]
            table[index, day] = item.plan(0) if is_idle else item.best_plan(least[index, day])
            report((day + (index + 1) / count) / days)
        unlimited[:, day] = table[:, day, 0]
        wanted = Wanted(np.arange(count), periods, unlimited[:, day], terms.lot, min_order)
        order, binding = share(wanted, limits, partial(_savings, items))
        bindings += [each._replace(orders=each.orders * days + day) for each in binding]
        for index in np.flatnonzero(order != wanted.quantity).tolist():
            table[index, day] = items[index].plan(order[index])
    rows = dict(zip(_Row._fields, table.reshape(count * days, -1).T, strict=True))
    calendar = inputs.histories.calendar
    return _decision(rows, unlimited.ravel(), limits, bindings, schedule.periods.ravel(), calendar)


def _savings(items: list[_Item], order: Ints, start: Floats, stop: Floats) -> Floats:
    firsts = np.flatnonzero(start == 0)
    parts = zip(order[firsts].tolist(), np.split(stop, firsts[1:]), strict=True)
    return np.concatenate([np.diff(items[i].savings(steps), prepend=0) for i, steps in parts])


def _decision(
    rows: dict[str, Floats],
    unlimited: Floats,
    limits: list[Limit],
    bindings: list[Binding],
    periods: Ints,
    calendar: Calendar,
) -> Decision:
    def dates(ahead: Floats) -> Dates:
        known = calendar.timestamps(periods + np.nan_to_num(ahead).astype(np.int64))
        return np.where(np.isnan(ahead), np.datetime64("NaT", "ns"), known)

    can_order = rows["can_order"] > 0
    return Decision(
        rows["order"],
        unlimited,
        limits,
        bindings,
        rows["demand"],
        rows["sell_out"],
        1 - rows["service"],
        {
            "on_hand": rows["on_hand"],
            "on_order": rows["on_order"],
            "arrives": dates(np.where(can_order, rows["arrives"], np.nan)),
            "lasts_until": dates(rows["arrives"] + rows["lasts"] - 1),
            "expected_shortage": rows["shortage"],
            "expected_waste": rows["waste"],
        },
        {
            "not an order day": ~can_order,
            "the order expires before the next delivery can come": can_order
            & (rows["expires_early"] > 0),
        },
    )
