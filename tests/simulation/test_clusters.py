"""Simulations spread over executors give the very result of a local run."""

import dataclasses
import multiprocessing
import os
import pickle
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest
from scipy import stats

import nvcore as nv
from cases import COSTS, all_cases

DEMANDS = {
    "scipy": stats.binom(30, 0.5),
    "piecewise": nv.Piecewise([(20, nv.Pmf([0.5, 0.5])), (40, stats.poisson(20))]),
    "rows": np.random.default_rng(0).poisson(15, (21, 60)),
}


class LastSales:
    """A user's own policy, written in Python."""

    costs = COSTS

    def __init__(self):
        self.level = 10

    def order(self, on_hand=0):
        return max(self.level - on_hand, 0)

    def observe(self, sales):
        self.level = sales + 2


class EndsItsWorker(LastSales):
    """The first worker to get well into its share of the run exits, as in a power cut."""

    def __init__(self, marker):
        super().__init__()
        self.marker, self.home, self.periods = marker, os.getpid(), 0

    def observe(self, sales):
        super().observe(sales)
        self.periods += 1
        if self.periods == 30 and sales % 4 == 0 and os.getpid() != self.home:
            try:
                self.marker.touch(exist_ok=False)
            except FileExistsError:
                return
            os._exit(1)


def assert_identical(found, expected):
    for field in dataclasses.fields(expected):
        np.testing.assert_array_equal(getattr(found, field.name), getattr(expected, field.name))


def process_pool(workers):
    return ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"))


@pytest.fixture(scope="module", params=["1 thread", "3 threads", "2 processes", "dask"])
def executor(request):
    if request.param == "dask":
        yield request.getfixturevalue("client")
        return
    count, kind = request.param.split()
    with (
        process_pool(int(count)) if kind == "processes" else ThreadPoolExecutor(int(count)) as pool
    ):
        yield pool


def test_every_kind_of_policy_compares_as_it_does_locally(executor):
    policies = {type(policy).__name__: policy for policy in (c.build(1) for c in all_cases())}
    policies = {name: policy for name, policy in policies.items() if policy.costs == COSTS}
    policies["own"] = LastSales()
    arguments = (policies, DEMANDS["scipy"], 20, 9, 3)
    found, expected = nv.compare(*arguments, executor=executor), nv.compare(*arguments)
    assert list(found) == list(policies)
    for name in policies:
        assert_identical(found[name], expected[name])


@pytest.mark.parametrize("leftovers", ["perish", "carry"])
@pytest.mark.parametrize("demand", DEMANDS)
def test_every_kind_of_demand_gives_the_local_result(executor, demand, leftovers):
    policy = nv.ExpWeights(COSTS, levels=range(31), seed=1).fit([14, 17, 12])
    arguments, shares = (policy, DEMANDS[demand], 60, 21, 5), []
    found = nv.simulate(*arguments, leftovers=leftovers, executor=executor, progress=shares.append)
    assert_identical(found, nv.simulate(*arguments, leftovers=leftovers, threads=2))
    assert shares == sorted(shares)
    assert shares[-1] == 1


def test_more_groups_than_tasks(executor):
    arguments = (nv.UpAndDown(COSTS, max_order=30), DEMANDS["scipy"], 10, 5003)
    assert_identical(nv.simulate(*arguments, executor=executor), nv.simulate(*arguments))


def test_a_workers_refusal_reaches_the_caller_and_the_executor_lives_on(executor):
    policy = nv.UpAndDown(COSTS, max_order=30)
    with pytest.raises(ValueError, match="demand must be whole"):
        nv.simulate(policy, [1.5, 2], replications=20, executor=executor)
    arguments = (policy, [1, 2], 2, 20)
    assert_identical(nv.simulate(*arguments, executor=executor), nv.simulate(*arguments))


def test_dask_makes_up_for_a_lost_worker(client, tmp_path):
    policy = EndsItsWorker(tmp_path / "lost")
    arguments = (policy, DEMANDS["scipy"], 60, 24, 1)
    expected = nv.simulate(*arguments)
    assert not policy.marker.exists()
    found = nv.simulate(*arguments, executor=client.get_executor())
    assert policy.marker.exists()
    assert_identical(found, expected)


def test_a_process_pool_that_loses_a_worker_says_so(tmp_path):
    with process_pool(1) as pool, pytest.raises(BrokenExecutor):
        nv.simulate(EndsItsWorker(tmp_path / "lost"), DEMANDS["scipy"], 60, 24, 1, executor=pool)


class Weighs(ThreadPoolExecutor):
    sent = 0

    def submit(self, *task):
        self.sent += len(pickle.dumps(task))
        return super().submit(*task)


ROWS = np.random.default_rng(0).poisson(9, (200, 600)).astype(float)
FIXED = nv.BaseStock(COSTS, level=9)
CHAIN = nv.WarehouseExpWeights(nv.Warehouse([nv.Retailer(COSTS)] * 2, 9), levels=[0, 4])


@pytest.mark.parametrize(
    "simulate",
    [
        lambda **where: nv.simulate(FIXED, ROWS, **where),
        lambda **where: nv.simulate(CHAIN, ROWS.reshape(200, -1, 2), **where),
        lambda **where: nv.simulate_many(FIXED, ROWS / ROWS.sum(1)[:, None], 9, 3, **where),
    ],
)
def test_each_task_is_sent_only_its_own_demand(simulate):
    with Weighs(1) as pool:
        assert_identical(simulate(executor=pool), simulate())
    assert pool.sent < 1.5 * ROWS.nbytes


def test_anything_but_an_executor_is_refused():
    with pytest.raises(TypeError, match="executor"):
        nv.simulate(LastSales(), [1, 2], executor=4)
