import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import nvcore as nv
from cases import COSTS, step
from reference import carry_over
from reference.generator import Generator

CARRYING = ("carry", "backlog")
# The median of what has been seen gives levels of 0 6 6 6 1 1 1.
DEMAND = [6, 8, 1, 0, 1, 0, 9]
EVEN = nv.Costs(1, 1)


def replay(policy, demand, leftovers, replications=1, **options):
    every = np.shape(demand)[-1]
    return nv.simulate(
        policy, demand, replications=replications, leftovers=leftovers, checkpoints=every, **options
    )


@pytest.mark.parametrize("leftovers", CARRYING)
def test_a_path_worked_by_hand(leftovers):
    policy = nv.EmpiricalQuantile(EVEN)
    result = replay(policy, DEMAND, leftovers)
    assert policy.run(DEMAND, leftovers=leftovers).tolist() == [0, 6, 6, 6, 6, 5, 5]
    assert result.cost.tolist() == [6, 8, 13, 19, 24, 29, 33]
    # The best fixed level so far costs 0 2 7 13 13 14 22, and the levels 6 8 13 19 19 20 28.
    assert result.regret.tolist() == [6, 6, 6, 6, 11, 15, 11]
    assert result.learning_regret.tolist() == [6] * 7
    assert result.carryover_regret.tolist() == [0, 0, 0, 0, 5, 9, 5]


def test_quantities_worked_by_hand():
    lost, waiting = (replay(nv.EmpiricalQuantile(EVEN), DEMAND, mode) for mode in CARRYING)
    assert lost.lost_sales.tolist() == waiting.backorders.tolist() == [6, 8, 8, 8, 8, 8, 12]
    assert not lost.backorders.any()
    assert not waiting.lost_sales.any()
    assert np.diff(lost.ordered, prepend=0).tolist() == [0, 6, 6, 1, 0, 0, 0]
    assert np.diff(waiting.ordered, prepend=0).tolist() == [0, 12, 8, 1, 0, 0, 0]


def test_opening_stock_is_used_up_first():
    policy = nv.BaseStock(COSTS, level=3)
    assert policy.run([2, 4, 2, 9, 1], leftovers="carry", on_hand=10).tolist() == [10, 8, 4, 3, 3]


def test_a_backlog_shows_demand_that_lost_sales_hide():
    def stocks(leftovers):
        policy = nv.EmpiricalQuantile(COSTS, initial=2, feedback="sales")
        return policy.run([9, 9, 9], leftovers=leftovers).tolist()

    assert stocks("carry") == [2, 2, 2]
    assert stocks("backlog") == [2, 9, 9]


PAPER_POLICIES = {
    "quantile": (nv.EmpiricalQuantile(COSTS), lambda _: carry_over.Quantile(COSTS), np.inf),
    "quantile-stockout": (
        nv.EmpiricalQuantile(COSTS, feedback="stockout"),
        lambda _: carry_over.Quantile(COSTS),
        1,
    ),
    "gradient": (
        nv.StochasticGradient(COSTS, max_order=20, feedback="stockout"),
        lambda generator: carry_over.Gradient(COSTS, 20, generator),
        1,
    ),
    "gradient-printed": (
        nv.StochasticGradient(COSTS, max_order=20, feedback="stockout", compare_with="stock"),
        lambda generator: carry_over.Gradient(COSTS, 20, generator, printed=True),
        1,
    ),
    "up-and-down-printed": (
        nv.UpAndDown(COSTS, max_order=20, compare_with="stock"),
        lambda generator: carry_over.UpAndDown(COSTS, 20, generator, printed=True),
        1,
    ),
    "up-and-down": (
        nv.UpAndDown(COSTS, max_order=20),
        lambda generator: carry_over.UpAndDown(COSTS, 20, generator),
        1,
    ),
}


@pytest.mark.parametrize("leftovers", ["perish", *CARRYING])
@pytest.mark.parametrize("name", PAPER_POLICIES)
def test_the_simulator_equals_the_reference(name, leftovers, vector_target):
    policy, rule, visible = PAPER_POLICIES[name]
    demand = np.random.default_rng(1).choice([0, 0, 1, 2, 11, 20], size=(9, 300))
    result = nv.simulate(policy, demand, seed=5, leftovers=leftovers, checkpoints=[7, 290])
    paths = [
        carry_over.play(rule(Generator(5, row)), demand[row].tolist(), leftovers, visible)
        for row in range(len(demand))
    ]
    levels, stocks, orders, shortages = np.stack(paths, axis=1)

    def total(values):
        return values.mean(axis=0).cumsum()[result.periods - 1]

    paid, planned = (carry_over.cost(COSTS, held, demand) for held in (stocks, levels))
    assert_allclose(result.cost, total(paid))
    assert_allclose(result.carryover_regret, total(paid - planned), atol=1e-9)
    assert_allclose(result.ordered, total(orders))
    assert_allclose(result.lost_sales + result.backorders, total(shortages))
    assert (stocks > levels).any() == (leftovers != "perish")


@pytest.mark.parametrize("leftovers", CARRYING)
def test_the_split_of_regret_equals_its_exact_expectation(leftovers):
    values, chances, periods = [0, 4], [0.45, 0.55], 7
    pmf = np.bincount(values, chances)
    expected = carry_over.expected_cost(EVEN, pmf)
    learning = carrying = 0
    for picks in itertools.product(range(2), repeat=periods):
        path = carry_over.play(carry_over.Quantile(EVEN), [values[i] for i in picks], leftovers)
        chance = np.prod([chances[i] for i in picks])
        learning += chance * (expected[path.levels] - expected.min()).sum()  # (15)
        carrying += chance * (expected[path.stocks] - expected[path.levels]).sum()  # (16)
    result = nv.simulate(
        nv.EmpiricalQuantile(EVEN), nv.Pmf(pmf), periods, 200_000, leftovers=leftovers
    )
    assert result.learning_regret[-1] == pytest.approx(learning, rel=0.01)
    assert result.carryover_regret[-1] == pytest.approx(carrying, rel=0.02)
    assert carrying < -0.1  # leftovers can help, by making up for a level that is too low


def lumpy(case, periods):
    return case.demand(periods) * (np.random.default_rng(2).random(periods) < 0.6)


def test_every_policy_runs_as_a_users_own_loop_would(case):
    demand = lumpy(case, 300)
    assert_allclose(
        case.build(3).run(demand, leftovers="carry"), step(case.build(3), demand, carry=True)
    )


@pytest.mark.parametrize("leftovers", CARRYING)
def test_every_policy_is_simulated_as_it_runs(case, leftovers):
    # Short, since steep weights magnify the rounding by which lanes differ from one policy.
    demand = lumpy(case, 80)
    stock = case.build(3).run(demand, leftovers=leftovers)
    assert np.all(stock[1:] >= stock[:-1] - demand[:-1])
    costs = case.build(0).costs
    alone, in_lanes = (replay(case.build(0), demand, leftovers, count, seed=3) for count in (1, 8))
    assert_allclose(alone.cost, carry_over.cost(costs, stock, demand).cumsum())
    assert in_lanes.final_regret[0] == pytest.approx(alone.regret[-1])


@pytest.mark.parametrize("leftovers", CARRYING)
def test_a_policy_written_in_python_meets_the_same_stock(leftovers):
    class Median(carry_over.Quantile):
        costs, feedback = EVEN, "demand"

        def order(self, on_hand=0):
            return max(self.level() - on_hand, 0)

        def observe(self, sales, lost):
            self.learn(sales + lost)

    policies = {"python": Median(EVEN), "compiled": nv.EmpiricalQuantile(EVEN)}
    results = nv.compare(policies, nv.Pmf([0.5, 0, 0, 0, 0.5]), 60, 5, leftovers=leftovers)
    assert results["compiled"].cost[-1] > 0
    for name in ("regret", "cost", "ordered", "backorders", "lost_sales"):
        assert_array_equal(getattr(results["python"], name), getattr(results["compiled"], name))


def test_the_frame_has_the_columns_of_the_mode():
    lost, waiting = (
        set(replay(nv.EmpiricalQuantile(EVEN), DEMAND, mode).to_frame()) for mode in CARRYING
    )
    assert lost ^ waiting == {"lost_sales", "backorders"}
    assert lost & waiting >= {"learning_regret", "carryover_regret", "ordered"}


def test_bad_modes_are_refused():
    policy = nv.EmpiricalQuantile(EVEN)
    with pytest.raises(ValueError, match=r"leftovers.*'keep'"):
        policy.run(DEMAND, leftovers="keep")
    with pytest.raises(ValueError, match="on_hand must be 0 when leftovers perish"):
        policy.run(DEMAND, on_hand=2)
    assert policy.periods == 0
