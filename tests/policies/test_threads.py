"""Separate objects are independent, and a shared one gives a correct result or a clear error."""

import copy
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import nvcore as nv
from cases import COSTS, step

IN_USE = "in use by another thread"


@pytest.fixture(autouse=True)
def frequent_switches():
    before = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    yield
    sys.setswitchinterval(before)


def together(*tasks):
    start = threading.Barrier(len(tasks))

    def run(task):
        start.wait()
        return task()

    with ThreadPoolExecutor(len(tasks)) as pool:
        return list(pool.map(run, tasks))


def succeeds(call):
    try:
        call()
    except RuntimeError as error:
        if IN_USE not in str(error):
            raise
        return False
    return True


def test_copies_of_one_policy_are_independent(case):
    template, demand = case.build(1), case.demand(400)

    def task():
        policy = copy.deepcopy(template)
        return policy.run(demand).tolist(), step(policy, demand[:30]), policy.to_json()

    assert together(task, task, task) == [task()] * 3


def test_two_threads_on_one_policy_lose_no_period(case):
    shared, alone, demand = case.build(1), case.build(1), case.demand(100)

    def task():
        return sum(succeeds(lambda: shared.run(demand)) for _ in range(4))

    def save():
        return [succeeds(lambda: nv.from_json(shared.to_json())) for _ in range(4)]

    first, second, _ = together(task, task, save)
    for _ in range(first + second):
        alone.run(demand)
    assert shared.to_json() == alone.to_json()


def refused_during(long_call, other_call):
    """Whether `other_call` gets in while `long_call` is under way, and is told so."""
    refused = threading.Event()

    def repeat():
        # On a busy machine, thousands of calls can pass before the other thread gets a turn.
        deadline = time.monotonic() + 30
        while not refused.is_set() and time.monotonic() < deadline:
            succeeds(long_call)

    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(repeat)
        while not running.done():
            if not succeeds(other_call):
                refused.set()
        running.result()
    return refused.is_set()


@pytest.mark.parametrize(
    "call",
    [
        lambda policy: policy.order(),
        lambda policy: policy.observe(1, stock=9),
        lambda policy: policy.skip(),
        lambda policy: policy.reset(),
        lambda policy: policy.to_json(),
        lambda policy: nv.Batch([policy]),
    ],
)
def test_a_policy_in_a_long_call_turns_others_away(call):
    policy, demand = nv.ExpWeights(COSTS, levels=range(31)), np.full(50_000, 12.0)
    assert refused_during(lambda: policy.run(demand), lambda: call(policy))
    assert policy.order() in range(31)


@pytest.mark.parametrize("method", ["order", "observe"])
def test_a_batch_releases_the_gil_and_turns_others_away(method):
    batch, sales = nv.Batch([nv.ExpWeights(COSTS, levels=range(300))] * 500), np.zeros(500)
    calls = {"order": batch.order, "observe": lambda: batch.observe(sales, stock=400)}
    assert refused_during(calls[method], lambda: batch[0])


def test_two_threads_on_one_batch_lose_no_period():
    policies = [nv.UpAndDown(COSTS, max_order=50, seed=seed) for seed in range(100)]
    policies += [nv.EmpiricalQuantile(COSTS), nv.ExploreExploit(COSTS, initial=3)] * 50
    shared, alone, sales = nv.Batch(policies), nv.Batch(policies), np.arange(200) % 40

    def task():
        return sum(succeeds(lambda: shared.observe(sales, stock=60)) for _ in range(300))

    for _ in range(sum(together(task, task))):
        alone.observe(sales, stock=60)
    assert [item.to_json() for item in shared] == [item.to_json() for item in alone]


def test_an_array_that_changes_during_a_call_is_learned_whole_or_refused():
    batch, sales = nv.Batch([nv.EmpiricalQuantile(COSTS)] * 5000), np.full(5000, 3.0)
    finished = threading.Event()

    def spoil():
        while not finished.is_set():
            sales[4000] = -1e9
            sys.getswitchinterval()  # a call, at which the other thread can take over
            sales[4000] = 3

    def observe():
        accepted = 0
        try:
            while accepted < 50:
                try:
                    batch.observe(sales, stock=9)
                    accepted += 1
                except ValueError:
                    pass
        finally:
            finished.set()

    together(spoil, observe)
    expected = nv.EmpiricalQuantile(COSTS).fit([3] * 50).to_json()
    assert batch[0].to_json() == batch[4000].to_json() == expected


def test_threads_can_simulate_one_template():
    template = nv.ExpWeights(COSTS, levels=range(31), seed=1)

    def task():
        return nv.simulate(template, nv.Pmf([0.1] * 10), 2000, 16).final_regret.tolist()

    assert together(task, task, task) == [task()] * 3
