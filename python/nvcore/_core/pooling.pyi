from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import Inventory, Policy

_Floats = NDArray[np.float64]
_Progress = Callable[[int], object] | None

WHOLE_JOB: int

def names_a_price(name: str, /) -> bool: ...
def names_a_holiday(name: str, /) -> bool: ...

class Learned:
    def level(self, items: ArrayLike, aheads: ArrayLike, _: ArrayLike, /) -> _Floats: ...
    def expected_demand(self, items: ArrayLike, aheads: ArrayLike, _: ArrayLike, /) -> _Floats: ...
    def sell_out_chance(
        self, items: ArrayLike, aheads: ArrayLike, stocks: ArrayLike, /
    ) -> _Floats: ...
    def quantile(
        self, items: ArrayLike, aheads: ArrayLike, probabilities: ArrayLike, /
    ) -> _Floats: ...
    def fitted(self, item: int, first_row: int, probabilities: Sequence[float], /) -> _Floats: ...
    def effects(self, feature: int, items: ArrayLike, values: ArrayLike, /) -> _Floats: ...
    def policy(self, item: int, /) -> Policy | None: ...

class Table:
    def __init__(
        self,
        bounds: ArrayLike,
        period: ArrayLike,
        amount: ArrayLike,
        censored: ArrayLike,
        days: ArrayLike,
        first_period: int,
        season: int,
        days_per_period: float,
        sample: list[int],
        templates: list[Any],
        template_of: ArrayLike,
        /,
    ) -> None: ...
    def add_grouping(self, group_of: ArrayLike, groups: int, /) -> None: ...
    def add_feature(
        self, kind: int, acts_early: bool, values: _Floats, first_period: int, /
    ) -> None: ...
    def learn(self, closed: _Floats, threads: int, progress: _Progress, /) -> Learned: ...
    def replay(
        self,
        known_rows: ArrayLike,
        inventories: Sequence[Inventory],
        periods_ahead: int,
        threads: int,
        progress: _Progress,
        /,
    ) -> _Floats: ...
