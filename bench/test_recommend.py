"""`recommend` beside a loop over the same policy, and its growth with the number of items."""

import numpy as np
import pytest

import nvcore as nv
from peers.sales_tables import expected_demand_by_loop, sales_table

COSTS = nv.Costs(1, 3)


def expected_demand_by_recommend(table, costs):
    return nv.recommend(table, costs, threads=1)["expected_demand"].tolist()


@pytest.mark.benchmark(group="recommend: 500 items x 730 days, one core")
@pytest.mark.parametrize("method", [expected_demand_by_recommend, expected_demand_by_loop])
def test_beside_a_loop(benchmark, method):
    table = sales_table(500)
    estimates = benchmark.pedantic(method, (table, COSTS), rounds=3, warmup_rounds=1)
    other = {expected_demand_by_recommend, expected_demand_by_loop} - {method}
    # Only `recommend` learns across items, which moves each estimate a little.
    assert np.median(np.divide(estimates, other.pop()(table, COSTS))) == pytest.approx(1, abs=0.02)


@pytest.mark.benchmark(group="recommend: growth in items, 730 days, all cores")
@pytest.mark.parametrize("items", [100, 1_000, 10_000])
def test_growth(benchmark, items):
    table = sales_table(items)
    orders = benchmark.pedantic(nv.recommend, (table, COSTS), rounds=3 if items < 10_000 else 1)
    same_weekday = table[table["date"].dt.day_of_week == orders["date"].iloc[0].day_of_week]
    typical = same_weekday.groupby("item")["sales"].mean().to_numpy()
    assert np.median(orders["expected_demand"] / typical) == pytest.approx(1, abs=0.05)
