"""ExpWeights and FixedShare."""

import math

import numpy as np
import pytest

import nvcore as nv
from cases import COSTS, step, visible
from reference.papers import exponential_weights

DEMAND = np.random.default_rng(0).binomial(30, 0.5, 400).tolist()


def tuned(levels, horizon, tuning, switches):
    beta, size = 2 * levels[-1], len(levels)
    if tuning == "experiment":
        top = (switches or 1) * math.log(size)
    else:
        top = switches * math.log(size * horizon) if switches else math.log(size)
        top /= math.log(2 * beta * horizon * size**3 + size + 2)
    eta = math.sqrt(top / (4 * beta**2 * horizon))
    return eta, 1 / (2 * beta * horizon), 1 / horizon if switches else 0


@pytest.mark.parametrize("levels", [list(range(31)), [3, 9, 14, 15, 22]])
@pytest.mark.parametrize("horizon", [400, None])
@pytest.mark.parametrize("tuning", ["experiment", "theorem"])
@pytest.mark.parametrize("feedback", ["sales", "stockout", "demand"])
@pytest.mark.parametrize("switches", [None, 3])
def test_matches_the_reference(switches, feedback, tuning, horizon, levels):
    options = {"levels": levels, "horizon": horizon, "feedback": feedback, "tuning": tuning}
    if switches:
        policy = nv.FixedShare(COSTS, switches=switches, seed=4, **options)
    else:
        policy = nv.ExpWeights(COSTS, seed=4, **options)

    def rates(t):
        return tuned(levels, horizon or max(16, 2 ** t.bit_length()), tuning, switches)

    drawn, chances = exponential_weights(DEMAND, 1, 2, visible(policy), levels, rates, 4)
    assert step(policy, DEMAND) == drawn
    assert policy.probabilities() == pytest.approx(chances, rel=1e-9)


@pytest.mark.parametrize("eta", [1e-4, 1e-3, 3e-3, 0.05, 1.0])
def test_one_update_is_accurate_at_every_size_of_exponent(eta, vector_target):
    policy = nv.ExpWeights(COSTS, levels=range(200), eta=eta, gamma=0, feedback="demand").fit([0])
    weights = np.exp(-eta * np.arange(200))
    assert policy.probabilities() == pytest.approx(weights / weights.sum(), rel=2e-15, abs=0)


def test_a_level_whose_weight_underflowed_can_come_back():
    # Level 1 falls behind by a factor of exp(3000), and then draws level.
    policy = nv.ExpWeights(nv.Costs(1, 1), levels=[0, 1], eta=1, gamma=0).fit([0] * 3000)
    assert policy.fit([1] * 2990).probabilities()[1] == pytest.approx(1 / (1 + math.exp(10)))
    assert policy.fit([1] * 10).probabilities() == pytest.approx([0.5, 0.5])


@pytest.mark.parametrize("kind", [nv.ExpWeights, nv.FixedShare])
@pytest.mark.parametrize(
    ("periods", "options"),
    [
        (10**7, {}),
        (2000, {"eta": 1e6}),
        (2000, {"eta": 1e308, "gamma": 0}),
        (2000, {"eta": 1e308, "feedback": "demand"}),
    ],
)
def test_weights_stay_finite(kind, periods, options):
    policy = kind(COSTS, levels=range(8), seed=0, **options)
    policy.run(np.random.default_rng(0).integers(0, 8, periods))
    chances = policy.probabilities()
    assert np.all(chances >= 0)
    assert chances.sum() == pytest.approx(1, abs=1e-12)
    assert nv.from_json(policy.to_json()).order() == policy.order()


def test_sharing_everything_does_not_overflow():
    policy = nv.FixedShare(COSTS, levels=[4, 5], alpha=1, eta=1e-9, seed=0)
    policy.run([4] * 5000)
    assert policy.probabilities() == pytest.approx([0.5, 0.5])


@pytest.mark.parametrize(
    "change", [{"tuning": "experiment"}, {"eta": 1e-9}, {"gamma": 1}, {"alpha": 0.5}]
)
def test_a_bound_warns_of_tunings_that_the_theorem_does_not_cover(change):
    options = {"levels": range(11), "horizon": 5000, "tuning": "theorem"} | change
    for kind in [nv.FixedShare] if "alpha" in change else [nv.ExpWeights, nv.FixedShare]:
        with pytest.warns(UserWarning, match="does not cover"):
            kind(COSTS, **options).regret_bound()


@pytest.mark.filterwarnings("error")
def test_the_bounds_are_the_theorems_and_hold():
    options = {"levels": range(11), "horizon": 5000, "tuning": "theorem"}
    spread = 5000 * math.log(2 * 20 * 5000 * 11**3 + 13)
    rest = 40 * math.sqrt(5000 * math.log(11))
    plain, sharing = nv.ExpWeights(COSTS, **options), nv.FixedShare(COSTS, switches=2, **options)
    assert plain.regret_bound() == pytest.approx(80 * math.sqrt(spread * math.log(11)) + rest + 1)
    assert sharing.regret_bound() == pytest.approx(
        80 * math.sqrt(2 * spread * math.log(55_000)) + rest + 2
    )
    assert nv.simulate(plain, [10] * 5000, replications=8).regret[-1] < plain.regret_bound()
    with pytest.raises(ValueError, match="horizon"):
        nv.ExpWeights(COSTS, levels=[1]).regret_bound()


def test_stock_other_than_the_draw_teaches_only_what_is_sound():
    def after(extra):
        policy = nv.ExpWeights(COSTS, levels=range(5, 31), horizon=50, seed=1)
        stock = policy.order() + extra
        policy.observe(stock, stock=stock)
        return policy.probabilities().tolist()

    even = nv.ExpWeights(COSTS, levels=range(5, 31), horizon=50).probabilities().tolist()
    assert after(3) == after(0) != even
    assert after(-1) == even


def test_a_history_teaches_only_if_it_had_stock_for_every_level():
    def fitted(**history):
        return nv.ExpWeights(COSTS, levels=range(6)).fit([1, 2], **history).probabilities().tolist()

    even = nv.ExpWeights(COSTS, levels=range(6)).probabilities().tolist()
    assert fitted() == fitted(stock=5) != even
    assert fitted(stock=4) == fitted(sold_out=[False, True]) == even


def test_a_single_level_and_unsorted_levels():
    assert nv.ExpWeights(COSTS, levels=[0]).run([0, 3]).tolist() == [0, 0]
    assert nv.FixedShare(COSTS, levels=np.array([9, 2, 5])).levels.tolist() == [2, 5, 9]


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"levels": []}, ValueError, "levels.*empty"),
        ({"levels": [1, 2, 1]}, ValueError, "levels.*1 is repeated"),
        ({"levels": [1, -2]}, ValueError, r"levels\[1\]"),
        ({"levels": [1, 2.5]}, ValueError, r"levels\[1\]"),
        ({"levels": range(10**12)}, ValueError, "levels"),
        ({"levels": 5}, TypeError, "levels"),
        ({"horizon": 0}, ValueError, "horizon"),
        ({"tuning": "best"}, ValueError, "tuning"),
        ({"eta": math.nan}, ValueError, "eta"),
        ({"gamma": 1.5}, ValueError, "gamma"),
        ({"alpha": -0.1}, ValueError, "alpha"),
        ({"switches": 0}, ValueError, "switches"),
    ],
)
def test_bad_options_are_refused_by_name(options, error, message):
    with pytest.raises(error, match=message):
        nv.FixedShare(COSTS, **{"levels": [1, 2], **options})
