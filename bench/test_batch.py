"""10,000 O(1) policies: a Batch against a Python loop over the same objects."""

import numpy as np
import pytest

import nvcore as nv
from peers.batch import POLICIES, Loop, demand, play, policies


@pytest.mark.parametrize("name", POLICIES)
def test_batch(benchmark, name):
    demands, members = demand(1000), policies(name)
    batch = nv.Batch(members)
    orders, seconds = benchmark.pedantic(play, (batch, demands), rounds=1)
    loop_orders, loop_seconds = play(Loop(members), demands)
    assert orders.tolist() == loop_orders.tolist()
    benchmark.extra_info["ns per item and period"] = 1e9 * np.mean(seconds)
    benchmark.extra_info["times the loop"] = np.mean(loop_seconds) / np.mean(seconds)
