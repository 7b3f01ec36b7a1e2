"""Over every policy: flags, rounded sales and dates mean what their owner meant."""

import math
import warnings

import numpy as np
import pandas as pd
import pytest

import nvcore as nv
from cases import COSTS, all_cases, subclassed, visible

DIVISIBLE = [case for case in all_cases() if not case.whole]
ROUNDINGS = {
    "3 decimals": lambda x: round(x, 3),
    "1 decimal": lambda x: round(x, 1),
    "cut to 2": lambda x: math.floor(100 * x) / 100,
    "float32": lambda x: float(np.float32(x)),
}


@pytest.mark.parametrize("flag", [True, np.True_])
def test_a_flag_where_a_count_was_promised_is_reported(case, flag):
    policy, batch = case.build(1), nv.Batch([case.build(1)])
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        policy.observe(12, flag, stock=12)
        batch.observe([12], [flag], stock=12)
    reports = [each.filename for each in caught if "lost is True" in str(each.message)]
    assert reports == [__file__] * (2 if visible(policy) > 1 else 0)
    assert batch[0].to_json() == policy.to_json()


@pytest.mark.filterwarnings("ignore:lost is True")
@pytest.mark.parametrize(
    "build",
    [
        lambda feedback: nv.KaplanMeier(COSTS, initial=10, feedback=feedback),
        lambda feedback: nv.BayesMyopic(COSTS, prior=nv.GammaWeibull(3, 40), feedback=feedback),
    ],
)
def test_a_flag_is_a_lower_bound_and_not_one_unit(build):
    counting, flagging = build("demand"), build("stockout")
    for wanted in np.random.default_rng(0).poisson(30, 50).tolist():
        stock = counting.order()
        assert stock == flagging.order()
        for policy in (counting, flagging):
            policy.observe(min(wanted, stock), wanted > stock)


@pytest.mark.parametrize("rounding", ROUNDINGS)
@pytest.mark.parametrize("case", DIVISIBLE, ids=lambda case: case.name)
def test_a_rounded_sell_out_is_a_sell_out(case, rounding):
    for stock in (17.23456789, 17.28765432):
        sales = ROUNDINGS[rounding](stock)
        exact, rounded, batch = case.build(1), case.build(1), nv.Batch([case.build(1)] * 2)
        exact.observe(stock, 2, stock=stock)
        rounded.observe(sales, 2, stock=stock)
        batch.observe([stock, sales], 2, stock=stock)
        assert rounded.to_json() == batch[1].to_json() == exact.to_json()
        fitted = [case.build(1).fit([each], stock=stock).to_json() for each in (sales, stock)]
        assert fitted[0] == fitted[1]


@pytest.mark.parametrize(
    ("sales", "stock"), [(17, 17.0004567), (17.2, 17.25), (17.233, 17.2345678), (0.1, 0.1234567)]
)
def test_sales_that_left_some_stock_are_no_sell_out(sales, stock):
    policy = nv.BayesMyopic(COSTS, prior=nv.GammaWeibull(3, 40))
    policy.observe(sales, stock=stock)
    assert policy.posterior.a == 4


def test_a_stock_rebuilt_from_an_order_still_teaches_the_gradient():
    policy = nv.StochasticGradient(COSTS, max_order=30, initial=10.1, integer=False)
    batch, stock = nv.Batch([policy]), math.nextafter(10.1, 0)
    policy.observe(3, stock=stock)
    batch.observe([3], stock=stock)
    assert batch[0].position == policy.position < 10


def test_dated_rows_are_taken_in_order_of_date(case):
    demand = pd.Series(case.demand(30), pd.date_range("2024-01-01", periods=30))
    assert case.build(1).fit(demand[::-1]).to_json() == case.build(1).fit(demand.array).to_json()
    assert case.build(1).run(demand[::-1]).tolist() == case.build(1).run(demand).tolist()[::-1]


def without_sundays():
    days = pd.date_range("2024-01-01", periods=69)
    return pd.Series(np.where(days.weekday == 5, 60, 10), days)[days.weekday != 6]


def skipping(season, periods, sales):
    policy = nv.Adaptive(COSTS, season=season)
    for period, sold in zip(periods, sales, strict=True):
        while policy.periods < period:
            policy.skip()
        policy.fit([sold])
    return policy


@pytest.mark.parametrize(
    "index",
    [
        lambda days: days,
        lambda days: days.date,
        lambda days: days.to_period("D"),
        lambda days: days.strftime("%Y-%m-%d"),
        lambda days: days.tz_localize("Europe/Berlin"),
    ],
)
def test_a_season_keeps_its_place_across_missing_dates(index):
    sales = without_sundays()
    policy = nv.Adaptive(COSTS, season=7).fit(sales.set_axis(index(sales.index)))
    assert policy.to_json() == skipping(7, (sales.index - sales.index[0]).days, sales).to_json()
    assert np.argmax([policy.planned_level(ahead=days) for days in range(7)]) == 6


@pytest.mark.parametrize(
    ("season", "dates"),
    [
        (5, pd.bdate_range("2024-01-03", periods=40)),
        (12, pd.date_range("2020-01-31", periods=40, freq="ME")),
        (52, pd.date_range("2020-01-06", periods=40, freq="7D")),
        (24, pd.date_range("2024-01-01", periods=40, freq="h")),
        (8, pd.date_range("2024-01-01 09:00", periods=40, freq="bh")),
    ],
)
def test_a_season_may_count_open_days_weeks_months_or_hours(season, dates):
    sales = pd.Series(np.arange(40) % season, range(40)).drop([9, 10, 23])
    policy = nv.Adaptive(COSTS, season=season).fit(sales.set_axis(dates[sales.index]))
    assert policy.to_json() == skipping(season, sales.index, sales).to_json()


def test_a_subclass_s_skip_is_called_for_missing_dates():
    class Counts:
        skipped = 0

        def skip(self):
            self.skipped += 1
            super().skip()

    for method in ("fit", "run"):
        parent, child = (
            nv.Adaptive(COSTS, season=7),
            subclassed(nv.Adaptive(COSTS, season=7), Counts),
        )
        for policy in (parent, child):
            getattr(policy, method)(without_sundays())
        assert (child.skipped, child.to_json()) == (9, parent.to_json())


def test_dates_that_cannot_be_followed_are_reported():
    sales = without_sundays()
    with pytest.warns(UserWarning, match="season=4 fits neither"):
        assert nv.Adaptive(COSTS, season=4).fit(sales).periods == len(sales)
    with pytest.warns(UserWarning, match="repeated or blank dates"):
        nv.Adaptive(COSTS).fit(pd.concat([sales, sales]))
    with pytest.warns(UserWarning, match="use backtest"):
        nv.simulate(nv.Adaptive(COSTS, season=7), sales, replications=1)
