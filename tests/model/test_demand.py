"""Each kind of demand is drawn and scored correctly."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import integrate, stats

import nvcore as nv
from cases import COSTS


class Recorder:
    costs, feedback = COSTS, "demand"

    def __init__(self):
        self.seen = []

    def __deepcopy__(self, memo):
        return self

    def order(self):
        return 0

    def observe(self, sales, lost):
        self.seen.append(lost)


def draws(demand, periods, **options):
    recorder = Recorder()
    nv.simulate(recorder, demand, periods, 1, **options)
    return np.array(recorder.seen)


def regret(level, demand, costs=COSTS):
    return nv.simulate(nv.BaseStock(costs, level=level), demand, 1, 1).regret[-1]


DISCRETE = [
    stats.binom(30, 0.5),
    stats.poisson(4, loc=100),
    stats.geom(0.01),
    stats.poisson(3, loc=0.5),
    stats.rv_discrete(values=([0, 7, 10**9], [0.5, 0.3, 0.2])),
]
CONTINUOUS = [stats.gamma(0.5, scale=9), stats.lognorm(1), stats.uniform(3, 4), stats.norm(50, 10)]


@pytest.mark.parametrize("distribution", DISCRETE)
def test_discrete_draws_follow_the_distribution(distribution):
    values, counts = np.unique(draws(distribution, 40_000), return_counts=True)
    assert np.all(distribution.pmf(values) > 0)
    assert np.abs(np.cumsum(counts) / 40_000 - distribution.cdf(values)).max() < 0.01


@pytest.mark.parametrize("distribution", CONTINUOUS)
def test_continuous_draws_follow_the_distribution(distribution):
    assert stats.kstest(draws(distribution, 40_000), distribution.cdf).pvalue > 0.001


def test_draws_are_uncorrelated_and_unchanged_by_checkpoints():
    demand = draws(DISCRETE[0], 40_000)
    for lag in (1, 8):
        assert abs(np.corrcoef(demand[lag:], demand[:-lag])[0, 1]) < 0.02
    assert draws(DISCRETE[0], 500, checkpoints=[1, 4, 13]).tolist() == demand[:500].tolist()


@pytest.mark.parametrize("level", [0, 2.25, 7, 15.75, 103, 5000])
@pytest.mark.parametrize("distribution", DISCRETE)
def test_regret_is_the_excess_expected_cost(distribution, level):
    values = getattr(distribution, "xk", distribution.support()[0] + np.arange(6000))

    def cost(stock):
        return np.maximum(stock - values, 2 * (values - stock)) @ distribution.pmf(values)

    expected = cost(level) - cost(distribution.ppf(2 / 3))
    assert regret(level, distribution) == pytest.approx(expected, rel=1e-7, abs=1e-9)


@pytest.mark.parametrize("level", [0, 2.5, 48, 200])
@pytest.mark.parametrize("distribution", CONTINUOUS)
def test_regret_on_continuous_demand(distribution, level):
    best = distribution.ppf(2 / 3)
    expected = integrate.quad(lambda y: 3 * distribution.cdf(y) - 2, best, level, points=[3, 7])[0]
    assert regret(level, distribution) == pytest.approx(expected, rel=2e-5)


def test_a_tie_in_the_distribution_survives_rounding():
    even = nv.Costs(1, 1)
    assert regret(12, stats.binom(25, 0.5), even) == 0
    assert regret(13, stats.binom(25, 0.5), even) == pytest.approx(0, abs=1e-14)
    assert regret(11, stats.binom(25, 0.5), even) > 0.3


@pytest.mark.skipif(not hasattr(stats, "Binomial"), reason="this SciPy has no stats.Binomial")
def test_the_newer_random_variables():
    assert regret(9, stats.Binomial(n=30, p=0.5)) == pytest.approx(regret(9, DISCRETE[0]))
    assert regret(9, stats.Normal(mu=50, sigma=10)) == pytest.approx(regret(9, CONTINUOUS[-1]))


def test_piecewise_demand_is_scored_against_each_piece():
    demand = nv.Piecewise([(3, nv.Pmf([0, 1])), (300, nv.Pmf([0, 0, 0, 1])), (2, nv.Pmf([1]))])
    assert draws(demand, None).tolist() == [1] * 3 + [3] * 300 + [0] * 2
    result = nv.simulate(nv.BaseStock(COSTS, level=1), demand, checkpoints=[3, 4])
    assert result.regret.tolist() == [0, 4, 1202]


def test_equal_pieces_do_not_repeat_their_draws():
    demand = draws(nv.Piecewise([(50, DISCRETE[0])] * 2), 100)
    assert demand[:50].tolist() != demand[50:].tolist()


def test_arrays_are_scored_against_the_best_fixed_level_so_far():
    rows = np.random.default_rng(0).gamma(2, 3, (4, 250))
    result = nv.simulate(nv.BaseStock(COSTS, level=5), rows, checkpoints=[1, 30])
    for period, found in zip(result.periods, result.regret, strict=True):
        part = rows[:, :period]
        cost = np.maximum(5 - part, 2 * (part - 5)).sum(axis=1)
        assert found == pytest.approx(np.mean(cost - [nv.best_fixed(x, COSTS)[1] for x in part]))


@pytest.mark.parametrize(
    ("make", "error", "message"),
    [
        (lambda: [], ValueError, "empty"),
        (lambda: [1, np.nan], ValueError, r"demand\[1\]"),
        (lambda: 7, TypeError, "demand"),
        (lambda: stats.poisson, TypeError, "parameters"),
        (lambda: stats.poisson(-1), ValueError, "parameters"),
        (lambda: stats.poisson([1, 2]), ValueError, "one distribution"),
        (lambda: stats.norm(), ValueError, "negative"),
        (lambda: stats.pareto(0.5), ValueError, "finite mean"),
        (lambda: stats.randint(0, 10**12), ValueError, "spreads"),
        (lambda: nv.Pmf([0.5, 0.4]), ValueError, "sum to 1"),
        (lambda: nv.Pmf([1.5, -0.5]), ValueError, r"probabilities\[1\]"),
        (lambda: nv.Piecewise([]), ValueError, "empty"),
        (lambda: nv.Piecewise([(0, DISCRETE[0])]), ValueError, "periods"),
        (lambda: nv.Piecewise([(2, [1, 2])]), TypeError, "piece"),
    ],
)
def test_bad_demand_is_refused_by_name(make, error, message):
    with pytest.raises(error, match=message):
        regret(1, make())


@pytest.mark.parametrize(
    "distribution",
    [stats.poisson(5, loc=0.1), stats.binom(9, 0.4, 0.7), stats.nbinom(n=3, p=0.2, loc=1 / 3)],
)
def test_a_fractional_shift_keeps_every_value(distribution):
    assert regret(distribution.ppf(2 / 3), distribution) == pytest.approx(0, abs=1e-12)
    assert draws(distribution, 40_000).mean() == pytest.approx(distribution.mean(), rel=0.02)


class HalfTheMass(stats.rv_discrete):
    def _pmf(self, k):
        return np.full(np.shape(k), 0.125)


class WrongMean(stats.rv_continuous):
    _pdf, _cdf, _ppf = (
        staticmethod(f) for f in (stats.expon.pdf, stats.expon.cdf, stats.expon.ppf)
    )

    def _stats(self):
        return 2, None, None, None


@pytest.mark.parametrize("use", [lambda d: regret(1, d), lambda d: nv.FinitePrior([d])])
@pytest.mark.parametrize(
    ("make", "message"),
    [(lambda: HalfTheMass(a=0, b=3)(), "sum to 0.5"), (lambda: WrongMean(a=0)(), "a mean of 2")],
)
def test_a_table_that_misses_the_mass_or_the_mean_is_reported(use, make, message):
    with pytest.warns(UserWarning, match=message) as caught:
        use(make())
    assert caught[0].filename == __file__


def test_a_tail_too_heavy_to_tabulate_is_reported():
    with pytest.warns(UserWarning, match="mean of 21, .* tail is too heavy"):
        regret(1, stats.pareto(1.05))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("distribution", [*DISCRETE[:3], *CONTINUOUS, stats.lognorm(2.5)])
def test_ordinary_tables_raise_no_doubt(distribution):
    assert regret(1, distribution) > 0
    assert len(nv.FinitePrior([distribution]).weights) == 1


SOLD = pd.Series([10, 10, 10, 12, 12, 20])


@pytest.mark.parametrize(
    "shares",
    [
        SOLD.value_counts(normalize=True),
        SOLD.value_counts(normalize=True).to_frame(),
        SOLD.to_frame().value_counts(normalize=True),
        SOLD.astype(str).value_counts(normalize=True),
        SOLD.value_counts(normalize=True).to_dict(),
    ],
)
def test_labelled_probabilities_belong_to_their_labels(shares):
    assert nv.Pmf(shares).mean() == pytest.approx(SOLD.mean())


def test_a_study_reads_labels_too():
    shares = SOLD.value_counts(normalize=True)
    policy = nv.BaseStock(COSTS, level=11)
    expected = nv.simulate(policy, nv.Pmf(shares), 5, 1).regret[-1]
    for distributions in ([shares], [shares.to_dict()], shares.to_frame().T):
        assert nv.simulate_many(policy, distributions, 5, 1).regret[0, -1] == expected


def test_labels_that_are_no_demands_are_reported():
    shares = pd.Series([0.5, 0.5], index=[1.5, 2.5])
    with pytest.warns(UserWarning, match="not whole demands"):
        assert nv.Pmf(shares).mean() == 0.5
    with pytest.raises(ValueError, match="not whole demands"):
        nv.Pmf(shares.to_dict())
    with pytest.raises(ValueError, match="below 4,194,304"):
        nv.Pmf({10**12: 1})


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])
def test_a_frame_of_one_column_is_one_path(frame):
    path = np.arange(365) % 11
    policy = nv.BaseStock(COSTS, level=5)
    found, expected = (nv.simulate(policy, d, replications=2) for d in (frame({"d": path}), path))
    assert found.regret.tolist() == expected.regret.tolist()
    assert len(policy.run(frame({"d": path}))) == 365


@pytest.mark.parametrize(
    "demand", [np.ones((30, 1)), pd.DataFrame(1, pd.date_range("2024-01-01", periods=30), [0, 1])]
)
def test_rows_that_look_like_periods_are_reported(demand):
    with pytest.warns(UserWarning, match="30 replications of"):
        nv.simulate(nv.BaseStock(COSTS, level=5), demand)
