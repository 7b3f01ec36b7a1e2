"""The backtests of the parts of a table, as one."""

from dataclasses import fields, replace
from typing import Any

import numpy as np

from nvcore._planning.backtest.outcome import Outcome
from nvcore._planning.backtest.result import Backtest


def merged_backtests(parts: list[Backtest], notes: list[str]) -> Backtest:
    """The parts have different items, which are put in order."""
    first = parts[0]
    if len({(*part._outcomes, part._is_instant) for part in parts}) > 1:
        raise ValueError(
            "the catalogue's terms differ so that parts of the table were scored in different "
            "ways; name the policies, or leave out the executor"
        )
    histories = [part._scored for part in parts]
    names = [name for each in histories for name in each.items]
    order = np.argsort(np.array(names, object), kind="stable")
    lengths = np.concatenate([each.lengths for each in histories])
    bounds = np.append(0, np.cumsum(lengths[order]))
    shifts = (np.cumsum(lengths) - lengths)[order] - bounds[:-1]
    rows = np.arange(bounds[-1]) + shifts.repeat(lengths[order])

    def by_row(objects: list[Any]) -> dict[str, Any]:
        named = {field.name: getattr(objects[0], field.name) for field in fields(objects[0])}
        return {
            name: np.concatenate([getattr(each, name) for each in objects])[rows]
            for name, value in named.items()
            if isinstance(value, np.ndarray) and name != "bounds"
        }

    def shared(name: str) -> Any:
        value = getattr(first, name)
        return value if all(getattr(part, name) == value for part in parts) else None

    items = [names[item] for item in order]
    return replace(
        first,
        _scored=replace(histories[0], items=items, bounds=bounds, **by_row(histories)),
        _outcomes={
            label: Outcome(**by_row([part._outcomes[label] for part in parts]))
            for label in first._outcomes
        },
        _hindsight=Outcome(**by_row([part._hindsight for part in parts])),
        _rates=np.concatenate([part._rates for part in parts])[order],
        costs=shared("costs"),
        inventory=shared("inventory"),
        notes=notes,
    )
