"""Every build of the kernels gives the very same results."""

import os
import subprocess
import sys

import pytest
from scipy import stats

import nvcore as nv
from nvcore import _core


def outcome(case):
    policy = case.build(1)
    policy.run(case.demand(400))
    results = [
        nv.simulate(case.build(1), stats.poisson(14), 450, 11, leftovers=leftovers, checkpoints=4)
        for leftovers in ("perish", "carry")
    ]
    return policy.to_json(), [(r.final_regret.tolist(), r.cost.tolist()) for r in results]


def test_same_results_as_the_portable_path(case, vector_target):
    found = outcome(case)
    _core.set_vector_target("portable")
    assert found == outcome(case)


@pytest.mark.parametrize(("name", "shown"), [("portable", "portable"), ("mmx", "must be one that")])
def test_the_environment_overrides_the_choice(name, shown):
    code = "from nvcore import _core; print(_core.vector_target())"
    environment = os.environ | {"NVCORE_VECTOR_TARGET": name}
    done = subprocess.run([sys.executable, "-c", code], env=environment, capture_output=True)
    assert shown in (done.stdout + done.stderr).decode()
