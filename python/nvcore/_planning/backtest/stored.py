"""A backtest as a pickle holds it: plain values, so that the private classes are free to change."""

from typing import TYPE_CHECKING, Any

import numpy as np

from nvcore._planning.backtest.outcome import Outcome
from nvcore._planning.calendar import Calendar
from nvcore._planning.histories import Histories

if TYPE_CHECKING:
    from nvcore._planning.backtest.result import Backtest

_VERSION = 2
_PUBLIC = ("costs", "warmup", "leftovers", "notes", "inventory", "start")


def stored(result: "Backtest") -> dict[str, Any]:
    scored, calendar = result._scored, result._scored.calendar
    return {
        "version": _VERSION,
        "records": {
            "items": scored.items,
            "bounds": scored.bounds,
            "period": scored.period,
            "amount": scored.amount,
            "is_demand": scored.is_demand,
            "sold_out": scored.sold_out,
            "knows_stock": scored.knows_stock,
            "stock": scored.stock,
        },
        "calendar": {"last": calendar.last, "step": calendar.step, "in_months": calendar.in_months},
        "feedback": result._feedback,
        "outcomes": {label: outcome.arrays() for label, outcome in result._outcomes.items()},
        "hindsight": result._hindsight.arrays(),
        "rates": result._rates,
        **{name: getattr(result, name) for name in _PUBLIC},
    }


def restored(state: dict[str, Any]) -> dict[str, Any]:
    """Return the fields of a `Backtest`."""
    if "version" not in state:
        state = _from_version_1(state)
    if state["version"] > _VERSION:
        raise ValueError(
            f"this Backtest was saved in format version {state['version']}, by a newer nvcore"
        )
    records, calendar = state["records"], state["calendar"]
    return {
        "_scored": Histories(
            items=records["items"],
            bounds=records["bounds"],
            period=records["period"],
            amount=records["amount"],
            is_demand=records["is_demand"],
            sold_out=records["sold_out"],
            calendar=Calendar(calendar["last"], calendar["step"], calendar["in_months"]),
            knows_stock=records["knows_stock"],
            stock=records["stock"],
        ),
        "_feedback": state["feedback"],
        "_outcomes": {label: Outcome(**arrays) for label, arrays in state["outcomes"].items()},
        "_hindsight": Outcome(**state["hindsight"]),
        "_rates": state["rates"],
        **{name: state[name] for name in _PUBLIC},
    }


def _from_version_1(state: dict[str, Any]) -> dict[str, Any]:
    scored, costs = state["_scored"], state["costs"]
    stocks = zip(state["_feedback"], state["_stocks"], strict=True)
    return state | {
        "version": 2,
        "records": scored | {"stock": None},
        "calendar": scored["calendar"],
        "feedback": state["_feedback"],
        "outcomes": {label: {"stock": stock} for label, stock in stocks},
        "hindsight": {"stock": state["_hindsight"]},
        "rates": np.tile([costs.holding, costs.stockout, 0], (len(scored["items"]), 1)),
        "inventory": None,
        "start": None,
    }
