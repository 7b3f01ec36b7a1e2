"""A Parquet data set planned on workers gives the very orders of a local run."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import nvcore as nv
from helpers.planning import COSTS, daily, poisson
from nvcore._planning import sample

ITEM = ["store", "product"]


def chain(stores, products, days=28):
    """Demand has a promotion and a shock common to each day, so that pooling matters."""
    random = np.random.default_rng(0)
    dates = pd.date_range("2024-01-01", periods=days)
    keys = [[f"s{i}" for i in range(stores)], [f"p{i}" for i in range(products)], dates]
    table = pd.MultiIndex.from_product(keys, names=["store", "product", "date"]).to_frame(False)
    table["promotion"] = random.random(len(table)) < 0.2
    shock = np.resize(random.lognormal(0, 0.3, days), len(table))
    return table.assign(demand=random.poisson(20 * shock * (1 + table.promotion)))


@pytest.fixture
def threads(monkeypatch):
    """Threads share this process, so a small table can be split."""
    monkeypatch.setattr(sample, "MOST_SAMPLED", 8)
    with ThreadPoolExecutor(2) as pool:
        yield pool


@pytest.fixture(params=["store", "week"])
def folder(request, tmp_path):
    table = chain(3, 10)
    # One item alone has the last date, which every part must plan from.
    table = table[(table.date < table.date.max()) | (table.index == len(table) - 1)]
    if request.param == "store":
        table.to_parquet(tmp_path, partition_cols=["store"])
    else:
        for week, rows in table.groupby(table.date.dt.isocalendar().week):
            rows.to_parquet(tmp_path / f"week-{week}.parquet")
    return tmp_path


def test_dask_workers_give_the_local_orders(client, tmp_path):
    chain(3, 700, days=8).to_parquet(tmp_path, partition_cols=["store"])
    future = pd.DataFrame({"date": ["2024-01-09"], "promotion": [1]})
    options = {"item": ITEM, "features": ["promotion"], "future": future}
    found = nv.recommend(tmp_path, COSTS, executor=client, **options)
    expected = nv.recommend(tmp_path, COSTS, **options)
    assert len(found) > sample.MOST_SAMPLED
    assert_frame_equal(found, expected, check_exact=True)
    assert found.attrs["effects"] == expected.attrs["effects"]


def test_side_tables_apply_in_every_part(threads, folder, recwarn):
    catalogue = pd.DataFrame(
        {"store": ["s2", "s0", "s1"], "product": ["p7", "p1", "new"], "lot": [6, 12, 4]}
    )
    options = {
        "inventory": nv.Inventory(lead_time=1, shelf_life=3),
        "catalogue": catalogue,
        "on_order": catalogue.iloc[:, :2].assign(date="2024-01-30", quantity=9),
        "lot": {"s1 / p3": 5},
        "days": 2,
        "item": ITEM,
    }
    found = nv.recommend(folder, COSTS, executor=threads, **options)
    assert_frame_equal(found, nv.recommend(folder, COSTS, **options), check_exact=True)
    assert any("In one of 2 parts" in note for note in found.attrs["notes"])
    assert not [warning for warning in recwarn if "Left out" in str(warning.message)]


def test_a_backtest_is_the_local_one(threads, folder):
    arguments = folder, COSTS, ["Adaptive", "ExpWeights"]
    options = {"item": ITEM, "inventory": nv.Inventory(shelf_life=2), "features": ["promotion"]}
    found = nv.backtest(*arguments, executor=threads, **options)
    expected = nv.backtest(*arguments, **options)
    for by in "day", "policy":
        assert_frame_equal(found.to_frame(by), expected.to_frame(by), check_exact=True)


def test_a_frame_is_a_single_task(threads):
    table = daily(sales=poisson(9, 30))
    assert_frame_equal(nv.recommend(table, COSTS, executor=threads), nv.recommend(table, COSTS))


def test_a_limit_and_a_page_are_left_to_one_worker(threads, folder, tmp_path_factory):
    page = tmp_path_factory.mktemp("pages") / "orders.html"
    with pytest.warns(UserWarning, match="capacity needs all items at once"):
        found = nv.recommend(folder, COSTS, executor=threads, item=ITEM, capacity=99, report=page)
    assert_frame_equal(found, nv.recommend(folder, COSTS, item=ITEM, capacity=99))
    assert "s2 / p9" in page.read_text("utf-8")


@pytest.mark.parametrize("product", ["p0", "p1"])
def test_one_items_lead_time_makes_stock_keep_in_every_part(threads, folder, product):
    catalogue = pd.DataFrame({"store": ["s0"], "product": [product], "lead_time": [2]})
    found = nv.recommend(folder, COSTS, executor=threads, item=ITEM, catalogue=catalogue)
    assert_frame_equal(found, nv.recommend(folder, COSTS, item=ITEM, catalogue=catalogue))


def test_coming_values_of_another_parts_items_are_no_cause_for_a_warning(threads, folder, recwarn):
    future = chain(3, 10, days=1)[ITEM].assign(date="2024-01-29", promotion=1)
    nv.recommend(folder, COSTS, executor=threads, item=ITEM, features="promotion", future=future)
    assert not [warning for warning in recwarn if "Left out" in str(warning.message)]


def test_a_backtest_in_batches_is_the_whole_one(threads, monkeypatch):
    table, options = chain(3, 10), {"item": ITEM, "features": ["promotion"]}
    expected = nv.backtest(table, COSTS, "Adaptive", **options).to_frame("item")
    monkeypatch.setattr("nvcore._planning.backtest.steps._BATCH_ITEMS", 7)
    monkeypatch.setattr("nvcore._planning.backtest.result._ITEMS_AT_ONCE", 4)
    found = nv.backtest(table, COSTS, "Adaptive", **options).to_frame("item")
    assert_frame_equal(found, expected, check_exact=True)
