"""The simulator's speed by policy, instruction set and thread count, and how it scales."""

import multiprocessing
import re
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import nvcore as nv
from measure.timing import Row, duration, faster, quickest
from measure.workloads import every_policy, simulation, usual_horizon, weighted
from nvcore import _core

USUAL = {"horizon": 10_000, "replications": 1000, "levels": 31}


def by_policy():
    targets = _core.vector_targets()[::-1]
    for name, policy in every_policy().items():
        horizon = usual_horizon(policy)
        (rough,) = quickest(simulation(policy, 8, horizon), rounds=1)
        replications = 16 * max(round(0.08 / (rough * horizon * 16)), 1)
        works = [simulation(policy, replications, horizon, target) for target in targets]
        works.append(simulation(policy, replications, horizon, threads=2))
        *alone, two = quickest(*works, rounds=5)
        shown = [f"{target}: {duration(each)}" for target, each in zip(targets, alone, strict=True)]
        threads = faster(name, two, "", alone[0]).ratio
        yield Row(name, shown[0], ", ".join(shown[1:]), f"two threads: {threads}")


def scaling():
    # A new process each, since a process's peak memory never falls.
    spawn = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, mp_context=spawn, max_tasks_per_child=1) as pool:
        usual = None
        for size in (None, *USUAL):
            sizes = USUAL | ({size: 10 * USUAL[size]} if size else {})
            seconds, megabytes = pool.submit(_time_and_memory, **sizes).result()
            usual = usual or seconds
            work = "ExpWeights: " + ", ".join(f"{name} {n:,}" for name, n in sizes.items())
            ratio = f"{seconds / usual:.1f}× the time" if size else ""
            yield Row(work, f"{duration(seconds)}, {megabytes:.1f} MB", "", ratio)


def _time_and_memory(horizon, replications, levels):
    policy = weighted(nv.ExpWeights, levels, horizon)
    simulation(policy, 8, 100)[0]()
    before = _peak_megabytes()
    (seconds,) = quickest((simulation(policy, replications, horizon)[0], 1), rounds=1)
    return seconds, _peak_megabytes() - before


def _peak_megabytes():
    # Not getrusage, whose peak is inherited from the parent process.
    status = Path("/proc/self/status")
    if not status.exists():
        return float("nan")
    return int(re.search(r"VmHWM:\s*(\d+)", status.read_text())[1]) / 1024
