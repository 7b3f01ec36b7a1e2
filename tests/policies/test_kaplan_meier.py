from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import nvcore as nv
from cases import COSTS, visible
from reference import kaplan_meier as reference


@pytest.mark.parametrize("feedback", ["sales", "stockout", 3, "demand"])
@pytest.mark.parametrize(("initial", "mean"), [(0, 0.6), (3, 15), (10**7, 10**6)])
def test_it_steps_like_the_reference(feedback, initial, mean):
    policy = nv.KaplanMeier(COSTS, initial=initial, feedback=feedback)
    demand = np.random.default_rng(0).poisson(mean, 120).tolist()
    history = []
    for stock, wanted in zip(policy.run(demand).tolist(), demand, strict=True):
        assert stock == reference.level(history, Fraction(2, 3), initial)
        reach = stock + visible(policy)
        history.append((min(wanted, reach), wanted >= reach))


@given(
    st.lists(st.tuples(st.integers(0, 12), st.booleans()), min_size=1, max_size=40),
    st.integers(1, 9),
    st.integers(1, 9),
)
def test_any_history_gives_the_exact_quantile(history, holding, stockout):
    sales, sold_out = zip(*history, strict=True)
    policy = nv.KaplanMeier(nv.Costs(holding, stockout), initial=4).fit(sales, sold_out=sold_out)
    assert policy.order() == reference.level(history, Fraction(stockout, holding + stockout), 4)


@pytest.mark.parametrize("service_level", [0.1, 0.5, 0.9])
@pytest.mark.parametrize("share_sold_out", [0.002, 0.4])
def test_thousands_of_values_agree_with_scipy(service_level, share_sold_out):
    generator = np.random.default_rng(1)
    sales = generator.integers(1, 10**5, 5000)
    sold_out = generator.random(5000) < share_sold_out
    # SciPy's censored values are exceeded strictly, and ours only reached.
    data = stats.CensoredData(uncensored=sales[~sold_out], right=sales[sold_out] - 0.5)
    cdf = stats.ecdf(data).cdf
    expected = cdf.quantiles[np.argmax(cdf.probabilities >= service_level - 1e-12)]

    policy = nv.KaplanMeier(nv.Costs.from_service_level(service_level), initial=1)
    policy.fit(sales, sold_out=sold_out)
    assert nv.from_json(policy.to_json()).order() == policy.order() == expected


def test_a_tie_with_the_service_level_survives_rounding():
    policy = nv.KaplanMeier(nv.Costs.from_service_level(0.07), initial=0)
    assert policy.fit(range(100)).order() == 6


def test_it_doubles_until_it_sees_demand():
    assert nv.KaplanMeier(COSTS, initial=0).run([11] * 8).tolist() == [0, 1, 2, 4, 8, 16, 11, 11]


def test_periods_without_stock_change_no_estimate():
    policy = nv.KaplanMeier(COSTS, initial=20)
    assert policy.fit([0] * 50, stock=0).order() == 20
    assert policy.fit([4, 5, 6]).order() == 5


def test_one_huge_demand_is_one_row():
    policy = nv.KaplanMeier(COSTS, initial=1).fit([4, 10**12, 5])
    assert policy.order() == 5
    assert len(policy.to_json()) < 500


def test_doubling_stops_at_the_largest_whole_quantity():
    assert nv.KaplanMeier(COSTS, initial=1).fit([10**15], stock=10**15).order() == 10**15


@pytest.mark.parametrize("initial", [-1, 2.5, np.nan, 1e16])
def test_a_bad_first_level_is_refused(initial):
    with pytest.raises(ValueError, match="initial"):
        nv.KaplanMeier(COSTS, initial=initial)


def test_counts_tell_demand_from_sell_outs():
    policy = nv.KaplanMeier(nv.Costs(1, 2), initial=5).fit([3, 5, 5], stock=[5, 5, 9])
    assert policy.counts == {3: (1, 0), 5: (1, 1)}
