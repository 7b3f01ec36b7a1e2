"""`nvcore reproduce --quick`, and those claims of the papers that it is large enough to show."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pytest
from matplotlib.image import imread
from scipy import stats

import nvcore as nv
from nvcore._cli import main
from nvcore._reproduce import choose, reproduce
from nvcore._reproduce.bayes_learning import weibull_cost
from nvcore._reproduce.besbes_muharremoglu import rescaled_binomial
from nvcore._reproduce.exhibit import Exhibit, Settings

BCM, BM = "besbes-chaneton-moallemi", "besbes-muharremoglu"
LMN, KYZ = "lugosi-markakis-neu", "katehakis-yang-zhou"
FIGURES = [
    f"{paper}-{number + 1}"
    for paper, count in {BCM: 7, BM: 3, LMN: 3, KYZ: 6}.items()
    for number in range(count)
]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("reproduce") / "new" / "figures"
    assert main(["reproduce", "--quick", "--output", str(path)]) == 0
    return path


@pytest.fixture
def numbers(folder):
    def read(paper, number, *keys, column="regret"):
        table = pd.read_csv(folder / f"{paper}-{number}.csv")
        return table.set_index(list(keys))[column].sort_index() if keys else table

    return read


def test_every_figure_has_a_picture_and_its_numbers(folder):
    expected = {name + suffix for name in FIGURES for suffix in (".png", ".csv")}
    assert {path.name for path in folder.iterdir()} == expected
    for name in FIGURES:
        colours = imread(folder / f"{name}.png")[..., :3]
        assert (np.ptp(colours, axis=2) > 0.3).sum() > 500, f"{name} has no coloured lines"
        table = pd.read_csv(folder / f"{name}.csv")
        assert np.isfinite(table.select_dtypes("number")).all(axis=None)


def test_one_figure_alone_has_the_same_numbers_on_any_threads(folder, tmp_path):
    name, command = f"{BM}-1", ["reproduce", f"{BM}-1", "--quick", "-o", str(tmp_path)]
    among_all = (folder / f"{name}.csv").read_bytes()
    assert main([*command, "--threads", "1"]) == 0
    assert {path.name for path in tmp_path.iterdir()} == {f"{name}.csv", f"{name}.png"}
    assert (tmp_path / f"{name}.csv").read_bytes() == among_all
    assert main([*command, "--seed", "1"]) == 0
    assert (tmp_path / f"{name}.csv").read_bytes() != among_all


def test_names_pick_papers_and_figures():
    chosen = choose([f"{KYZ}-6", BM.title(), f"{BM}-2"], Settings())
    assert list(chosen) == [f"{KYZ}-6", f"{BM}-1", f"{BM}-2", f"{BM}-3"]


def test_only_two_figures_are_smaller_than_the_papers_and_say_so():
    default, full = choose([], Settings()), choose([], Settings("full"))
    smaller = [name for name in FIGURES if default[name].runs != full[name].runs]
    assert smaller == [f"{KYZ}-4", f"{KYZ}-5"]
    for name in smaller:
        assert full[name].size == "10,000 distributions × 100 replications × 160,000 periods."
        assert default[name].size.endswith(f"the paper has {full[name].size}")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["nonsense"], f"'nonsense': choose from {BCM} (1 to 7), {BM} (1 to 3)"),
        ([f"{BM}-4"], f"'{BM}-4': choose from"),
        (["--quick", "--full"], "not allowed with"),
        (["--threads", "0"], "threads"),
        (["--seed", "-1"], "seed"),
    ],
)
def test_bad_arguments_are_refused_before_anything_is_made(arguments, message, tmp_path, capsys):
    assert main(["reproduce", *arguments, "--output", str(tmp_path / "figures")]) == 2
    assert message in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


def test_a_file_is_not_taken_for_the_folder(tmp_path, capsys):
    (taken := tmp_path / "figures").write_text("mine")
    assert main(["reproduce", "--output", str(taken)]) == 2
    assert "not a folder" in capsys.readouterr().err
    assert taken.read_text() == "mine"


@dataclass(frozen=True)
class HalfwayRun:
    work: float

    def table(self, settings, report):
        report(0.5)
        return pd.DataFrame({"work": [self.work]})


def blank(*runs):
    return Exhibit(1, "title", "setting", "size", runs, lambda figure, table: None)


def test_a_shared_run_is_made_once_and_progress_follows_the_work(tmp_path):
    exhibits = {"a-b-1": blank(HalfwayRun(1)), "a-b-2": blank(HalfwayRun(1), HalfwayRun(3))}
    shares = []
    reproduce(exhibits, tmp_path, Settings(), shares.append)
    assert shares == [0.125, 0.625]
    assert pd.read_csv(tmp_path / "a-b-2.csv")["work"].tolist() == [1, 3]


def test_an_interrupted_figure_leaves_the_old_files(tmp_path):
    def interrupt(figure, table):
        raise KeyboardInterrupt

    (tmp_path / "a-b-1.csv").write_text("old")
    exhibits = {"a-b-1": replace(blank(HalfwayRun(1)), draw=interrupt)}
    with pytest.raises(KeyboardInterrupt):
        reproduce(exhibits, tmp_path, Settings(), lambda share: None)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"a-b-1.csv": "old"}


def test_rescaling_interpolates_the_distribution_function():
    binomial = stats.binom.cdf(np.arange(31), 30, 0.5)
    coarse, fine = (np.cumsum(rescaled_binomial(size).probabilities) for size in (15, 60))
    np.testing.assert_allclose(coarse, binomial[::2])
    np.testing.assert_allclose(fine[::2], binomial)
    np.testing.assert_allclose(fine[1::2], (binomial[:-1] + binomial[1:]) / 2)


@pytest.mark.parametrize("shape", [1, 7])
def test_weibull_cost_matches_quadrature(shape):
    demand = stats.weibull_min(shape)
    expected = demand.expect(lambda d: 0.8 - d, ub=0.8) + 4 * demand.expect(
        lambda d: d - 0.8, lb=0.8
    )
    assert weibull_cost(np.array(0.8), shape, nv.Costs(1, 4)) == pytest.approx(expected)


def test_information_and_aggregation_lower_regret(numbers):
    regret = numbers(BM, 1, "period", "aggregate", "feedback")
    final, earlier = regret[10_000], regret[1000]
    for aggregate in (False, True):
        assert final[True, "demand"] < final[aggregate, "stockout"] < final[aggregate, "sales"]
        assert final[aggregate, "sales"] > 1.2 * earlier[aggregate, "sales"]
        assert final[aggregate, "stockout"] < 1.1 * earlier[aggregate, "stockout"]
    assert (final[True].drop("demand") < 0.8 * final[False]).all()
    # The exact value, from binomial tail sums.
    assert final[True, "demand"] == pytest.approx(19.087647, rel=0.1)


def test_the_indicator_loses_its_value_as_units_get_finer(numbers):
    final = numbers(BM, 2, "period", "feedback", "support")[10_000]
    ratio = final["sales"] / final["stockout"]
    assert ratio.is_monotonic_decreasing
    assert ratio[15] > 3
    assert ratio[10_000] == pytest.approx(1, abs=0.15)


def test_the_first_few_lost_sales_close_most_of_the_gap(numbers):
    # Later on, one rare replication stuck in exploration could swamp so small a sample.
    early = numbers(BM, 3, "period", "feedback")[100]
    assert early[["sales", "stockout", "2", "5", "10", "demand"]].is_monotonic_decreasing
    assert early["5"] - early["demand"] < (early["stockout"] - early["demand"]) / 2


def test_myopia_costs_little_unless_demand_is_steady_and_unknown(numbers):
    assert 0.001 < numbers(BCM, 1)["myopic_gap"].max() < 0.0015
    assert 0.002 < numbers(BCM, 2)["myopic_gap"].max() < 0.003
    gap = numbers(BCM, 3, "shape", "uncertainty_ratio", "service_level", column="myopic_gap")
    assert gap.loc[:3].max() < 0.03
    assert gap.idxmax() == (7, 7, 0.2)
    assert 0.09 < gap.max() < 0.1


def test_the_optimal_policy_pays_early_to_learn(numbers):
    extra = numbers(BCM, 4, "shape", "service_level", "period", column="cost_error")
    assert extra[7, 0.2, 1] < -0.1
    assert (extra[7, 0.2].loc[3:20] > 0).all()
    error = numbers(BCM, 4, "period", "shape", "service_level", column="myopic_error")
    assert (error[50] < error[1] / 2).all()


def test_inflation_helps_only_steady_demand(numbers):
    table = numbers(BCM, 5).query("rho == 0.0001 and service_level <= 0.9")
    wins = (table["inflated_gap"] < table["myopic_gap"]).groupby(table["shape"]).mean()
    assert wins[[1, 3, 7]].tolist() == [0, 1, 1]


def test_censoring_costs_more_than_myopia(numbers):
    table = numbers(BCM, 6)
    assert (table["cost_of_censoring"] > 4 * table["myopic_gap"]).all()


def test_weights_trail_on_stationary_demand_and_mind_censoring_little(numbers):
    final = numbers(LMN, 1, "period", "feedback", "policy")[100_000]
    censored = final["sales"]
    # From a separate, direct transcription of the paper.
    assert censored["ExpWeights"] == pytest.approx(67_000, rel=0.05)
    assert censored["ExpWeights"] < 1.25 * final["demand", "ExpWeights"]
    assert censored["ExpWeights"] > 10 * censored["ExploreExploit"]
    assert censored["Adaptive"] < censored["StochasticGradient"] < censored["ExpWeights"]


def test_a_shift_defeats_explore_exploit(numbers):
    final = numbers(LMN, 2, "period", "feedback", "policy", column="cost")[100_000]
    ranked = ["ExploreExploit", "ExpWeights", "FixedShare", "StochasticGradient"]
    assert final["sales"][ranked].is_monotonic_decreasing
    assert final["sales", "ExpWeights"] == pytest.approx(final["demand", "ExpWeights"], rel=0.05)
    assert final["sales", "Adaptive"] < final["sales", "FixedShare"]


def test_gradient_descent_has_linear_regret_without_the_indicator(numbers):
    regret = numbers(LMN, 3, "policy", "feedback", "period")["StochasticGradient"]
    growth = regret[:, 100_000] / regret[:, 25_000]
    assert growth.to_dict() == pytest.approx({"sales": 4, "stockout": 2}, rel=0.05)


@pytest.mark.parametrize("number", [1, 2, 3])
def test_the_empirical_quantile_beats_gradient_descent(numbers, number):
    regret = numbers(KYZ, number, "policy", "period", "alpha")
    quantile, gradient = regret["EmpiricalQuantile"], regret["StochasticGradient"]
    assert (3 * quantile[2500] < gradient[2500]).all()
    assert (gradient[2500] < regret["UpAndDown", 2500]).all()
    assert gradient[2500, 0] / gradient[625, 0] == pytest.approx(2, rel=0.15)


def test_the_quantiles_worst_cases_are_the_least_separated(numbers):
    separation = numbers(KYZ, 5, "policy", "alpha", "period", column="separation")
    quantile = separation["EmpiricalQuantile"]
    assert quantile[0.0].to_numpy() == pytest.approx(quantile[0.0, 1])
    assert quantile[0.95, 10_000] < quantile[0.95, 400] < quantile[0.0, 400]
    assert separation["StochasticGradient", 0.95, 10_000] > quantile[0.0, 10_000]


def test_inseparability_helps_gradient_descent_and_hardly_hurts_the_quantile(numbers):
    regret = numbers(KYZ, 6, "policy", "alpha", "inseparability")
    assert regret["StochasticGradient", 0.0].is_monotonic_decreasing
    assert regret["EmpiricalQuantile", 0.0].max() < 1.5 * regret["EmpiricalQuantile", 0.0, 0.0]
