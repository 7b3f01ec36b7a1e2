import _thread
import math
import subprocess
import sys
import threading

import numpy as np
import pytest
from scipy import stats

import nvcore as nv
from cases import COSTS

BINOMIAL = stats.binom(30, 0.5)
WEIGHTS = {"levels": range(31), "horizon": 10_000}
GRADIENT = {"max_order": 30, "initial": 20}


# Independent values at T = 10,000, with their standard errors. The first is exact.
@pytest.mark.parametrize(
    ("kind", "options", "expected", "error"),
    [
        (nv.EmpiricalQuantile, {"initial": 20}, 19.087647, 0),
        (nv.ExploreExploit, {"initial": 20, "aggregate": False}, 472.5, 8.2),
        (nv.ExploreExploit, {"initial": 20}, 152.8, 1.4),
        (nv.ExploreExploit, {"initial": 20, "aggregate": False, "feedback": "stockout"}, 93.5, 1.2),
        (nv.ExploreExploit, {"initial": 20, "feedback": "stockout"}, 62.7, 0.9),
        (nv.ExpWeights, WEIGHTS, 17025.9, 24.7),
        (nv.ExpWeights, {**WEIGHTS, "feedback": "demand"}, 14466.6, 3.9),
        (nv.FixedShare, {**WEIGHTS, "switches": 3}, 16660.8, 24.3),
        (nv.StochasticGradient, GRADIENT, 2319.9, 1.4),
        (nv.StochasticGradient, {**GRADIENT, "feedback": "stockout"}, 1835.8, 1.0),
    ],
)
def test_regret_matches_independent_values(kind, options, expected, error):
    result = nv.simulate(kind(COSTS, **options), BINOMIAL, horizon=10_000, replications=1000)
    assert abs(result.regret[-1] - expected) < 3.5 * math.hypot(error, result.regret_se[-1])


def test_the_summary_is_that_of_the_replications():
    policy = nv.StochasticGradient(COSTS, **GRADIENT)
    result = nv.simulate(policy, BINOMIAL, 500, 37, checkpoints=[120, 7])
    assert result.periods.tolist() == [7, 120, 500]
    assert result.regret[-1] == pytest.approx(result.final_regret.mean())
    assert result.regret_se[-1] == pytest.approx(stats.sem(result.final_regret))
    assert result.regret[1] == pytest.approx(nv.simulate(policy, BINOMIAL, 120, 37).regret[-1])


def test_results_do_not_depend_on_threads(case):
    one, three = (nv.simulate(case.build(0), BINOMIAL, 300, 29, threads=n) for n in (1, 3))
    assert one.to_frame().equals(three.to_frame())
    assert one.final_regret.tolist() == three.final_regret.tolist()


def test_a_replication_does_not_depend_on_the_others(case):
    few, many = (nv.simulate(case.build(n), BINOMIAL, 300, n).final_regret for n in (2, 20))
    assert few.tolist() == many[:2].tolist()


def test_neighbouring_seeds_share_no_stream():
    policy = nv.StochasticGradient(COSTS, integer=False, **GRADIENT)
    regrets = [nv.simulate(policy, BINOMIAL, 200, 50, seed=s).final_regret for s in (0, 1, 2)]
    assert len(np.unique(regrets)) == 150


def test_demand_does_not_depend_on_the_policy():
    policies = {
        "fixed": nv.BaseStock(COSTS, level=0),
        "drawn": nv.ExpWeights(COSTS, levels=[0]),
        "python": Own(0),
    }
    results = nv.compare(policies, BINOMIAL, 333, 9)
    for name in ("drawn", "python"):
        assert results[name].cost == pytest.approx(results["fixed"].cost, rel=1e-14)


class Own:
    """Keeps a level, and raises it by one after a sell-out if it is told of lost sales."""

    def __init__(self, level, feedback="sales"):
        self.level, self.feedback = level, feedback

    def order(self, on_hand=0):
        return max(self.level - on_hand, 0)

    def observe(self, sales, lost=0):
        self.level += lost


@pytest.mark.parametrize(
    ("feedback", "stock"), [("sales", [2, 2, 2]), ("stockout", [2, 3, 4]), ("demand", [2, 9, 9])]
)
def test_a_python_policy_sees_what_its_feedback_allows(feedback, stock):
    template = Own(2, feedback)
    result = nv.simulate(template, [9, 9, 9], replications=2, costs=COSTS)
    assert result.ordered.tolist() == np.cumsum(stock).tolist()
    assert template.level == 2


def test_a_python_policy_can_be_reseeded():
    class Drawing(Own):
        def reseed(self, seed):
            self.level = seed % 1000

    regrets = [nv.simulate(Drawing(0), [0], 1, 9, costs=COSTS).final_regret for _ in range(2)]
    assert regrets[0].tolist() == regrets[1].tolist()
    assert len(set(regrets[0])) == 9


def test_a_subclass_is_simulated_with_its_overrides():
    class Doubling(nv.BaseStock):
        def order(self, on_hand=0):
            return 2 * super().order(on_hand)

    assert nv.simulate(Doubling(COSTS, level=3), [0, 0], replications=1).cost[-1] == 12


def test_errors_in_a_python_policy_reach_the_caller():
    with pytest.raises(ValueError, match=r"order\(\).*nan"):
        nv.simulate(Own(math.nan), [1], costs=COSTS)
    with pytest.raises(TypeError, match="unsupported operand"):
        nv.simulate(Own("many"), [1], costs=COSTS)


def test_ctrl_c_stops_a_run_that_would_take_days():
    timer = threading.Timer(0.2, _thread.interrupt_main)
    timer.start()
    with pytest.raises(KeyboardInterrupt):
        nv.simulate(nv.ExpWeights(COSTS, **WEIGHTS), nv.Pmf([1]), 10**12, 64)


def test_progress_is_reported(capsys):
    shares = []
    nv.simulate(nv.BaseStock(COSTS, level=1), BINOMIAL, 10**7, 8, progress=shares.append)
    assert shares == sorted(shares)
    assert shares[-1] == 1
    assert capsys.readouterr().err == ""
    nv.simulate(nv.BaseStock(COSTS, level=1), BINOMIAL, 10, 8, progress=True)
    assert "100%" in capsys.readouterr().err


def test_tables_and_plots():
    policies = {"a": nv.BaseStock(COSTS, level=9), "$b$": nv.EmpiricalQuantile(COSTS)}
    results = nv.compare(policies, BINOMIAL, 50, 5, checkpoints=10)
    frame = results.to_frame()
    assert frame.groupby("policy")["regret"].last()["a"] == results["a"].regret[-1]
    assert frame["period"].tolist() == list(range(5, 51, 5)) * 2
    axes = results.plot()
    assert (len(axes.lines), len(axes.collections)) == (2, 2)


@pytest.mark.parametrize(
    ("changes", "error", "message"),
    [
        ({"policy": nv.BaseStock}, TypeError, "policy"),
        ({"policy": Own(1)}, TypeError, "costs"),
        ({"costs": nv.Costs(5, 5)}, ValueError, "costs"),
        ({"horizon": 0}, ValueError, "horizon"),
        ({"horizon": 4, "demand": [1, 2, 3]}, ValueError, "horizon.*3 periods"),
        ({"replications": 3, "demand": [[1], [2]]}, ValueError, "replications.*2 rows"),
        ({"replications": 10**12}, ValueError, "replications"),
        ({"checkpoints": [0]}, ValueError, "checkpoints"),
        ({"checkpoints": [10**9]}, ValueError, "checkpoints"),
        ({"threads": 0}, ValueError, "threads"),
        ({"seed": -1}, ValueError, "seed"),
        ({"leftovers": "keep"}, ValueError, "leftovers"),
        ({"executor": 4}, TypeError, "executor"),
        ({"demand": stats.gamma(3)}, ValueError, "whole"),
    ],
)
def test_bad_arguments_are_refused_by_name(changes, error, message):
    with pytest.raises(error, match=message):
        nv.simulate(**{"policy": nv.EmpiricalQuantile(COSTS), "demand": BINOMIAL, **changes})


def test_importing_and_simulating_load_numpy_alone():
    code = (
        "import sys, nvcore as nv;"
        "nv.simulate(nv.Adaptive(nv.Costs(1, 2)), nv.Pmf([1]), 5, 5);"
        "print([m for m in ('scipy', 'pandas', 'matplotlib', 'rich') if m in sys.modules])"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
