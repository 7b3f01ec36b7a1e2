"""A period of the warehouse policy, stepped from Python, beside NumPy; and how its time grows."""

import pytest
from numpy.testing import assert_allclose

from peers import warehouse as peers

PERIODS = 20
WARM_UP = 200
CONTESTS = {
    "large": (peers.LARGE, [peers.Convolution, peers.Logarithms]),
    "steep": (peers.STEEP, [peers.Logarithms]),
    "small": (peers.SMALL, [peers.Convolution, peers.Enumeration]),
}
RIVALS = [(name, kind) for name, (_, kinds) in CONTESTS.items() for kind in kinds]


def time_periods(benchmark, group, policy, workload):
    benchmark.group = f"warehouse, {PERIODS} periods: {group}"
    demand = workload.demand(WARM_UP + PERIODS)
    peers.play(policy, demand[:WARM_UP])
    benchmark.pedantic(peers.play, (policy, demand[WARM_UP:]), rounds=5)
    assert policy.order().sum() <= workload.supply


@pytest.mark.parametrize(("name", "kind"), RIVALS)
def test_the_peers_agree(name, kind):
    workload = CONTESTS[name][0]
    policy = workload.policy()
    peer = kind(policy)
    # Briefly, since steep weights magnify rounding from one period to the next.
    peers.shadow(peer, policy, workload.demand(10))
    assert_allclose(peer.marginals(), policy.marginals(), atol=1e-9)
    assert peer.order().sum() <= workload.supply


@pytest.mark.parametrize("name", CONTESTS)
def test_nvcore(benchmark, name):
    workload = CONTESTS[name][0]
    time_periods(benchmark, name, workload.policy(), workload)


@pytest.mark.parametrize(("name", "kind"), RIVALS)
def test_numpy(benchmark, name, kind):
    workload = CONTESTS[name][0]
    time_periods(benchmark, name, kind(workload.policy()), workload)


@pytest.mark.parametrize(
    ("size", "workload"),
    [
        pytest.param(size, workload, id=f"{size}={getattr(workload, size)}")
        for size, workloads in peers.GROWTH.items()
        for workload in workloads
    ],
)
def test_growth(benchmark, size, workload):
    time_periods(benchmark, f"growth in {size}", workload.policy(), workload)
