"""How a simulation is cut into groups of replications, and where the groups run."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nvcore import _core
from nvcore._model.inventory import Inventory
from nvcore._support.arguments import Floats, float_array, whole_number
from nvcore._support.progress import Report

if TYPE_CHECKING:
    from concurrent.futures import Executor

MAX_CHECKPOINTS = 10**6
MAX_REPLICATIONS = 10**8
MAX_THREADS = 4096
_LANES = 8
_MAX_TASKS = 128


class Groups(NamedTuple):
    """The first two are indexed by group, checkpoint and measure, as in summary.hpp."""

    mean: Floats
    squared_deviations: Floats
    final_regret: Floats


# Runs a settings, calling its second argument with the periods done. It must survive pickling.
Job = Callable[
    ["_core.simulation.Settings", Callable[[int], object] | None], tuple[Floats, Floats, Floats]
]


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
        groups = Groups(*job(settings.to_core(), lambda done: report(done / periods)))
    else:
        groups = _run_on(executor, job, settings, report)
    report(1.0)
    return groups


def _run_part(job: Job, settings: Settings) -> Groups:
    return Groups(*job(settings.to_core(), None))


def _run_on(executor: "Executor", job: Job, settings: Settings, report: Report) -> Groups:
    from concurrent.futures import as_completed

    if not hasattr(executor, "submit"):
        raise TypeError(f"executor must be a concurrent.futures.Executor, got {executor!r}")
    step = settings.group_size * math.ceil(
        settings.replications / (settings.group_size * _MAX_TASKS)
    )
    futures = []
    try:
        for first in range(0, settings.replications, step):
            count = min(step, settings.replications - first)
            # The executor supplies the parallelism, unless threads were asked for too.
            part = replace(
                settings, first_replication=first, replications=count, threads=settings.threads or 1
            )
            futures.append(executor.submit(_run_part, job, part))
        for done, future in enumerate(as_completed(futures), 1):
            future.result()
            report(done / len(futures))
    finally:
        for future in futures:
            future.cancel()
    parts = [future.result() for future in futures]
    return Groups(*(np.concatenate(arrays) for arrays in zip(*parts, strict=True)))
