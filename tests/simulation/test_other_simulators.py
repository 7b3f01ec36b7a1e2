"""The SimPy and stockpyl examples, against the real libraries."""

import runpy
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats

import nvcore as nv
from cases import COSTS

EXAMPLES = Path(__file__).parents[2] / "examples"
LIBRARIES = {"simpy_shop.py": "simpy", "stockpyl_network.py": "stockpyl"}


def load(script, run_name=None):
    library = LIBRARIES[script]
    pytest.importorskip(library, reason=f"{library} is not installed: see examples/{script}")
    return SimpleNamespace(**runpy.run_path(str(EXAMPLES / script), run_name=run_name))


@pytest.mark.parametrize(
    ("script", "expected"),
    [("simpy_shop.py", "Day 120: baked"), ("stockpyl_network.py", "Cost per period")],
)
def test_the_script_runs(script, expected, capsys):
    load(script, "__main__")
    assert expected in capsys.readouterr().out


@pytest.mark.parametrize(
    "build",
    [
        lambda: nv.Adaptive(COSTS, initial=5),
        lambda: nv.ExpWeights(COSTS, levels=range(31), horizon=60, seed=1),
    ],
)
def test_the_simpy_shop_orders_as_run_does_on_its_daily_demand(build):
    shop = load("simpy_shop.py")
    arrivals = list(shop.arrival_times(60, per_hour=1.5, seed=3))
    demand = np.bincount([int(time // 24) for time in arrivals], minlength=60)
    baked, sold = np.transpose(shop.run_shop(build(), arrivals, 60))
    assert baked.tolist() == build().run(demand).tolist()
    assert sold.tolist() == np.minimum(baked, demand).tolist()
    assert np.any(sold < demand)


def test_fixed_levels_cost_what_stockpyl_finds_by_itself():
    example = load("stockpyl_network.py")
    batch = nv.Batch([nv.BaseStock(example.COSTS, level=12)] * 2)
    cost = example.run_network(example.build_network([8, 11], 12), batch, 30, seed=2)[0]
    alone = example.build_network([8, 11], 12)
    assert cost == example.sim.simulation(alone, 30, rand_seed=2, progress_bar=False)


def test_stockpyl_books_the_levels_and_the_policies_learn_from_sales():
    example = load("stockpyl_network.py")
    means, periods = [8, 30], 120
    network = example.build_network(means, 5)
    batch = nv.Batch([nv.Adaptive(example.COSTS, initial=5)] * 2)
    _, levels, sales = example.run_network(network, batch, periods, seed=2)
    for item, mean in enumerate(means):
        states = network.nodes_by_index[item + 1].state_vars[:periods]
        position = np.array([state.inventory_position() for state in states])
        ordered = np.array([state.get_order_quantity() for state in states]) > 0
        assert ordered.mean() > 0.9
        assert position[ordered].tolist() == levels[ordered, item].tolist()
        assert sales[:, item].tolist() == [state.get_demand_met_from_stock() for state in states]
        assert sales[:, item].sum() < sum(state.get_inbound_order() for state in states)
        best = stats.poisson(mean).ppf(example.COSTS.critical_ratio)
        assert levels[-30:, item].mean() == pytest.approx(best, rel=0.15)
