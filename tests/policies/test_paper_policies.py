"""The papers' policies other than the weighted ones, beside their plain Python versions."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import nvcore as nv
from cases import COSTS, step, visible
from reference import papers

FEEDBACKS = ["sales", "stockout", 2, 5, "demand"]
RATES = st.integers(1, 9)


def demand(periods=1500, seed=0):
    return np.random.default_rng(seed).binomial(30, 0.5, periods).tolist()


@given(
    st.lists(st.integers(0, 40) | st.integers(0, 40_000) | st.just(10**12), min_size=1),
    RATES,
    RATES,
    st.sampled_from(FEEDBACKS),
    st.sampled_from([None, 25]),
)
def test_empirical_quantile_matches_the_reference(wanted, h, b, feedback, cap):
    policy = nv.EmpiricalQuantile(nv.Costs(h, b), initial=20, max_order=cap, feedback=feedback)
    expected = papers.empirical_quantile(wanted, h, b, visible(policy), 20, cap or math.inf)
    assert policy.run(wanted).tolist() == expected


@pytest.mark.parametrize("cap", [None, 16])
@pytest.mark.parametrize("stockout", [1, 2, 19])
def test_empirical_quantile_over_long_steady_stretches(stockout, cap):
    wanted = demand(1000) + [value + 9 for value in demand(1000)]
    policy = nv.EmpiricalQuantile(nv.Costs(1, stockout), max_order=cap)
    expected = papers.empirical_quantile(wanted, 1, stockout, math.inf, 0, cap or math.inf)
    assert policy.run(wanted).tolist() == expected


@pytest.mark.parametrize("percent", range(1, 100))
def test_ties_survive_rounding(percent):
    costs = nv.Costs.from_service_level(percent / 100)
    assert nv.EmpiricalQuantile(costs).fit(range(100)).order() == percent - 1
    assert nv.best_fixed(range(100), costs)[0] == percent - 1


def test_taking_sales_for_demand_spirals_down():
    stock = nv.EmpiricalQuantile(COSTS, initial=14, feedback="sales").run(demand())
    assert np.all(np.diff(stock) <= 0)


def test_a_sold_out_history_is_not_taken_for_demand():
    with pytest.raises(ValueError, match=r"sales\[1\].*sold out"):
        nv.EmpiricalQuantile(COSTS).fit([3, 5], stock=5)
    assert nv.EmpiricalQuantile(COSTS).fit([3, 4, 3], stock=5).counts == {3: 2, 4: 1}


@pytest.mark.parametrize("initial", [0, 20])
@pytest.mark.parametrize("cap", [None, 20])
@pytest.mark.parametrize("aggregate", [True, False])
@pytest.mark.parametrize("feedback", FEEDBACKS[:-1])
def test_explore_exploit_matches_the_reference(feedback, aggregate, cap, initial):
    policy = nv.ExploreExploit(
        COSTS, initial=initial, feedback=feedback, aggregate=aggregate, max_order=cap
    )
    k = visible(policy)
    gamma, a = (10, 2) if k < 2 else (math.ceil(10 / (k - 1)), max(2 / (k - 1), 1))
    expected = papers.explore_exploit(
        demand(),
        1,
        2,
        k,
        initial,
        aggregate,
        cap or math.inf,
        exploit=lambda j: math.ceil(gamma * a ** (1.25 ** (j - 1))),
        explore=lambda j: math.ceil(gamma * 1.25 ** (j - 1)),
        step_up=lambda j, n, level: math.ceil(level / j**2),
    )
    assert policy.run(demand()).tolist() == expected


def test_the_theorems_schedule_matches_the_reference():
    ratio, x = 2 / 3, np.linspace(0.01, 0.99, 9801)
    g = ((1 - x) / (1 - ratio)) ** (1 - ratio) * (x / ratio) ** ratio
    curvature = np.abs(np.diff(g, 2)).min() / (x[1] - x[0]) ** 2 / 2
    gamma = 2 * math.ceil(-math.log(30) / math.log(1 - curvature * 0.3**2) / math.log(1.5))
    wanted = demand(8000)
    expected = papers.explore_exploit(
        wanted,
        1,
        2,
        0,
        5,
        False,
        30,
        exploit=lambda j: gamma * math.ceil(1.5 ** (1.25 ** (j - 1))),
        explore=lambda j: math.ceil(gamma * 1.25 ** (j - 1)),
        step_up=lambda j, n, level: 0 if j > 1 and n == 1 else math.ceil(level / j**2),
    )
    policy = nv.ExploreExploit(
        COSTS, initial=5, aggregate=False, max_order=30, schedule="theorem", separation=0.3
    )
    assert policy.run(wanted).tolist() == expected
    assert policy.stage > 2


def test_a_phase_too_long_to_count_saturates():
    policy = nv.ExploreExploit(COSTS, initial=9, a=100, z=100, gamma_exploit=0.01)
    assert policy.run([3] * 500).tolist() == [9] + [3] * 499


def test_explore_exploit_counts_only_periods_that_could_show_its_level():
    policy = nv.ExploreExploit(COSTS, initial=10)
    policy.fit([2] * 50, stock=2).fit([2] * 50, sold_out=True)
    assert (policy.stage, policy.level) == (1, 10)
    policy.fit([6] * 20, stock=15)
    assert (policy.stage, policy.level, policy.exploring) == (2, 6, False)


@pytest.mark.parametrize("integer", [True, False])
@pytest.mark.parametrize("feedback", FEEDBACKS)
def test_stochastic_gradient_matches_the_reference(feedback, integer):
    policy = nv.StochasticGradient(
        COSTS, max_order=30, initial=20, feedback=feedback, integer=integer, seed=3
    )
    expected = papers.stochastic_gradient(demand(), 1, 2, visible(policy), 20, 30, integer, 3)
    assert step(policy, demand()) == expected


@pytest.mark.parametrize(("h", "b"), [(1, 2), (3, 1), (2, 2)])
def test_up_and_down_matches_the_reference(h, b):
    policy = nv.UpAndDown(nv.Costs(h, b), max_order=17, seed=3)
    assert step(policy, demand()) == papers.up_and_down(demand(), h, b, 0, 17, 3)


def test_a_short_delivery_does_not_move_the_walks():
    gradient = nv.StochasticGradient(COSTS, max_order=30, initial=20).fit([3] * 9, stock=5)
    up_and_down = nv.UpAndDown(COSTS, max_order=30, initial=20).fit([3] * 9, stock=5)
    assert (gradient.position, up_and_down.level) == (20, 20)
    assert gradient.fit([3]).position == 5


@pytest.mark.parametrize(
    ("kind", "options", "error", "message"),
    [
        (nv.BaseStock, {"level": -1}, ValueError, "level.*-1"),
        (nv.BaseStock, {"level": "3"}, TypeError, "level"),
        (nv.BaseStock, {"level": 3, "feedback": "lost"}, ValueError, "feedback.*lost"),
        (nv.BaseStock, {"level": 3, "feedback": -1}, ValueError, "feedback.*-1"),
        (nv.BaseStock, {"level": 3, "feedback": 1.5}, ValueError, r"feedback.*1\.5"),
        (nv.EmpiricalQuantile, {"initial": 2.5}, ValueError, r"initial.*2\.5"),
        (nv.EmpiricalQuantile, {"initial": 9, "max_order": 5}, ValueError, "initial.*max_order"),
        (nv.ExploreExploit, {"initial": 1, "schedule": "theorem"}, ValueError, "separation"),
        (nv.ExploreExploit, {"initial": 1, "schedule": "fast"}, ValueError, "schedule.*fast"),
        (nv.ExploreExploit, {"initial": 1, "z": 0.5}, ValueError, r"z .*0\.5"),
        (nv.StochasticGradient, {"max_order": math.inf}, ValueError, "max_order.*inf"),
        (nv.StochasticGradient, {"max_order": 9, "step": 0}, ValueError, "step"),
        (nv.StochasticGradient, {"max_order": 9, "seed": 1.5}, ValueError, "seed"),
        (nv.UpAndDown, {"max_order": 9, "feedback": "sales"}, ValueError, "feedback"),
    ],
)
def test_bad_options_are_refused_by_name(kind, options, error, message):
    with pytest.raises(error, match=message):
        kind(COSTS, **options)
