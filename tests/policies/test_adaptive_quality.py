"""How well Adaptive orders, on synthetic demand whose best level is known and on real demand."""

import numpy as np
import pytest
from scipy import stats

import nvcore as nv

SERVICE_LEVELS = [0.2, 0.75, 0.98]
WEEK = np.array([0.7, 0.8, 0.9, 1, 1.4, 1.9, 0.3])


def relative_cost(demand, service_level, scored, *, outlier_at=None, **options):
    """Return cost from period `scored` on, over that of knowing each period's distribution."""
    costs = nv.Costs.from_service_level(service_level)
    best, generator = demand.ppf(service_level), np.random.default_rng(0)
    ours = ideal = 0
    for _ in range(20):
        wanted = demand.rvs(random_state=generator).astype(float)
        if outlier_at is not None:
            wanted[outlier_at] = 1e12
        surplus = np.array([nv.Adaptive(costs, **options).run(wanted), best]) - wanted
        cost = np.maximum(costs.holding * surplus, -costs.stockout * surplus)[:, scored:].sum(1)
        ours, ideal = ours + cost[0], ideal + cost[1]
    return ours / ideal


def regret(demand, replications):
    policy = nv.Adaptive(nv.Costs(holding=1, stockout=2), initial=20)
    return nv.simulate(policy, demand, horizon=100_000, replications=replications).regret[-1]


def test_regret_on_steady_demand():
    assert regret(stats.binom(30, 0.5), replications=12) <= 140


def test_regret_when_demand_drops_and_returns():
    usual, low = stats.binom(30, 0.5), stats.binom(30, 0.1)
    assert regret(nv.Piecewise([(20_000, usual), (30_000, low), (50_000, usual)]), 4) <= 900


@pytest.mark.parametrize("service_level", SERVICE_LEVELS)
class TestAtEachServiceLevel:
    @pytest.mark.parametrize("initial", [None, 0, 5, 50_000])
    def test_it_recovers_from_any_first_order(self, service_level, initial):
        demand = stats.poisson(np.full(300, 500))
        assert relative_cost(demand, service_level, 100, initial=initial) < 1.2

    @pytest.mark.parametrize("scale", [0.01, 1e9])
    def test_it_finds_any_scale(self, service_level, scale):
        demand = stats.gamma(np.full(500, 5), scale=scale)
        assert relative_cost(demand, service_level, 150, lot=None) < 1.2

    @pytest.mark.parametrize("after", [2, 38, 65, 5000])
    def test_it_follows_a_shift(self, service_level, after):
        demand = stats.poisson(np.repeat([50, after], 500))
        assert relative_cost(demand, service_level, 600) < 1.25

    @pytest.mark.parametrize("slope", [-0.4, 0.4])
    def test_it_follows_a_trend(self, service_level, slope):
        demand = stats.poisson(250 + slope * np.arange(500))
        assert relative_cost(demand, service_level, 100) < 1.25

    def test_it_learns_a_week(self, service_level):
        demand = stats.poisson(np.resize(30 * WEEK, 700))
        assert relative_cost(demand, service_level, 200, season=7) < 1.15

    @pytest.mark.parametrize("lot", [1, None])
    @pytest.mark.parametrize("before", [0, 20])
    def test_it_recovers_from_a_long_run_of_zeros(self, service_level, before, lot):
        demand = stats.poisson(np.repeat([before, 1e-12, 20], [100, 1000, 500]))
        assert relative_cost(demand, service_level, 1300, season=7, lot=lot) < 1.25

    @pytest.mark.parametrize("period", [0, 1, 13, 200])
    def test_it_recovers_from_an_absurd_outlier(self, service_level, period):
        demand = stats.poisson(np.full(period + 300, 20))
        options = {"outlier_at": period, "season": 7, "feedback": "demand"}
        assert relative_cost(demand, service_level, period + 40, **options) < 1.2


@pytest.mark.parametrize("service_level", [0.6, 0.9, 0.98])
def test_intermittent_demand(service_level):
    assert relative_cost(stats.nbinom(np.full(1000, 0.5), 0.4), service_level, 100) < 1.15


@pytest.mark.parametrize("season", [None, 7])
@pytest.mark.parametrize("every", [5, 8, 12])
def test_the_gaps_of_lumpy_demand_are_no_absences(every, season):
    policy = nv.Adaptive(nv.Costs(1, 3), season=season)
    expected = [policy.fit([6 * (day % every == 0)]).expected_demand() for day in range(120)]
    assert max(expected[20:]) < 4
    assert np.mean(expected[60:]) == pytest.approx(6 / every, rel=0.3)


@pytest.mark.parametrize("lot", [1, None])
def test_no_demand_costs_ever_less(lot):
    levels = nv.Adaptive(nv.Costs(1, 3), lot=lot).run(np.zeros(40_000))
    assert 0 < levels[30_000:].sum() < levels[:10_000].sum() / 3 < 100


def test_a_rise_is_noticed_when_every_period_already_sold_out():
    levels = nv.Adaptive(nv.Costs(1, 3)).run(np.repeat([5, 9], 1000))
    assert np.mean(levels[500:1000] == 5) > 0.9
    assert np.median(levels[1100:]) == 9


def next_order_over_optimum(demand, stock, histories):
    costs, likely = nv.Costs(1, 3), demand.ppf((np.arange(1000) + 0.5) / 1000)
    policies = (nv.Adaptive(costs, season=7) for _ in histories)
    orders = [
        policy.fit(np.minimum(history, stock), stock=stock).order()
        for policy, history in zip(policies, histories, strict=True)
    ]
    surplus = np.array([*orders, demand.ppf(0.75)])[:, None] - likely
    *ours, least = np.maximum(surplus, -3 * surplus).mean(axis=1)
    return np.mean(ours) / least


@pytest.mark.parametrize(
    ("mean", "share", "bayesian_fit"), [(1000, 0.5, 1.07), (1000, 0.25, 1.24), (40, 0.25, 1.15)]
)
def test_a_history_that_often_sold_out(mean, share, bayesian_fit):
    demand = stats.poisson(mean)
    histories = demand.rvs((200, 30), random_state=np.random.default_rng(0))
    assert next_order_over_optimum(demand, demand.ppf(share), histories) < 1.1 * bayesian_fit


@pytest.mark.parametrize("days", [14, 90, 365])
@pytest.mark.parametrize("stock", [10, 1000])
def test_a_history_that_always_sold_out_gets_a_measured_step_up(stock, days):
    policy = nv.Adaptive(nv.Costs(1, 3), season=7).fit([stock] * days, stock=stock)
    assert stock < policy.order() <= 1.5 * stock


@pytest.mark.parametrize("days", [10, 28])
def test_a_fall_after_a_long_shortage_is_followed(days):
    demand = stats.poisson(8)
    later = demand.rvs((100, days), random_state=np.random.default_rng(0))
    assert next_order_over_optimum(demand, 20, np.c_[np.full((100, 72), 30), later]) < 1.2


@pytest.mark.parametrize(
    ("name", "target"),
    [("restaurant", 1.0), ("slow_foods", 0.93), ("bike_hire", 0.47), ("canteens", 0.6)],
)
def test_real_demand_against_the_best_fixed_order_per_weekday(data_dir, name, target):
    costs = nv.Costs(holding=1, stockout=3)
    result = nv.backtest(data_dir / f"{name}.csv", costs, nv.Adaptive(costs, season=7))
    assert result.to_frame()["relative_cost"].item() <= target
