"""The example simulator against Python. NVCORE_SHOP names the built program."""

import json
import os
import random
import subprocess

import numpy as np
import pytest

import nvcore as nv
from cases import all_cases
from helpers.saved_state import edited
from reference.saved_state import sealed


def shop(*arguments, demand=()):
    return subprocess.run(
        [os.environ["NVCORE_SHOP"], *map(str, arguments)],
        input=" ".join(map(str, np.asarray(demand).tolist())),
        capture_output=True,
        text=True,
        check=False,
    )


def orders_of(done):
    assert done.returncode == 0, done.stderr
    return [float(line) for line in done.stdout.split()]


def orders_in_python(policy, demand):
    orders, on_hand = [], 0
    for wanted in demand.tolist():
        orders.append(policy.order(on_hand))
        stock = on_hand + orders[-1]
        sales = min(wanted, stock)
        policy.observe(sales, wanted - sales)
        on_hand = stock - sales
    return orders


@pytest.mark.parametrize("seed", [0, 7, 2**64 - 1])
def test_the_same_seed_gives_the_same_orders(seed):
    demand = np.random.default_rng(0).poisson(15, 1000)
    policy = nv.ExpWeights(nv.Costs(1, 2), levels=range(0, 31, 5), horizon=1000, seed=seed)
    assert orders_of(shop("--seed", seed, demand=demand)) == orders_in_python(policy, demand)


@pytest.mark.parametrize("case", all_cases(), ids=lambda case: case.name)
def test_state_passes_from_python_and_back(case, tmp_path):
    policy, path, demand = case.build(1), tmp_path / "policy.json", case.demand(60, seed=1)
    policy.run(case.demand(30))
    policy.order()
    path.write_text(policy.to_json())
    assert orders_of(shop("--state", path, demand=demand)) == orders_in_python(policy, demand)
    assert nv.from_json(path.read_text()).to_json() == policy.to_json()


@pytest.mark.parametrize("name", ["bayes-discrete-sales", "bayes-continuous-stockout"])
def test_forged_tables_of_a_finite_prior_crash_nothing(name, tmp_path):
    """Only Python builds these tables, so the core's own tests cannot show them to a sanitizer."""
    (case,) = (case for case in all_cases() if case.name == name)
    saved, path = json.loads(case.build(1).to_json()), tmp_path / "policy.json"
    rng, statuses = random.Random(0), set()
    for _ in range(60):
        config = {**saved["config"], "prior": edited(saved["config"]["prior"], rng)}
        path.write_text(sealed({**saved, "config": config}))
        done = shop("--state", path, demand=case.demand(10))
        assert done.returncode in (0, 2), done.stderr
        statuses.add(done.returncode)
    assert statuses == {0, 2}


def test_a_damaged_state_is_reported_and_left_alone(tmp_path):
    path = tmp_path / "policy.json"
    path.write_text(text := nv.BaseStock(nv.Costs(1, 2), level=3).to_json()[:-9])
    done = shop("--state", path, demand=[1])
    assert (done.returncode, done.stdout, path.read_text()) == (2, "", text)
    assert "cannot restore this saved state" in done.stderr
