"""The time of one period, from Python and from C++, timed in blocks."""

import os
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np

import nvcore as nv
from measure.timing import Row, duration
from measure.workloads import demand, every_policy, step, usual_horizon, weighted
from nvcore import _core
from peers.weights import EmptyPolicy

BLOCK = 100


def rows():
    empty = _from_python(EmptyPolicy(), demand(100_000).tolist(), None)
    yield Row("the Python loop, on an empty class", f"Python: {_percentiles(empty)}")
    timed = [(name, policy, demand(100_000)) for name, policy in every_policy().items()]
    for kind in (nv.ExpWeights, nv.FixedShare):
        for levels in (8, 100, 1000, 10_000):
            name = f"{kind.__name__}, {levels:,} levels"
            timed.append((name, weighted(kind, levels), demand(30_000, levels)))
    with tempfile.TemporaryDirectory() as folder:
        program = _compile(Path(folder))
        for name, policy, demands in timed:
            cpp = _from_cpp(program, policy, demands.tolist())
            python = _from_python(policy, demands.tolist(), usual_horizon(policy))
            yield Row(name, f"Python: {_percentiles(python)}", f"C++: {_percentiles(cpp)}")


def _percentiles(seconds):
    return " / ".join(duration(value) for value in np.percentile(seconds, [50, 99]))


def _from_python(policy, demands, horizon):
    seconds = []
    for first in range(0, len(demands), BLOCK):
        if horizon and first % horizon == 0:
            policy.reset()
        block = demands[first : first + BLOCK]
        start = time.perf_counter()
        step(policy, block)
        seconds.append((time.perf_counter() - start) / BLOCK)
    return seconds


def _compile(folder):
    package, program = Path(_core.__file__).parent, folder / "latency"
    flags = ["-std=c++20", "-O2", "-ffp-contract=off", "-pthread", f"-I{package / 'include'}"]
    inputs = [Path(__file__).with_suffix(".cpp"), package / "lib" / "libnvcore.a"]
    subprocess.run([os.environ.get("CXX", "c++"), *flags, *inputs, "-o", program], check=True)
    return program


def _from_cpp(program, policy, demands):
    numbers = " ".join(map(str, [BLOCK, usual_horizon(policy), *demands]))
    printed = subprocess.check_output([program], input=f"{policy.to_json()}\n{numbers}", text=True)
    return [float(line) for line in printed.split()]
