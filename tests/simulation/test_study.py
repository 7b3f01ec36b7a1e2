import itertools
import pickle
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import nvcore as nv
from reference import carry_over

EVEN = nv.Costs(5, 5)
QUANTILE = nv.EmpiricalQuantile(EVEN)
GRADIENT = nv.StochasticGradient(EVEN, max_order=20, feedback="demand")
ARRAYS = ("regret", "regret_se", "cost", "cost_se", "learning_regret", "carryover_regret")
ARRAYS += ("lost_sales", "backorders", "ordered", "final_regret")


def test_pmfs_are_uniform_on_the_simplex():
    pmfs = nv.random_pmfs(20_000, 4)
    assert_allclose(pmfs.sum(axis=1), 1)
    for column in pmfs.T:
        assert stats.kstest(column, stats.beta(1, 4).cdf).pvalue > 1e-3
    assert_array_equal(nv.random_pmfs(5, 4), pmfs[:5])
    assert not np.array_equal(nv.random_pmfs(5, 4, seed=1), pmfs[:5])


@pytest.mark.parametrize("ratio", [0.1, 0.5, 0.9])
@pytest.mark.parametrize("max_demand", [0, 1, 3, 20])
def test_inseparability_follows_the_papers_equations(ratio, max_demand):
    plain = nv.random_pmfs(50, max_demand)
    pulled = nv.random_pmfs(50, max_demand, inseparability=0.9, costs=ratio)
    for before, after in zip(plain, pulled, strict=True):
        cuts = carry_over.pulled_cuts(before.cumsum()[:-1], ratio, 0.9)
        assert_allclose(after, np.diff([0, *cuts, 1]), atol=1e-12)


def test_inseparability_shrinks_the_separation_in_proportion():
    plain, pulled = (nv.random_pmfs(200, inseparability=g, costs=EVEN) for g in (0, 0.999))
    assert_allclose(nv.separation(pulled, EVEN), 0.001 * nv.separation(plain, EVEN), rtol=1e-6)


@pytest.mark.parametrize(
    ("pmf", "ratio", "expected"),
    [
        ([0.2, 0.4, 0.4], 0.5, 0.1),
        ([0.45, 0.4, 0.15], 0.5, 0.05),
        ([0.3, 0.2, 0, 0.15, 0.35], 0.5, 0.15),  # a tie is passed over
        ([0.1, 0.2, 0.7], 0.3, 0.2),  # even when rounding blurs it
        ([0.9, 0.1], 0.1, 0.1),
        ([1], 0.9, 0.1),
    ],
)
def test_separation_by_hand(pmf, ratio, expected):
    assert nv.separation(pmf, ratio) == pytest.approx(expected)
    assert nv.separation(nv.Pmf(pmf), nv.Costs(1 - ratio, ratio)) == pytest.approx(expected)
    assert_allclose(nv.separation([pmf, pmf], ratio), [expected] * 2)
    assert_allclose(nv.separation([nv.Pmf(pmf)], ratio), [expected])


def test_cvar_by_hand():
    values = np.random.default_rng(0).permutation(1000) + 1
    assert [nv.cvar(values, a) for a in (0, 0.95, 0.999, 0.9999, 1)] == [500.5, 975.5] + [1000] * 3
    assert nv.cvar([1, 2, 4, 10], 0.625) == (10 + 4 / 2) / 1.5


def test_cvar_ranks_each_column_on_its_own():
    values = np.array([[1, 9], [5, 2], [3, 4], [0, 0]])
    assert nv.cvar(values, 0.5).tolist() == [4, 6.5]
    assert nv.cvar(values, 0.5, of=[10, 20, 40, 80]).tolist() == [30, 25]
    assert nv.cvar(values, 0.5, of=-values).tolist() == [-4, -6.5]


@pytest.mark.parametrize("leftovers", ["perish", "carry", "backlog"])
def test_each_row_is_that_distributions_own_simulation(leftovers):
    pmfs = nv.random_pmfs(3)
    options = {"horizon": 300, "seed": 4, "leftovers": leftovers, "checkpoints": [1, 9, 100]}
    study = nv.simulate_many(GRADIENT, pmfs, replications=10, **options)
    first = nv.simulate(GRADIENT, nv.Pmf(pmfs[0]), replications=10, **options)
    for name in ARRAYS:
        assert_allclose(getattr(study[0], name), getattr(first, name), atol=1e-9)
    last = nv.simulate(GRADIENT, nv.Pmf(pmfs[2]), replications=30, **options)
    assert_allclose(study.final_regret[2], last.final_regret[20:])
    assert_allclose(study.regret[:, -1], study.final_regret.mean(axis=1))
    assert_allclose(study.regret_se[:, -1], stats.sem(study.final_regret, axis=1))


def test_distributions_may_be_of_any_kind():
    class Two:
        def order(self):
            return 2

        def observe(self, sales):
            pass

    kinds = iter([[0, 1], nv.Pmf([1]), stats.randint(5, 6), np.array([0, 0, 1])])
    study = nv.simulate_many(Two(), kinds, 10, 1, costs=nv.Costs(1, 3))
    assert study.regret[:, -1].tolist() == [10, 20, 90, 0]
    assert np.isnan(study.regret_se).all()


def test_threads_and_executors_change_nothing():
    def run(**options):
        return nv.simulate_many(GRADIENT, nv.random_pmfs(7), 200, 11, leftovers="carry", **options)

    with ThreadPoolExecutor(2) as pool, ProcessPoolExecutor(1, get_context("spawn")) as process:
        studies = [run(threads=3), run(executor=pool), run(executor=process)]
    alone = run(threads=1)
    for study, name in itertools.product(studies, ARRAYS):
        assert_array_equal(getattr(study, name), getattr(alone, name))


def test_a_long_study_reports_progress_and_can_be_interrupted():
    def interrupt(share):
        assert 0 <= share < 1
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        nv.simulate_many(QUANTILE, nv.random_pmfs(4), 10**12, progress=interrupt)


@pytest.mark.parametrize("stockout", [1, 5, 9])
def test_policy_0_has_less_regret_than_policy_1(stockout):
    costs = nv.Costs(10 - stockout, stockout)
    quantile, gradient = (
        nv.simulate_many(policy, nv.random_pmfs(60), 2500, 16, leftovers="backlog")
        for policy in (nv.EmpiricalQuantile(costs), nv.StochasticGradient(costs, max_order=20))
    )
    for alpha in (0, 0.95, 1):
        assert quantile.cvar(alpha)[-1] < gradient.cvar(alpha)[-1] / 2


def test_a_study_is_framed_drawn_and_pickled():
    study = nv.simulate_many(QUANTILE, nv.random_pmfs(3), 40, 2, leftovers="backlog", checkpoints=4)
    frame = study.to_frame()
    for index, result in enumerate(study):
        rows = frame[frame.distribution == index].drop(columns="distribution")
        assert rows.reset_index(drop=True).equals(result.to_frame())
    lines = study.plot(alphas=[0, 0.95, 1]).lines
    assert [line.get_label() for line in lines] == ["all", "worst 5%", "the worst"]
    assert_array_equal(lines[2].get_ydata(), study.regret.max(axis=0))
    assert_array_equal(pickle.loads(pickle.dumps(study)).backorders, study.backorders)
    assert repr(study).startswith("Study(distributions=3, horizon=40, replications=2,")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: nv.random_pmfs(0), "count"),
        (lambda: nv.random_pmfs(10**9), "count x"),
        (lambda: nv.random_pmfs(2, inseparability=1, costs=0.5), "inseparability"),
        (lambda: nv.random_pmfs(2, inseparability=0.5), "costs are needed"),
        (lambda: nv.separation([0.5, 0.5], 1), "costs"),
        (lambda: nv.separation([[1, 0], [0.5, 0.6]], 0.5), r"pmfs\[1\] must sum to 1"),
        (lambda: nv.separation([1.5, -0.5], 0.5), r"pmfs\[1\] must be finite and not negative"),
        (lambda: nv.cvar([], 0.5), "values"),
        (lambda: nv.cvar([1, np.nan], 0.5), r"values\[1\]"),
        (lambda: nv.cvar([1, 2], 95), "alpha"),
        (lambda: nv.cvar([1, 2], 0.5, of=[1]), "of must"),
        (lambda: nv.simulate_many(QUANTILE, []), "distributions must not be empty"),
        (lambda: nv.simulate_many(QUANTILE, nv.Pmf([1])), "distributions must be a list"),
        (lambda: nv.simulate_many(QUANTILE, [0.5, 0.5]), r"distributions\[0\]"),
        (lambda: nv.simulate_many(QUANTILE, [[1], [2]]), r"distributions\[1\] must sum"),
        (lambda: nv.simulate_many(QUANTILE, itertools.repeat([1])), "at most 1,000,000"),
        (lambda: nv.simulate_many(QUANTILE, [[1]] * 2, 9, 10**8), "x replications"),
        (lambda: nv.simulate_many(QUANTILE, [[1]] * 2000, checkpoints=10**4), "x checkpoints"),
        (lambda: nv.simulate_many(QUANTILE, [[1]], leftovers="keep"), "leftovers"),
    ],
)
def test_bad_arguments_are_refused_by_name(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()
