"""How a simulation is cut into groups of replications, and where the groups run."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nvcore import _core
from nvcore._model.demand import Builder, Recorded, part_of_demand
from nvcore._model.inventory import Inventory
from nvcore._support.arguments import Floats, float_array, whole_number
from nvcore._support.executors import run_on
from nvcore._support.progress import Report

if TYPE_CHECKING:
    from concurrent.futures import Executor

MAX_CHECKPOINTS = 10**6
MAX_REPLICATIONS = 10**8
MAX_THREADS = 4096
_LANES = 8
_MIN_TASKS, _MAX_TASKS = 8, 128
_SHARED_BYTES = 2**26


class Groups(NamedTuple):
    """The first two are indexed by group, checkpoint and measure, as in summary.hpp."""

    mean: Floats
    squared_deviations: Floats
    final_regret: Floats


Watcher = Callable[[int], object] | None  # is called with the periods done


@dataclass(frozen=True)
class Job:
    """A simulation that survives pickling. Its demands are apart, so that a task can get a part."""

    simulate: Callable[
        [Sequence[Builder], "_core.simulation.Settings", Watcher], tuple[Floats, Floats, Floats]
    ]
    demands: Sequence[Builder]  # one per item

    def run(self, settings: "Settings", watcher: Watcher = None) -> Groups:
        return Groups(*self.simulate(self.demands, settings.to_core(), watcher))

    def part(self, first: int, count: int) -> "Job":
        return Job(self.simulate, [part_of_demand(each, first, count) for each in self.demands])


@dataclass(frozen=True)
class Settings:
    checkpoints: NDArray[np.int64]
    replications: int
    seed: int
    inventory: Inventory
    group_size: int
    threads: int = 0  # all cores
    first_replication: int = 0

    def to_core(self) -> "_core.simulation.Settings":
        return _core.simulation.Settings(
            self.checkpoints.tolist(),
            self.replications,
            self.seed,
            self.inventory,
            self.group_size,
            self.first_replication,
            self.threads,
        )


def checkpoint_periods(checkpoints: int | ArrayLike | None, horizon: int) -> NDArray[np.int64]:
    if checkpoints is None or np.isscalar(checkpoints):
        count = 100 if checkpoints is None else checkpoints
        count = min(whole_number("checkpoints", count, 1, MAX_CHECKPOINTS), horizon)
        return np.array([horizon * (i + 1) // count for i in range(count)], dtype=np.int64)
    periods = float_array("checkpoints", checkpoints)
    if len(periods) > MAX_CHECKPOINTS:
        raise ValueError(f"checkpoints must number at most {MAX_CHECKPOINTS:,}, got {len(periods)}")
    valid = (periods >= 1) & (periods <= horizon) & (periods == np.floor(periods))
    if not valid.all():
        raise ValueError(
            f"checkpoints must be whole periods from 1 to the horizon ({horizon}), "
            f"got {periods[~valid][0]:g}"
        )
    return np.union1d(periods.astype(np.int64), [horizon])


def group_size(replications: int, checkpoints: int, has_lanes: bool) -> int:
    """Return a size that never depends on threads or executor, so that results do not either."""
    unit = _LANES if has_lanes and replications > 2 else 1
    most_groups = min(max(2**19 // checkpoints, 4), 512)
    return unit * math.ceil(replications / (unit * most_groups))


def thread_count(threads: int | None) -> int:
    return 0 if threads is None else whole_number("threads", threads, 1, MAX_THREADS)


def run_groups(job: Job, settings: Settings, executor: "Executor | None", report: Report) -> Groups:
    if executor is None:
        periods = settings.replications * int(settings.checkpoints[-1])
        groups = job.run(settings, lambda done: report(done / periods))
    else:
        parts = run_on(executor, Job.run, _tasks(job, settings), report)
        groups = Groups(*(np.concatenate(arrays) for arrays in zip(*parts, strict=True)))
    report(1.0)
    return groups


def _tasks(job: Job, settings: Settings) -> Iterator[tuple[Job, Settings]]:
    total, group = settings.replications, settings.group_size
    step = group * math.ceil(total / (group * _task_count(job)))
    # The executor supplies the parallelism, unless threads were asked for too.
    threads = settings.threads or 1
    for first in range(0, total, step):
        count = min(step, total - first)
        part = replace(settings, first_replication=first, replications=count, threads=threads)
        yield job.part(first, count), part


def _task_count(job: Job) -> int:
    """A single path goes whole with every task, so a long one gets fewer tasks."""
    arrays = [each.array for each in job.demands if isinstance(each, Recorded)]
    shared = sum(array.nbytes for array in arrays if array.ndim == 1)
    return min(max(_SHARED_BYTES // max(shared, 1), _MIN_TASKS), _MAX_TASKS)
