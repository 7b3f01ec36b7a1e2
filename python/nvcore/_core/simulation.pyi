from collections.abc import Callable, Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import Costs, Inventory, Policy, PythonCalls

_Floats: TypeAlias = NDArray[np.float64]

class Demand:
    def is_whole(self) -> bool: ...
    def draw_path(self, seed: int, replication: int, periods: int, /) -> _Floats: ...

class Settings:
    def __init__(
        self,
        checkpoints: Sequence[int],
        replications: int,
        seed: int,
        inventory: Inventory,
        group_size: int,
        first_replication: int,
        threads: int,
        /,
    ) -> None: ...

def discrete_demand(costs: Costs, probabilities: _Floats, first: float, /) -> Demand: ...
def tabulated_demand(costs: Costs, probabilities: _Floats, values: _Floats, /) -> Demand: ...
def recorded_demand(costs: Costs, demand: _Floats, rows: int, first: int, /) -> Demand: ...
def piecewise_demand(pieces: Sequence[Demand], periods: Sequence[int], /) -> Demand: ...
def mixture_demand(candidates: Sequence[Demand], weights: _Floats, /) -> Demand: ...
def panel_demand(members: Sequence[Demand], paths: int, first: int, /) -> Demand: ...
def benchmark_costs(costs: Costs, inventory: Inventory, /) -> Costs: ...
def simulate(
    policy: Policy, demand: Demand, settings: Settings, progress: Callable[[int], object] | None, /
) -> tuple[_Floats, _Floats, _Floats]: ...
def simulate_python(
    fresh: Callable[[int, int], PythonCalls],
    costs: Costs,
    demand: Demand,
    settings: Settings,
    progress: Callable[[int], object] | None,
    /,
) -> tuple[_Floats, _Floats, _Floats]: ...
def best_fixed(demand: _Floats, costs: Costs, levels: _Floats, /) -> tuple[float, float]: ...
def best_switching(
    demand: _Floats, costs: Costs, switches: int, levels: _Floats, /
) -> tuple[_Floats, float]: ...
