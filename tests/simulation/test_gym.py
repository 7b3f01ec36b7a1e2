import copy
import pickle
import subprocess
import sys

import numpy as np
import pytest
from scipy import stats

import nvcore as nv
from cases import COSTS

gymnasium = pytest.importorskip("gymnasium")

from gymnasium.utils.env_checker import check_env  # noqa: E402

from nvcore.gym import NewsvendorEnv  # noqa: E402

DEMANDS = {
    "discrete": stats.poisson(9),
    "continuous": stats.gamma(4, scale=2),
    "pmf": nv.Pmf([0.2, 0, 0.5, 0.3]),
    "piecewise": nv.Piecewise([(15, stats.poisson(3)), (25, stats.poisson(14))]),
    "array": np.arange(40) % 13,
    "rows": np.arange(120).reshape(3, 40) % 17 + 0.5,
}


def episode(env, actions, **reset):
    env.reset(**reset)
    steps = [env.step(action) for action in actions]
    return [(observation.tolist(), *rest) for observation, *rest in steps]


@pytest.mark.filterwarnings("error", "ignore:.*we recommend using a symmetric and normalized")
@pytest.mark.parametrize("feedback", ["sales", "stockout", 3, "demand"])
@pytest.mark.parametrize("demand", DEMANDS)
def test_it_passes_gymnasiums_checker(demand, feedback):
    env = gymnasium.make(
        "nvcore/Newsvendor-v0", costs=COSTS, demand=DEMANDS[demand], max_order=20, feedback=feedback
    )
    check_env(env.unwrapped)
    env.reset(seed=1)
    env.action_space.seed(1)
    for _ in range(40):
        assert env.step(env.action_space.sample())[0] in env.observation_space


@pytest.mark.parametrize("leftovers", ["perish", "carry"])
@pytest.mark.parametrize("fraction", [0, 0.25])
@pytest.mark.parametrize(("feedback", "visible"), [("sales", 0), ("stockout", 1), (3, 3)])
def test_hidden_demand_changes_nothing_that_is_returned(feedback, visible, fraction, leftovers):
    rng = np.random.default_rng(0)
    demand, actions = rng.integers(0, 20, 200) + fraction, rng.integers(0, 20, 200)

    def play(demand):
        options = {"max_order": 20, "feedback": feedback, "leftovers": leftovers}
        env = NewsvendorEnv(COSTS, demand, **options)
        return env.observation_space, episode(env, actions, seed=0)

    space, steps = play(demand)
    hidden = demand >= np.array([step[0][1] for step in steps]) + visible
    assert 20 < hidden.sum() < 180
    assert play(demand + 50 * hidden) == (space, steps)
    assert play(demand + 50 * ~hidden)[1] != steps


@pytest.mark.parametrize(
    ("options", "lost"),
    [
        ({"feedback": "sales"}, 0),
        ({"feedback": "stockout"}, 1),
        ({"feedback": 3}, 3),
        ({"feedback": "demand"}, 6),
        ({"leftovers": "backlog"}, 6),
    ],
)
def test_exact_steps(options, lost):
    env = NewsvendorEnv(COSTS, [2, 9], max_order=20, **{"leftovers": "carry", **options})
    assert episode(env, [5, 1]) == [
        ([3, 5, 2, 0], 2 * 2 - 3, False, False, {}),
        ([0, 3, 3, lost], 2 * 3, False, True, {}),
    ]


@pytest.mark.parametrize("leftovers", ["perish", "carry", "backlog"])
@pytest.mark.parametrize("demand", DEMANDS)
def test_episodes_cost_what_the_simulators_replications_do(demand, leftovers):
    options = {"horizon": 40, "leftovers": leftovers}
    whole = demand not in ("continuous", "rows")
    template = (
        nv.EmpiricalQuantile(COSTS, initial=9, max_order=30)
        if whole
        else nv.StochasticGradient(COSTS, max_order=30, integer=False, feedback="demand")
    )
    env = NewsvendorEnv(COSTS, DEMANDS[demand], max_order=30, feedback="demand", **options)
    cost = 0
    for seed in (7, None, None):
        env.reset(seed=seed)
        policy, truncated = copy.deepcopy(template), False
        while not truncated:
            (_, stock, sales, lost), reward, _, truncated, _ = env.step(policy.order())
            policy.observe(sales, lost, stock=stock)
            cost += COSTS.stockout * (sales + lost) - reward
    expected = nv.simulate(template, DEMANDS[demand], replications=3, seed=7, **options)
    assert cost / 3 == pytest.approx(expected.cost[-1])


def test_rows_are_used_in_turn_and_then_again():
    env = NewsvendorEnv(COSTS, [[1], [2]], max_order=9)
    assert [episode(env, [9])[0][0][2] for _ in range(5)] == [1, 2, 1, 2, 1]


def test_unseeded_environments_differ():
    first, second = (NewsvendorEnv(COSTS, stats.poisson(50), max_order=99) for _ in "ab")
    assert episode(first, [99] * 30) != episode(second, [99] * 30)


def test_a_pickled_environment_carries_on():
    env = NewsvendorEnv(COSTS, stats.poisson(9), max_order=20, leftovers="carry")
    episode(env, [20] * 3, seed=1)
    twin = pickle.loads(pickle.dumps(env))
    assert twin.step(4)[0].tolist() == env.step(4)[0].tolist()
    assert episode(twin, [20] * 9) == episode(env, [20] * 9)


@pytest.mark.parametrize("action", [-1, 21, 2.5, np.nan, "3", None, [1, 2]])
def test_a_bad_action_is_refused_and_uses_up_no_period(action):
    env = NewsvendorEnv(COSTS, [4], max_order=20)
    env.reset()
    with pytest.raises((ValueError, TypeError), match="action"):
        env.step(action)
    assert env.step(np.array([5]))[0][2] == 4


def test_a_step_needs_an_episode():
    env = NewsvendorEnv(COSTS, [4], max_order=20)
    for _ in ("before the first", "after its end"):
        with pytest.raises(gymnasium.error.ResetNeeded):
            env.step(1)
        episode(env, [1])


@pytest.mark.parametrize(
    "bad",
    [
        {"costs": (1, 2)},
        {"demand": "poisson"},
        {"demand": [3, -1]},
        {"max_order": 0},
        {"max_order": 2.5},
        {"horizon": 3},
        {"feedback": "all"},
        {"leftovers": "keep"},
        {"render_mode": "human"},
    ],
)
def test_a_bad_argument_is_named(bad):
    with pytest.raises((ValueError, TypeError), match=next(iter(bad))):
        NewsvendorEnv(**{"costs": COSTS, "demand": [3, 4], "max_order": 9, **bad})


def test_without_gymnasium_the_import_names_the_extra():
    code = "import sys; sys.modules['gymnasium'] = None; import nvcore.gym"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=False)
    assert "pip install gymnasium" in done.stderr


@pytest.mark.parametrize("top", [49, 0.3, 1e6 / 7])
@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_a_rescaled_action_reaches_both_ends(top, dtype):
    env = NewsvendorEnv(COSTS, [1.5, 2.5], max_order=top)
    env = gymnasium.wrappers.RescaleAction(env, dtype(-1), dtype(1))
    env.reset(seed=0)
    stocks = [env.step(np.array([end], dtype))[0][1] for end in (1, -1)]
    assert stocks == pytest.approx([top, 0], abs=1e-6 * top)


@pytest.mark.parametrize("inventory", [None, nv.Inventory(lead_time=1, backlog=True)])
def test_observations_can_be_cast_to_single_precision(inventory):
    env = NewsvendorEnv(COSTS, [11, 2], max_order=9, feedback="demand", inventory=inventory)
    env = gymnasium.wrappers.DtypeObservation(env, np.float32)
    env.reset(seed=0)
    assert env.step(4)[0] in env.observation_space
