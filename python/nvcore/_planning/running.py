"""Read a table and work on it in this process. `partitions` does the same on workers."""

from collections.abc import Callable
from typing import Any, TypeVar

from nvcore._planning.features import feature_names
from nvcore._planning.request import Request
from nvcore._reading import as_sales
from nvcore._reading.notes import Notes
from nvcore._reading.sales import Sales
from nvcore._support.warn import warn_user

T = TypeVar("T")
Work = Callable[[Sales, Request, Notes], T]

_INVENTORY_TERMS = ("lead_time", "shelf_life", "order_days", "min_order", "on_hand", "backlog")


def reading_options(reading: dict[str, Any], features: object) -> dict[str, Any]:
    """Return the options of `read_sales`, from a function's further keywords and its features."""
    for name in _INVENTORY_TERMS:
        if name in reading:
            raise TypeError(
                f"{name} is a term of the inventory: pass "
                f"inventory=nvcore.Inventory({name}={reading[name]!r})"
            )
    return reading | {"keep": feature_names(features)}


def run_here(work: Work[T], table: object, reading: dict[str, Any], request: Request) -> T:
    sales = as_sales(table, details=request.sell_outs is not None, **reading)
    notes = Notes(list(sales.notes.all))
    result = work(sales, request, notes)
    for assumption in notes.assumptions:
        warn_user(assumption)
    return result
