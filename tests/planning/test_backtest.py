import numpy as np
import pandas as pd
import polars as pl
import pytest
from matplotlib.figure import Figure
from pandas.testing import assert_frame_equal

import nvcore as nv
from helpers.planning import COSTS, daily, poisson, without_weekdays

WEEKLY = [10, 10, 12, 14, 20, 40, 30]


def stocks(result):
    return result.to_frame(by="day").pivot(index=["item", "date"], columns="policy", values="stock")


def fixed(level):
    return {"fixed": nv.BaseStock(COSTS, level=level)}


def test_scores_by_hand():
    # After the warm-up each weekday has a 2 and an 8, so hindsight stocks 8 and wastes 6.
    table = daily(demand=[50] + [2] * 7 + [8] * 7)
    row = nv.backtest(table, COSTS, fixed(5), warmup=1).to_frame().iloc[0]
    assert (row.periods, row.demand, row.stock, row.leftover, row.short) == (14, 70, 70, 21, 21)
    assert (row.cost, row.hindsight_cost, row.relative_cost) == (84, 42, 2)
    assert (row.fill_rate, row.waste) == pytest.approx((0.7, 0.3))


def test_hindsight_is_the_best_level_of_each_item_and_calendar_weekday():
    table = pd.concat([daily(name, demand=poisson(WEEKLY, 120, i)) for i, name in enumerate("ab")])
    table = table.sample(frac=0.7, random_state=0).sort_values(["item", "date"])
    scored = table[table.groupby("item").cumcount() >= 14]
    expected = 0
    for _, weekday in scored.groupby(["item", scored["date"].dt.day_of_week]):
        spare = np.arange(80)[:, None] - weekday.demand.to_numpy()
        expected += np.maximum(spare, -3 * spare).sum(axis=1).min()
    result = nv.backtest(table, COSTS, fixed(9))
    total, items = result.to_frame().iloc[0], result.to_frame(by="item")
    assert total.hindsight_cost == expected
    assert total.relative_cost == items.cost.sum() / items.hindsight_cost.sum()
    assert result.to_frame(by="day").cost.sum() == total.cost


@pytest.mark.parametrize("leftovers", ["perish", "carry", "backlog"])
def test_it_equals_stepping_through_the_calendar(leftovers):
    table = daily(demand=poisson(WEEKLY, 150)).sample(frac=0.8, random_state=1).sort_index()
    demand = dict(zip(table.index, table.demand, strict=True))
    policy, on_hand, expected = nv.Adaptive(COSTS, season=7), 0, []
    for day in range(table.index[0], table.index[-1] + 1):
        if day not in demand:
            policy.skip()
        elif day < table.index[14]:
            policy.fit([demand[day]])
        else:
            expected.append(policy.run([demand[day]], leftovers=leftovers, on_hand=on_hand)[0])
            on_hand = 0 if leftovers == "perish" else max(expected[-1] - demand[day], 0)
    result = nv.backtest(table, COSTS, "Adaptive", leftovers=leftovers)
    assert stocks(result)["Adaptive"].tolist() == expected


def test_stock_carries_across_a_gap_and_is_not_waste():
    table = daily(demand=[30, 1, 0, 0, 1, 1]).drop([2, 3])
    naive = nv.EmpiricalQuantile(nv.Costs(3, 1))
    result = nv.backtest(table, nv.Costs(3, 1), naive, warmup=1, leftovers="carry")
    assert result.to_frame(by="day").stock.tolist() == [30, 29, 28]
    assert result.to_frame().waste.item() == 0


@pytest.mark.parametrize("later", [1000, 0.37])
def test_no_setting_comes_from_later_days(later):
    table = daily(demand=poisson(WEEKLY, 200).astype(float))
    short = stocks(nv.backtest(table[:60], COSTS))
    table.loc[60:, "demand"] = later
    assert_frame_equal(stocks(nv.backtest(table, COSTS))[: len(short)], short)


@pytest.mark.parametrize("scale", [1, 0.137])
@pytest.mark.parametrize("name", ["Adaptive", "KaplanMeier", "ExpWeights", "StochasticGradient"])
def test_demand_beyond_the_stock_is_hidden(name, scale):
    table = daily(demand=poisson(WEEKLY, 200) * scale)
    before = nv.backtest(table, COSTS, name).to_frame(by="day")
    assert (before.short > 0).any()
    table.loc[14:, "demand"] += np.where(before.short > 0, 500, 0)
    assert nv.backtest(table, COSTS, name).to_frame(by="day").stock.equals(before.stock)


def test_defaults_and_their_feedback():
    frame = nv.backtest(daily(demand=poisson(WEEKLY, 200)), COSTS).to_frame().set_index("policy")
    assert frame.feedback[frame.feedback != "sales"].to_dict() == {
        "UpAndDown": "stockout",
        "EmpiricalQuantile": "demand",
    }
    assert {"KaplanMeier", "ExploreExploit", "ExpWeights", "FixedShare"} < set(frame.index)
    assert frame.cost.idxmin() == "Adaptive"


def test_an_item_depends_on_the_seed_but_not_on_others_or_threads():
    table = pd.concat([daily(f"{i:02}", demand=poisson(20, 40)) for i in range(40)])

    def orders(table, **options):
        return stocks(nv.backtest(table, COSTS, "ExpWeights", **options))

    everything = orders(table, threads=3)
    assert_frame_equal(orders(table, threads=1), everything)
    assert_frame_equal(orders(table[table["item"] == "33"]), everything.loc[["33"]])
    assert not orders(table, seed=1).equals(everything)
    assert not everything.loc["00"].equals(everything.loc["01"])


def test_short_and_idle_items_are_left_out_and_named():
    items = {"kept": [0] * 13 + [1] * 9, "idle": [0] * 14 + [5] * 9, "new": [5] * 14, "z": [0] * 20}
    result = nv.backtest(pd.concat(daily(k, demand=v) for k, v in items.items()), COSTS, fixed(1))
    assert result.to_frame(by="item")["item"].tolist() == ["kept"]
    notes = " ".join(result.notes)
    assert "('new') with no records after" in notes
    assert "('idle', 'z') that sold nothing in the warm-up" in notes
    assert "inflates the relative cost" in notes


def test_sales_stand_in_for_demand_with_a_warning():
    table = daily(sales=[4, 5, 0, 3] * 10, stock=[9, 5, 0, 9] * 10)
    with pytest.warns(UserWarning, match=r"sales were taken as demand. 33.3% of the records sold"):
        result = nv.backtest(table, COSTS, fixed(4))
    assert set(result.to_frame(by="day").demand) == {3, 4, 5}


def test_demand_is_preferred_to_sales():
    table = daily(demand=[9.0] * 19 + [np.nan], sales=5)
    with pytest.warns(UserWarning, match="Demand is blank in 1 record"):
        result = nv.backtest(table, COSTS, fixed(4))
    assert result.to_frame(by="day").demand.tolist() == [9] * 5 + [5]


@pytest.mark.parametrize("leftovers", ["perish", "carry"])
def test_tenths_behave_as_whole_units_do(leftovers):
    demand, names = poisson(WEEKLY, 100), ["KaplanMeier", "ExploreExploit", "ExpWeights"]
    whole = nv.backtest(daily(demand=demand), COSTS, names, leftovers=leftovers)
    tenths = nv.backtest(daily(demand=demand / 10), COSTS, names, leftovers=leftovers)
    np.testing.assert_allclose(stocks(tenths) * 10, stocks(whole), atol=1e-9)
    assert any("fractions" in note for note in tenths.notes)


def test_rounding_for_a_policy_loses_no_carried_stock():
    table = daily(demand=np.random.default_rng(0).gamma(2, 1, 200))
    days = nv.backtest(table, COSTS, "ExpWeights", leftovers="carry").to_frame(by="day")
    assert (days.stock.to_numpy()[1:] >= days.leftover.to_numpy()[:-1] - 1e-9).all()


@pytest.mark.parametrize("scale", [1e-7, 1e12, 1e14])
def test_any_scale_of_demand(scale):
    result = nv.backtest(daily(demand=poisson(WEEKLY, 100) * scale), COSTS)
    assert np.isfinite(result.to_frame().relative_cost).all()


def test_demand_that_hindsight_meets_exactly():
    result = nv.backtest(daily(demand=[4] * 30), COSTS, ["KaplanMeier", fixed(5)["fixed"]])
    assert result.to_frame().relative_cost.tolist() == [1, np.inf]
    assert "inf" not in repr(result).replace("inflates", "")


def test_monthly_dates_have_no_weekdays():
    result = nv.backtest(daily(demand=[4, 6] * 20, freq="MS"), COSTS, fixed(6))
    assert result.to_frame().relative_cost.item() == 1
    assert result.to_frame(by="day").date.iloc[0] == pd.Timestamp("2025-03-01")


def test_polars_and_other_column_names():
    table = daily(demand=poisson(WEEKLY, 50))
    other = pl.from_pandas(table.set_axis(["unique_id", "ds", "wanted"], axis=1))
    assert_frame_equal(
        nv.backtest(other, COSTS, demand="wanted").to_frame(), nv.backtest(table, COSTS).to_frame()
    )


def test_the_plot_ends_at_each_policys_excess_cost():
    result = nv.backtest(without_weekdays(daily(demand=poisson(WEEKLY, 60)), 6), COSTS)
    ax, frame = result.plot(Figure().subplots()), result.to_frame()
    ends = [line.get_ydata()[-1] for line in ax.lines[1:]]
    assert ends == sorted(frame.cost - frame.hindsight_cost, reverse=True)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"costs": (1, 3)}, TypeError, "costs must be"),
        ({"warmup": -1}, ValueError, "warmup must be"),
        ({"warmup": 0}, ValueError, "warmup must be at least 1"),
        ({"warmup": 30}, ValueError, "longest history has 30"),
        ({"table": daily(demand=[0] * 14 + [1])}, ValueError, "larger warmup"),
        ({"leftovers": "keep"}, ValueError, "leftovers must be"),
        ({"threads": 0}, ValueError, "threads must be"),
        ({"warm_up": 3}, TypeError, "warm_up"),
    ],
)
def test_bad_arguments(options, error, message):
    with pytest.raises(error, match=message):
        nv.backtest(**{"table": daily(demand=[3] * 30), "costs": COSTS} | options)


@pytest.mark.parametrize(
    ("file", "items", "target"),
    [
        ("restaurant", 7, 1.0),
        ("slow_foods", 5, 0.93),
        ("bike_hire", 1, 0.47),
        ("canteens", 109, 0.6),
    ],
)
def test_real_demand(data_dir, file, items, target):
    result = nv.backtest(data_dir / f"{file}.csv", COSTS)
    assert result.to_frame(by="item")["item"].nunique() == items
    best = result.to_frame().sort_values("cost").iloc[0]
    assert best.policy == "Adaptive"
    assert best.relative_cost <= target
