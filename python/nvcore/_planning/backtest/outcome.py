"""What became of the stock in each scored period, under one policy."""

from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from nvcore._planning.histories import Mask
from nvcore._policies.replay import Trajectory
from nvcore._support.arguments import Floats


@dataclass(frozen=True)
class Outcome:
    """The parts of a `Trajectory` that do not follow from stock and demand. The rest are None."""

    stock: Floats
    order: Floats | None = None
    expired: Floats | None = None
    overdue: Floats | None = None

    @classmethod
    def blank(cls, rows: int, is_instant: bool, has_backlog: bool) -> Self:
        """`is_instant` is for the papers' inventories, in which any stock can be had at once."""
        needed = (True, not is_instant, not is_instant, has_backlog)
        stock, *others = (np.zeros(rows) if flag else None for flag in needed)
        assert stock is not None
        return cls(stock, *others)

    def record(self, rows: slice, played: Trajectory, wanted: Mask | slice = slice(None)) -> None:
        for name, values in self.arrays().items():
            values[rows] = getattr(played, name)[wanted]

    def of_rows(self, rows: slice) -> "Outcome":
        return Outcome(**{name: values[rows] for name, values in self.arrays().items()})

    def arrays(self) -> dict[str, Floats]:
        named = ((field.name, getattr(self, field.name)) for field in fields(self))
        return {name: values for name, values in named if values is not None}
