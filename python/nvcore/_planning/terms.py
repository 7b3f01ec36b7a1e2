"""What each item costs, and how it is supplied."""

from dataclasses import dataclass, fields, replace
from operator import itemgetter
from typing import Any, Self

import numpy as np

from nvcore._model.costs import Costs
from nvcore._model.inventory import Inventory, opening_inventory
from nvcore._planning.calendar import WEEK, Calendar, Ints
from nvcore._planning.catalogue import Catalogue, Objects, for_each_distinct
from nvcore._planning.features.feature import days_per_period
from nvcore._planning.histories import Histories, Mask
from nvcore._planning.item_costs import CARRYING_RATE, COST_TERMS, costs_from, figures_of
from nvcore._planning.lots import stated_lots, usual_lots
from nvcore._planning.request import Request
from nvcore._planning.text import percent, some_items
from nvcore._reading.notes import Notes
from nvcore._support.arguments import Floats

_SUPPLY_TERMS = ("lead_time", "shelf_life", "order_days", "min_order")


@dataclass(frozen=True)
class Terms:
    """Each array has an entry per item. Items with equal costs, or terms, share one object."""

    costs: Objects  # of Costs
    lot: Floats  # 0 for divisible goods
    has_stated_lot: Mask
    price: Floats  # NaN where unknown
    unit_cost: Floats  # NaN where unknown
    groups: dict[str, Objects]  # labels by column, with "" for none
    # Of Inventory, whose week of order days begins on Monday. None if no terms were given.
    inventory: Objects | None
    on_hand: Floats  # NaN unless the catalogue or a flag states it

    @property
    def critical_ratio(self) -> Floats:
        return for_each_distinct(self.costs, lambda each: each.critical_ratio).astype(np.float64)

    @property
    def shared_costs(self) -> Costs | None:
        """The costs of every item, or None if they differ."""
        shared: Costs | None = _shared(self.costs)
        return shared

    @property
    def shared_inventory(self) -> Inventory | None:
        """The terms of every item, or None if they differ or there are none."""
        return None if self.inventory is None else _shared(self.inventory)

    @property
    def perishes(self) -> Mask:
        """The items whose leftovers are thrown away at the end of each period."""
        if self.inventory is None:
            return np.ones(len(self.lot), bool)
        return for_each_distinct(self.inventory, lambda each: each.shelf_life == 1).astype(bool)

    @property
    def lead_time(self) -> Ints:
        if self.inventory is None:
            return np.zeros(len(self.lot), np.int64)
        return for_each_distinct(self.inventory, lambda each: each.lead_time).astype(np.int64)

    def with_items(self, keep: Mask) -> Self:
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        arrays: Any = {name: x[keep] for name, x in values.items() if isinstance(x, np.ndarray)}
        return replace(self, groups={k: x[keep] for k, x in self.groups.items()}, **arrays)

    def with_lots_from(self, histories: Histories) -> Self:
        """Let these records alone say whether goods without a stated lot are divisible."""
        return replace(self, lot=np.where(self.has_stated_lot, self.lot, usual_lots(histories)))


def terms_for(histories: Histories, catalogue: Catalogue, request: Request, notes: Notes) -> Terms:
    inventory = _inventories(catalogue, request, histories.calendar)
    common = figures_of(request.costs) | dict(request.figures)
    lot = stated_lots(request.lot, catalogue)
    return Terms(
        _costs(catalogue, request, common, inventory, histories.calendar, notes),
        lot,
        ~np.isnan(lot),
        catalogue.numbers("price", common.get("price", np.nan)),
        catalogue.numbers("cost", common.get("cost", np.nan)),
        catalogue.groups,
        inventory,
        catalogue.numbers("on_hand", np.nan if request.on_hand is None else request.on_hand),
    ).with_lots_from(histories)


def from_period(inventory: Inventory, period: int, calendar: Calendar) -> Inventory:
    """Return the inventory with its week of order days turned so as to begin at `period`."""
    days = inventory.order_days
    if days is None or len(days) != WEEK:
        return inventory
    weekday = calendar.weekday(period)
    return inventory.replace(order_days=days[weekday:] + days[:weekday])


def _inventories(catalogue: Catalogue, request: Request, calendar: Calendar) -> Objects | None:
    common = opening_inventory(request.inventory, request.leftovers)
    keeps_stock = (
        request.on_order is not None
        or request.on_hand is not None
        or catalogue.has_any("lead_time", "shelf_life", "order_days", "on_hand")
    )
    if request.inventory is None:
        if not keeps_stock and not catalogue.has_any("min_order"):
            return None
        if keeps_stock and request.leftovers == "perish":
            common = Inventory()

    def build(own: dict[str, Any]) -> Inventory:
        inventory = common.replace(**own) if own else common
        if len(inventory.order_days or ()) == WEEK and not calendar.is_daily:
            raise ValueError(f"order days are weekdays, but the dates are a {calendar.unit} apart")
        return inventory

    return catalogue.apply(_SUPPLY_TERMS, build)


def _costs(
    catalogue: Catalogue,
    request: Request,
    common: dict[str, float],
    inventory: Objects | None,
    calendar: Calendar,
    notes: Notes,
) -> Objects:
    keeps = np.zeros(len(catalogue.items), bool)
    if inventory is not None:
        keeps = for_each_distinct(inventory, lambda each: each.shelf_life is None).astype(bool)
    years = days_per_period(calendar) / 365.25

    def build(own: dict[str, Any]) -> tuple[Costs, bool]:
        is_kept = own.pop("keeps")
        costs, assumed = costs_from(own, common, years if is_kept else None)
        # The caller's own object is exact, where a service level has been through a division.
        if request.costs is not None and not own and not assumed:
            return request.costs, False
        return costs, assumed

    built = catalogue.apply(COST_TERMS, build, keeps=keeps)
    costs, assumed = (for_each_distinct(built, itemgetter(part)) for part in (0, 1))
    if "service_level" in common:
        pairs = zip(catalogue.items, costs, strict=True)
        if names := [name for name, each in pairs if each._basis != "service_level"]:
            notes.tell(
                f"{some_items(names)}: the catalogue's costs or prices apply, and not the common "
                "service level."
            )
    if any(assumed):
        names = [name for name, flag in zip(catalogue.items, assumed, strict=True) if flag]
        which = "" if all(assumed) else f" for {some_items(names)}"
        notes.assume(
            "Stock that never expires loses nothing by waiting, so holding it is taken to cost "
            f"{percent(CARRYING_RATE)} of its cost a year{which}. State a shelf life or a holding "
            "cost to change that."
        )
    return costs


def _shared(values: Objects) -> Any:
    first, distinct = values[0], {id(each): each for each in values}.values()
    return first if all(each == first for each in distinct) else None
