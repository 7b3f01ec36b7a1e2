"""The per-period calls and the simulator, beside their baselines."""

import numpy as np
import pytest

import nvcore as nv
from measure.workloads import PMF, constant_time, selling_out, simulation, weighted
from peers.weights import EmptyPolicy, NumpyWeights, numba_regret

STEPPED = {
    "empty Python class": EmptyPolicy(),
    **constant_time("sales"),
    "ExpWeights": weighted(nv.ExpWeights),
    "ExpWeights in NumPy": NumpyWeights(weighted(nv.ExpWeights)),
}


@pytest.mark.benchmark(group="1,000 periods of p.observe(p.order())")
@pytest.mark.parametrize("name", STEPPED)
def test_calls(benchmark, name):
    benchmark(selling_out(STEPPED[name], 1000)[0])
    assert 0 <= STEPPED[name].order() <= 30


@pytest.mark.parametrize("kind", [nv.ExpWeights, nv.FixedShare])
@pytest.mark.parametrize("method", ["simulate", "Numba"])
def test_simulation(benchmark, kind, method):
    benchmark.group = f"{kind.__name__}: 64 replications of 10,000 periods, one core"
    policy = weighted(kind, horizon=10_000)
    methods = {
        "simulate": lambda: simulation(policy, 64, 10_000)[0]().final_regret,
        "Numba": lambda: numba_regret(policy, PMF.probabilities, 10_000, 64),
    }
    found = benchmark.pedantic(methods.pop(method), rounds=5, warmup_rounds=1)
    other = methods.popitem()[1]()
    assert abs(found.mean() - other.mean()) < 4 * np.sqrt((found.var() + other.var()) / 64)


def test_the_numpy_version_learns_as_ours_does():
    ours = weighted(nv.ExpWeights)
    theirs = NumpyWeights(ours)
    for _ in range(200):
        theirs.order()
        theirs.reached = ours.order() + 1
        for policy in (ours, theirs):
            policy.observe(min(theirs.reached - 1, 15))
    assert theirs.weights / theirs.weights.sum() == pytest.approx(ours.probabilities(), rel=1e-4)
