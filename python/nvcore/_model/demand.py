"""Every kind of demand that `simulate` accepts, reduced to a recipe that can be pickled."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from nvcore import _core
from nvcore._model.distributions import Piecewise, Pmf
from nvcore._model.scipy_tables import Lattice, Quantiles, is_scipy_distribution, tabulate
from nvcore._support.arguments import Floats, check_not_negative, float_array, is_one_column
from nvcore._support.warn import warn_user

Builder = Callable[[_core.Costs], "_core.simulation.Demand"]


@dataclass(frozen=True)
class Recorded:
    """Builds the demand of an array: one path for all, or a row per replication from `first` on."""

    array: Floats
    first: int = 0

    def __call__(self, costs: _core.Costs) -> "_core.simulation.Demand":
        rows = len(self.array) if self.array.ndim == 2 else 1
        return _core.simulation.recorded_demand(costs, self.array, rows, self.first)

    def part(self, first: int, count: int) -> "Recorded":
        return self if self.array.ndim == 1 else Recorded(self.array[first : first + count], first)


@dataclass(frozen=True)
class Panel:
    """Builds a demand whose members serve `paths` replications each, from `first` on."""

    members: Sequence[Builder]
    paths: int
    first: int = 0

    def __call__(self, costs: _core.Costs) -> "_core.simulation.Demand":
        members = [build(costs) for build in self.members]
        return _core.simulation.panel_demand(members, self.paths, self.first)

    def part(self, first: int, count: int) -> "Panel":
        members = self.members[first // self.paths : (first + count) // self.paths]
        return Panel(members, self.paths, first)


def part_of_demand(build: Builder, first: int, count: int) -> Builder:
    """Return no more of a whole demand than `count` replications from `first` on need."""
    return build.part(first, count) if isinstance(build, Recorded | Panel) else build


@dataclass(frozen=True)
class DemandSource:
    build: Builder
    periods: int | None = None  # None when it never runs out
    rows: int | None = None  # None when it serves any number of replications


def demand_source(demand: Any, name: str = "demand") -> DemandSource:
    if isinstance(demand, DemandSource):
        return demand
    if isinstance(demand, Piecewise):
        builders = [distribution_builder(piece, f"a piece of {name}") for _, piece in demand.pieces]
        lengths = [periods for periods, _ in demand.pieces]
        return DemandSource(partial(_piecewise, builders, lengths), demand.periods)
    if _is_distribution(demand):
        return DemandSource(distribution_builder(demand, name))
    if not hasattr(demand, "__len__") or isinstance(demand, str | bytes | dict):
        raise TypeError(
            f"{name} must be a SciPy distribution, Pmf, Piecewise, prior or array, got {demand!r}"
        )
    array = float_array(name, demand, dimensions=(1,) if is_one_column(demand) else (1, 2))
    if array.size == 0:
        raise ValueError(f"{name} must not be empty")
    check_not_negative(name, array)  # here, since a worker knows only its own rows
    if array.ndim == 2 and _rows_look_like_periods(demand, array):
        warn_user(
            f"{name} is read as {len(array)} replications of {array.shape[1]} period(s), a row "
            "each: if its rows are periods, transpose it or pass one column"
        )
    rows = len(array) if array.ndim == 2 else None
    return DemandSource(Recorded(array), array.shape[-1], rows)


def distribution_builder(distribution: Any, name: str) -> Builder:
    if not _is_distribution(distribution):
        raise TypeError(f"{name} must be a SciPy distribution or a Pmf, got {distribution!r}")
    if hasattr(distribution, "_demand_builder"):  # a prior
        builder: Builder = distribution._demand_builder()
        return builder
    return partial(from_table, distribution_table(distribution, name))


def distribution_table(distribution: Any, name: str) -> Lattice | Quantiles:
    if isinstance(distribution, Pmf):
        return Lattice(distribution.probabilities, 0)
    return tabulate(distribution, name)


def from_table(table: Lattice | Quantiles, costs: _core.Costs) -> "_core.simulation.Demand":
    if isinstance(table, Lattice):
        return _core.simulation.discrete_demand(costs, table.probabilities, table.first)
    return _core.simulation.tabulated_demand(costs, table.probabilities, table.values)


def _is_distribution(candidate: object) -> bool:
    return (
        isinstance(candidate, Pmf)
        or hasattr(candidate, "_demand_builder")
        or is_scipy_distribution(candidate)
    )


def _rows_look_like_periods(demand: Any, array: Floats) -> bool:
    is_dated = hasattr(getattr(demand, "index", None), "day_of_week")
    return is_dated or array.shape[1] == 1 < len(array)


def _piecewise(
    builders: Sequence[Builder], lengths: Sequence[int], costs: _core.Costs
) -> "_core.simulation.Demand":
    return _core.simulation.piecewise_demand([build(costs) for build in builders], lengths)
