"""The exact values: against independent figures, the equations, and the paper's claims."""

import copy
import itertools
import math
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, optimize, special

import nvcore as nv
from nvcore import _core
from reference.bayes import Recursions

RATIOS = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.99)

# Computed independently from the equations, with holding cost 1 and S = 1. The key is the shape,
# uncertainty ratio, a and critical ratio; a row is the horizon, the observed, myopic and optimal
# values, and the first optimal order.
EXPECTED = {
    (1, 2, 2.66666666666667, 0.8): [
        (1, 1.32572656, 1.32572656, 1.32572656, 0.82857909998),
        (2, 2.5380552989, 2.579526676, 2.5790465925, 0.8541986585),
        (10, 11.164221694, 11.492814595, 11.480060656, 0.9190319804),
        (100, 99.75795456, 100.59993671, 100.56856159, 0.94495127885),
    ],
    (1, 7, 2.04166666666667, 0.7): [
        (1, 1.5747601205, 1.5747601205, 1.5747601205, 0.80344904106),
        (2, 2.9927465828, 3.0775665738, 3.076531869, 0.84619663607),
        (10, 13.11644465, 13.779205606, 13.740142418, 0.97290822794),
        (100, 118.67421096, 120.19946324, 120.107047, 1.0198203097),
    ],
    (2, 3, 1.17592395537147, 0.5): [
        (1, 0.76371219985, 0.76371219985, 0.76371219985, 0.89609969447),
        (2, 1.4087896923, 1.4884384467, 1.4872255516, 0.94177948116),
        (10, 5.9954703828, 6.5472336798, 6.4940017905, 1.078963446),
        (100, 54.636108181, 55.791509086, 55.672548462, 1.1194262798),
    ],
    (3, 7, 0.699390607648132, 0.4): [
        (1, 0.64952880654, 0.64952880654, 0.64952880654, 1.0246802963),
        (2, 1.1299955088, 1.25939478, 1.2569536797, 1.0930308334),
        (10, 4.4850234986, 5.3113544811, 5.1784778756, 1.3093127152),
        (100, 40.205905137, 41.692513707, 41.410639279, 1.3553789518),
    ],
    (7, 7, 0.334253638556944, 0.2): [
        (1, 0.21080334733, 0.21080334733, 0.21080334733, 0.99262875466),
        (2, 0.33634280055, 0.41137948916, 0.41025694807, 1.0375486431),
        (10, 1.2214192216, 1.752053068, 1.6361155198, 1.2236074091),
        (100, 10.775273444, 11.827192472, 11.44290916, 1.2616836786),
    ],
    (7, 3, 0.497896028998078, 0.99): [
        (1, 3.9381152733, 3.9381152733, 3.9381152733, 3.7483255476),
        (2, 5.0154878611, 5.1227192835, 5.1201065675, 3.8229272634),
        (10, 9.9649031626, 10.112318028, 10.10806662, 3.8395644782),
        (100, 54.667529856, 54.832541978, 54.828032951, 3.841147364),
    ],
    (0.5, 2, 5.87797338380595, 0.9): [
        (1, 0.64657064075, 0.64657064075, 0.64657064075, 0.22995845646),
        (2, 1.2736286569, 1.2779000448, 1.2778837467, 0.23276003117),
        (10, 5.9683932796, 6.0262455187, 6.025469096, 0.24277837082),
        (100, 54.369803195, 54.600573328, 54.596953559, 0.2503583737),
    ],
}


def values_at(shape, uncertainty_ratio, critical_ratio, **options):
    prior = nv.GammaWeibull.from_uncertainty_ratio(uncertainty_ratio, shape=shape)
    return nv.bayes_values(prior, nv.Costs.from_service_level(critical_ratio), **options)


@pytest.mark.parametrize("setting", EXPECTED)
def test_values_match_independent_figures(setting):
    shape, uncertainty_ratio, a, critical_ratio = setting
    prior = nv.GammaWeibull.from_uncertainty_ratio(uncertainty_ratio, shape=shape)
    assert prior.a == pytest.approx(a, rel=1e-11)
    values = values_at(shape, uncertainty_ratio, critical_ratio, horizon=100)
    columns = np.array([values.observed, values.myopic, values.optimal, values.optimal_order])
    for horizon, *expected in EXPECTED[setting]:
        assert columns[:, horizon - 1] == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("shape", [0.05, 0.5, 1, 2, 7, 1000])
def test_the_incomplete_beta_function_matches_scipy(shape):
    power = 1 / shape
    near_the_limit = [power * (1 + excess) for excess in (1e-9, 1e-6, 1e-3, 0.1, 1)]
    large = [power + count for count in (1, 4.5, 30, 1e3, 2e5, 1e7, 1e11, 1e14)]
    ratios = (1e-12, 0.001, 0.1, 0.5, 0.8, 0.9, 0.99, 0.999, 1 - 1e-12)
    for a, ratio in itertools.product(near_the_limit + large, ratios):
        p, q, t = 1 + power, a - power, -math.log1p(-ratio) / a
        x, y = -math.expm1(-t), math.exp(-t)
        if x < 0.5:
            expected = special.betainc(p, q, x), special.betaincc(p, q, x)
        elif y > 1e-300:
            expected = special.betaincc(q, p, y), special.betainc(q, p, y)
        else:  # beyond SciPy, and the first term of the series is exact
            above = math.exp(-q * t - special.betaln(q, p)) / q
            expected = 1 - above, above
        below, above = _core.bayes.incomplete_beta(p, q, t)
        rel = 2e-9 if 1e6 < q < 1e8 else 1e-11  # SciPy is the limit: see the next test
        assert below == pytest.approx(expected[0], rel=rel, abs=2e-14 if q < 1 else 1e-300)
        assert above == pytest.approx(expected[1], rel=rel, abs=0)


@pytest.mark.parametrize("q", [1e-9, 0.5, 30, 2e5, 1e7, 1e14])
@pytest.mark.parametrize("ratio", [0.001, 0.7, 0.9, 0.999])
def test_the_incomplete_beta_function_matches_its_closed_form_for_exponential_demand(q, ratio):
    t = -math.log1p(-ratio) / (q + 1)
    above = math.exp(-q * t) * (1 - q * math.expm1(-t))
    assert _core.bayes.incomplete_beta(2, q, t)[1] == pytest.approx(above, rel=1e-13, abs=0)


@pytest.mark.parametrize("critical_ratio", [0.001, 0.3, 0.999])
@pytest.mark.parametrize(
    ("a", "shape"),
    [(1.001, 1), (0.143, 7), (0.34, 7), (2.1, 0.5), (3, 2), (2e5, 1), (2e5, 7), (0.06, 40)],
)
def test_values_match_the_plain_recursions(a, shape, critical_ratio):
    costs = nv.Costs(holding=3 * (1 - critical_ratio), stockout=3 * critical_ratio)
    values = nv.bayes_values(nv.GammaWeibull(a, 1, shape), costs, 20, rho=0.002)
    plain = Recursions(a, shape, costs, rho=0.002)
    close = {"rel": 1e-10, "abs": 0}
    assert values.observed == pytest.approx([plain.observed(n) for n in range(1, 21)], **close)
    for rule in ("myopic", "optimal", "inflated"):
        cost, order = zip(*(getattr(plain, rule)(n) for n in range(1, 21)), strict=True)
        assert getattr(values, rule) == pytest.approx(cost, **close)
        assert getattr(values, f"{rule}_order") == pytest.approx(order, rel=1e-7, abs=0)


def test_the_series_lose_nothing_over_a_long_horizon():
    costs = nv.Costs(4, 1)
    values = nv.bayes_values(nv.GammaWeibull(0.34, 1, 7), costs, 120)
    cost, order = zip(*map(Recursions(0.34, 7, costs).optimal, range(1, 121)), strict=True)
    assert values.optimal == pytest.approx(cost, rel=1e-12)
    assert values.optimal_order == pytest.approx(order, rel=1e-11)


def test_two_periods_match_the_bellman_equation_by_quadrature():
    prior, costs = nv.GammaWeibull(1.5, 9, 2), nv.Costs(2, 1)
    demand = prior.predictive()

    def last_period(belief):
        return nv.bayes_values(belief, costs, 1).optimal[0]

    def total(y):
        left_over = integrate.quad(demand.cdf, 0, y)[0]
        now = costs.holding * left_over + costs.stockout * (prior.mean() - y + left_over)
        seen = integrate.quad(lambda z: last_period(prior.update(z)) * demand.pdf(z), 0, y)[0]
        return now + seen + demand.sf(y) * last_period(prior.update(y, censored=True))

    best = optimize.minimize_scalar(total, bounds=(1, 3), options={"xatol": 1e-7})
    values = nv.bayes_values(prior, costs, 2)
    assert values.optimal[1] == pytest.approx(best.fun, rel=1e-10)
    assert values.optimal_order[1] == pytest.approx(best.x, rel=1e-5)
    assert values.myopic[1] == pytest.approx(total(values.myopic_order[1]), rel=1e-10)


@pytest.mark.parametrize(("shape", "worst"), [(1, 0.287), (2, 1.25), (3, 2.69), (7, 9.55)])
def test_the_worst_myopic_gap_on_the_papers_grid(shape, worst):
    grid = [values_at(shape, ur, r, horizon=100) for ur in (2, 3, 5, 7) for r in RATIOS]
    assert float(f"{100 * max(values.myopic_gap.max() for values in grid):.3g}") == worst
    assert all(values.cost_of_censoring.max() > values.myopic_gap.max() for values in grid)


def test_the_gap_in_the_papers_first_figure_peaks_at_ten_periods():
    values = values_at(1, 2, 0.8, horizon=100)
    assert round(100 * values.myopic_gap.max(), 3) == 0.111
    assert values.horizons[values.myopic_gap.argmax()] == 10


def powers_of_ten(low, high):
    return st.floats(low, high).map(lambda exponent: 10.0**exponent)


@given(powers_of_ten(-1.3, 3), powers_of_ten(-9, 9), powers_of_ten(-11.9, 11.9), st.floats(0, 1))
def test_values_are_ordered_over_the_whole_range(shape, excess, odds, rho):
    a = (1 + excess) / shape
    values = nv.bayes_values(nv.GammaWeibull(a, a, shape), nv.Costs(1, odds), 12, rho=rho)
    slack = 1 + 1e-9
    assert np.all(values.observed <= values.optimal * slack)
    assert np.all(values.optimal <= np.minimum(values.myopic, values.inflated) * slack)
    assert np.all(values.myopic_order <= values.optimal_order * slack)
    assert np.all(values.myopic_order <= values.inflated_order * slack)
    assert values.observed[0] == values.myopic[0] == values.optimal[0]
    assert values.inflated_gap[0] == pytest.approx(rho)


def test_values_scale_with_demand_and_with_costs():
    small = nv.bayes_values(nv.GammaWeibull(0.5, 1, 7), nv.Costs(1, 2), 30)
    large = nv.bayes_values(nv.GammaWeibull(0.5, 1e280, 7), nv.Costs(5, 10), 30)
    assert large.optimal == pytest.approx(5e40 * small.optimal, rel=1e-12)
    assert large.optimal_order == pytest.approx(1e40 * small.optimal_order, rel=1e-12)


def test_a_longer_horizon_repeats_a_shorter_one_and_its_gaps_fade():
    short, long = (values_at(2, 3, 0.5, horizon=horizon) for horizon in (50, 6000))
    assert long.optimal[:50].tolist() == short.optimal.tolist()
    assert 0 < long.myopic_gap[-1] < long.myopic_cost_of_censoring[-1] < 0.001


def test_no_inflation_is_myopic():
    values = values_at(3, 3, 0.4, horizon=40, rho=0)
    assert values.inflated == pytest.approx(values.myopic, rel=1e-14)


def test_the_gaps_and_the_frame():
    values = values_at(2, 3, 0.5, horizon=10)
    assert values.myopic_gap == pytest.approx(values.myopic / values.optimal - 1)
    assert values.cost_of_censoring == pytest.approx(values.optimal / values.observed - 1)
    assert values.myopic_cost_of_censoring == pytest.approx(values.myopic / values.observed - 1)
    assert values.inflated is values.inflated_gap is None
    frame = values.to_frame()
    assert frame["horizon"].tolist() == list(range(1, 11))
    assert frame["myopic_gap"].tolist() == values.myopic_gap.tolist()
    assert "inflated" not in frame
    assert "inflated_gap" in values_at(2, 3, 0.5, horizon=10, rho=0.01).to_frame()
    for twin in (pickle.loads(pickle.dumps(values)), copy.deepcopy(values)):
        assert twin.to_frame().equals(frame)


@pytest.mark.parametrize(
    ("change", "error", "message"),
    [
        ({"horizon": 0}, ValueError, "horizon.*0"),
        ({"horizon": 2.5}, ValueError, r"horizon.*2\.5"),
        ({"horizon": 10**9}, ValueError, "horizon.*100,000"),
        ({"horizon": 5001, "rho": 0.1}, ValueError, "horizon.*5000"),
        ({"rho": -1}, ValueError, "rho.*-1"),
        ({"rho": "1"}, TypeError, "rho"),
        ({"prior": 3}, TypeError, "prior"),
        ({"costs": 0.9}, TypeError, "costs"),
        ({"costs": nv.Costs(1, 1e13)}, ValueError, "stockout / holding"),
        ({"prior": nv.GammaWeibull(30, 1e100, 0.1)}, ValueError, "beyond floating point"),
    ],
)
def test_bad_arguments_are_refused(change, error, message):
    with pytest.raises(error, match=message):
        nv.bayes_values(**{"prior": nv.GammaWeibull(3), "costs": nv.Costs(1, 2), **change})
