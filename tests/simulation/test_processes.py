"""The process survives: at exit, on Ctrl-C, and as a worker that is sent a script's classes."""

import _thread
import subprocess
import sys
import threading
import time

import numpy as np
import pytest

import nvcore as nv
from cases import COSTS

DAEMONS = """
import sys, threading, time
import numpy as np
import nvcore as nv

class Own(nv.Adaptive):
    def order(self):
        return super().order()

costs, demand, ones = nv.Costs(1, 3), nv.Pmf([0.5, 0.5]), np.ones(1000)
fixed = nv.BaseStock(costs, level=3)
batch = nv.Batch([fixed] * len(ones))
chain = nv.Warehouse([nv.Retailer(costs)] * 2, supply=4)
calls = [
    lambda: batch.observe(ones, stock=3),
    lambda: nv.simulate(fixed, demand, 10**12, 2, threads=2, progress=lambda _: time.sleep(0.05)),
    lambda: nv.simulate(fixed, demand, 10**12, 2, threads=1),
    lambda: nv.simulate(Own(costs), demand, 10**12, 1),
    lambda: nv.Adaptive(costs).fit(ones).run(ones),
    lambda: nv.WarehouseExpWeights(chain, levels=range(3)).run(ones.reshape(-1, 2)),
]
nv.simulate, nv.WarehouseExpWeights  # imported before the threads start

def repeat(call):
    while True:
        call()

class SlowToGo:
    def __del__(self, sleep=time.sleep):
        sleep(0.3)  # while the interpreter is exiting, so that every thread asks for the GIL

sys.last_to_go = SlowToGo()
for call in calls:
    threading.Thread(target=repeat, args=(call,), daemon=True).start()
time.sleep(0.3)
"""

SCRIPT_CLASSES = """
import joblib
import nvcore as nv
from distributed import Client

class Mine(nv.Adaptive):
    def order(self, on_hand=0):
        return super().order(on_hand) + 1

class Store(nv.Inventory):
    pass

if __name__ == "__main__":
    policy, store = Mine(nv.Costs(1, 3), initial=5), Store(on_hand=2)
    order = joblib.delayed(lambda policy, store: policy.order(store))
    assert joblib.Parallel(2)([order(policy, store)]) == [4]
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "memory_limit": None}
    with Client(n_workers=1, threads_per_worker=1, **local) as client:
        arguments = (policy, nv.Pmf([0.5, 0, 0.5]), 10, 4)
        found, expected = nv.simulate(*arguments, executor=client), nv.simulate(*arguments)
    assert found.regret.tolist() == expected.regret.tolist()
"""


def run_script(text, folder):
    (folder / "script.py").write_text(text)
    command = [sys.executable, "script.py"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr


def test_the_interpreter_exits_cleanly_with_daemon_threads_in_the_core(tmp_path):
    run_script(DAEMONS, tmp_path)


def test_classes_defined_in_a_script_reach_worker_processes(tmp_path):
    pytest.importorskip("distributed")
    run_script(SCRIPT_CLASSES, tmp_path)


@pytest.mark.parametrize("method", ["run", "fit"])
def test_ctrl_c_stops_a_long_call_and_leaves_the_policy_as_it_was(method):
    policy = nv.ExpWeights(COSTS, levels=range(5000), feedback="demand", seed=1)
    before, demand = policy.to_json(), np.ones(10**7)  # a minute's work or more
    threading.Timer(0.3, _thread.interrupt_main).start()
    start = time.process_time()
    with pytest.raises(KeyboardInterrupt):
        getattr(policy, method)(demand)
    assert time.process_time() - start < 5
    assert policy.to_json() == before
