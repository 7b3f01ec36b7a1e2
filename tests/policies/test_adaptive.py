"""Adaptive's options and forecasts."""

import copy
import json
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import nvcore as nv

COSTS = nv.Costs(holding=1, stockout=3)
WEEK = np.array([0.7, 0.8, 0.9, 1, 1.4, 1.9, 0.3])


def weekly(periods=280):
    return np.random.default_rng(0).poisson(40 * np.resize(WEEK, periods))


@pytest.mark.parametrize(
    ("name", "value"),
    [
        *(("season", value) for value in (0, -7, 2.5, 10**9, math.nan)),
        *(("initial", value) for value in (-1, math.nan, math.inf, 1e16)),
        *(("lot", value) for value in (0, -1, math.nan, math.inf)),
        ("feedback", "some"),
    ],
)
def test_a_bad_option_is_refused_by_name(name, value):
    with pytest.raises(ValueError, match=name):
        nv.Adaptive(COSTS, **{name: value})


@pytest.mark.parametrize(
    ("call", "error", "name"),
    [
        (lambda p: p.quantile(1.5), ValueError, "probability"),
        (lambda p: p.quantile([0.5, math.nan]), ValueError, "probability"),
        (lambda p: p.quantile("0.5"), TypeError, "probability"),
        (lambda p: p.sell_out_probability(-1), ValueError, "stock"),
        (lambda p: p.expected_demand(ahead=-1), ValueError, "ahead"),
        (lambda p: p.planned_level(ahead=0.5), ValueError, "ahead"),
    ],
)
def test_a_bad_question_is_refused_by_name(call, error, name):
    with pytest.raises(error, match=name):
        call(nv.Adaptive(COSTS))


@pytest.mark.parametrize(
    ("options", "first"),
    [
        ({}, 1),
        ({"lot": 6}, 6),
        ({"lot": None}, 1.0),
        ({"initial": 0}, 0),
        ({"initial": 20, "lot": 6}, 24),
        ({"initial": 3 * 0.1, "lot": 0.1}, 3 * 0.1),
        ({"initial": 2.5, "lot": None}, 2.5),
    ],
)
def test_the_first_level(options, first):
    policy = nv.Adaptive(COSTS, **options)
    assert policy.quantile(0.1) == policy.expected_demand() == first
    for level in (policy.planned_level(), policy.order()):
        assert level == first
        assert type(level) is type(first)


def test_repr_tells_divisible_goods_from_the_default():
    assert "lot=None" in repr(nv.Adaptive(COSTS, lot=None))


@pytest.mark.parametrize("lot", [6, 0.25])
def test_levels_are_whole_packs(lot):
    assert not np.any(nv.Adaptive(COSTS, season=7, lot=lot).run(weekly()) % lot)


def test_a_pack_is_stocked_when_it_pays_and_not_when_it_is_nearest():
    assert nv.Adaptive(COSTS, lot=10).fit([3, 4] * 30).order() == 10
    assert nv.Adaptive(COSTS, lot=10).fit([1, 2] * 30).order() == 0


@pytest.mark.parametrize("unit", [2.0**-24, 2.0**32])
@pytest.mark.parametrize("packs", [False, True])
def test_the_unit_of_demand_does_not_matter(unit, packs):
    def levels(unit):
        policy = nv.Adaptive(COSTS, season=7, initial=5 * unit, lot=unit if packs else None)
        return policy.run(weekly() * unit) / unit

    assert levels(unit) == pytest.approx(levels(1))


def forecasts(policy, ahead=0):
    return [
        *policy.quantile([0.1, 0.9], ahead=ahead),
        policy.expected_demand(ahead=ahead),
        policy.sell_out_probability(40, ahead=ahead),
        policy.planned_level(ahead=ahead),
    ]


def test_looking_ahead_equals_skipping_and_changes_nothing():
    policy = nv.Adaptive(COSTS, season=7).fit(weekly(100))
    twin, before = copy.deepcopy(policy), policy.to_json()
    for ahead in range(16):
        assert forecasts(policy, ahead) == forecasts(twin)
        assert policy.planned_level(ahead=ahead) == twin.order()
        twin.skip()
    assert policy.to_json() == before


def test_a_period_without_stock_is_not_zero_demand():
    policy = nv.Adaptive(COSTS, season=7).fit(weekly())
    before = forecasts(policy)
    assert forecasts(policy.fit([0] * 28, stock=0)) == before


@pytest.mark.parametrize("mean", [0.4, 6, 500])
def test_the_forecasts_describe_one_distribution(mean):
    policy = nv.Adaptive(COSTS).fit(np.random.default_rng(0).poisson(mean, 60))
    reaching = policy.sell_out_probability(np.arange(3000))
    assert reaching[0] == 1
    assert policy.expected_demand() == pytest.approx(reaching[1:].sum(), rel=1e-3)
    for probability in (0.05, 0.5, 0.75, 0.99):
        quantile = int(policy.quantile(probability))
        assert 1 - reaching[quantile] < probability <= 1 - reaching[quantile + 1]
    assert policy.planned_level() == policy.quantile(0.75)


def test_quantiles_are_calibrated_on_weekly_demand():
    policy, demand = nv.Adaptive(COSTS, season=7, lot=None), weekly(3000) + 0.5
    covered = []
    for wanted in demand:
        covered.append(wanted <= policy.quantile([0.1, 0.5, 0.75]))
        policy.run([wanted])
    assert np.mean(covered[100:], axis=0) == pytest.approx([0.1, 0.5, 0.75], abs=0.03)


@pytest.mark.parametrize("demand", [stats.poisson(20), stats.norm(1000, 50)])
@pytest.mark.parametrize("covered", [(0.9, 0.9), (0.5, 0.5), (0.1, 0.9)])
@pytest.mark.parametrize("flags_only", [False, True])
def test_it_recovers_demand_from_a_censored_history(demand, covered, flags_only):
    generator, estimates = np.random.default_rng(0), []
    for _ in range(20):
        wanted = demand.rvs(365, random_state=generator)
        stock = demand.ppf(generator.uniform(*covered, 365))
        known = {"sold_out": wanted >= stock} if flags_only else {"stock": stock}
        policy = nv.Adaptive(COSTS, season=7).fit(np.minimum(wanted, stock), **known)
        estimates.append([policy.expected_demand(), policy.quantile(0.75)])
    truth = [demand.mean(), demand.ppf(0.75)]
    assert np.mean(estimates, axis=0) == pytest.approx(truth, abs=0.25 * demand.std())


@pytest.mark.parametrize("service_level", [0.2, 0.75, 0.98])
@pytest.mark.parametrize("days", [3, 700])
def test_a_history_that_always_sold_out_gives_a_finite_order_above_it(service_level, days):
    policy = nv.Adaptive(nv.Costs.from_service_level(service_level), season=7)
    assert 10 < policy.fit([10] * days, stock=10).order() <= 40


def test_memory_is_bounded():
    def count(value):
        if isinstance(value, dict):
            value = list(value.values())
        return sum(map(count, value)) if isinstance(value, list) else 1

    policy = nv.Adaptive(COSTS, season=7, lot=None)
    policy.run(np.random.default_rng(0).lognormal(15, 1, 50_000))
    assert count(json.loads(policy.to_json())) < 300


STRETCHES = st.tuples(
    st.sampled_from([0, 1e-320, 1e-100, 0.01, 1, 7, 1e12, 1e100, 1e300]),
    st.sampled_from([1, 3, 40, 900]),
    st.sampled_from(["constant", "noisy", "rare"]),
    st.booleans(),
)


@settings(max_examples=80)
@given(
    st.lists(STRETCHES, min_size=1, max_size=5),
    st.sampled_from([1e-12, 0.2, 0.75, 0.98, 1 - 1e-12]),
    st.sampled_from([None, 7]),
    st.sampled_from([None, 1, 2.5]),
    st.sampled_from(["sales", "stockout", 3, "demand"]),
)
def test_any_demand_leaves_a_sound_state(stretches, ratio, season, lot, feedback):
    policy = nv.Adaptive(nv.Costs(1 - ratio, ratio), season=season, lot=lot, feedback=feedback)
    generator = np.random.default_rng(0)
    for scale, periods, kind, as_history in stretches:
        noise = generator.random(periods)
        demand = scale * {"constant": np.ones(periods), "noisy": noise, "rare": noise < 0.1}[kind]
        if as_history:
            policy.fit(demand, sold_out=generator.random(periods) < 0.5)
        else:
            policy.run(demand)
        assert all(0 <= value < math.inf for value in forecasts(policy))
        assert nv.from_json(policy.to_json()).to_json() == policy.to_json()
