"""The flags for terms of supply, catalogues and limits mean what the arguments do."""

import shlex
from pathlib import Path

import pandas as pd
import pytest

import nvcore as nv
from nvcore._cli import main

EXAMPLES = Path(__file__).parents[2] / "examples"
SALES, DEMAND = str(EXAMPLES / "sales.csv"), str(EXAMPLES / "demand.csv")
COSTS = nv.Costs(1, 3)
RATES = "--holding 1 --stockout 3"
SIDE_FILES = {
    "range.csv": "item,range,cost\nbaguette,bread,1\nrye loaf,bread,2\ncroissant,pastry,1\n",
    "due.csv": "SKU;Delivery date;Qty\nbaguette;2024-07-02;30\n",
}


@pytest.fixture
def written(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, text in SIDE_FILES.items():
        Path(name).write_text(text)

    def run(*words):
        *start, flags = words
        assert main([*start, *shlex.split(flags), "-o", "out.csv"]) == 0, capsys.readouterr().err
        return pd.read_csv("out.csv")

    return run


@pytest.mark.parametrize(
    ("flags", "arguments"),
    [
        (
            "--holding 0.1 --stockout 3 --waste 1 --lead-time 1 --shelf-life 4 "
            "--order-days Mon,Thu --issue newest --min-order 20 --on-hand 15 --on-order due.csv",
            {
                "costs": nv.Costs(0.1, 3, waste=1),
                "inventory": nv.Inventory(1, 4, "newest", False, "Mon,Thu", 20, 15),
                "on_order": "due.csv",
            },
        ),
        (
            "--price 3 --cost 1 --holding 0.05 --lead-time 2",
            {"costs": nv.Costs(0.05, 2), "inventory": nv.Inventory(2)},
        ),
        (
            f"{RATES} --catalogue range.csv --capacity range:bread=40 --capacity 120",
            {"catalogue": "range.csv", "capacity": [{"bread": 40}, 120]},
        ),
        (f"{RATES} --cost 2 --budget 200", {"capacity": 100}),
        ("--service-level 0.75 --price 9 --cost 2 --budget 200", {"capacity": 100}),
        (
            "--price 3 --cost 1 --waste 2 --shelf-life 2",
            {"costs": nv.Costs(0, 2, waste=2), "inventory": nv.Inventory(shelf_life=2)},
        ),
    ],
)
def test_recommend(written, flags, arguments):
    found = written("recommend", SALES, flags)
    assert (
        found.order.tolist() == nv.recommend(SALES, **{"costs": COSTS} | arguments).order.tolist()
    )


def test_one_item_gets_the_order_that_it_has_among_all(written):
    everything = written("recommend", SALES, RATES).set_index("item")
    alone = written("recommend", SALES, f"{RATES} --item croissant").set_index("item")
    assert alone.expected_demand.equals(everything.expected_demand[["croissant"]])
    flags = f"{RATES} --policy Adaptive --by item"
    cost = written("backtest", DEMAND, flags).set_index("item").cost["croissant"]
    assert written("backtest", DEMAND, f"{flags} --item croissant").cost.tolist() == [cost]


def test_one_item_gets_only_its_share_of_a_limit(written):
    flags = f"{RATES} --capacity 100 --days 2 --report page.html"
    everything = written("recommend", SALES, flags).query("item == 'croissant'")
    alone = written("recommend", SALES, f"{flags} --item croissant")
    assert alone.order.tolist() == everything.order.tolist()


def test_backtest(written):
    flags = f"{RATES} --lead-time 2 --shelf-life 3 --start 2024-06-01"
    expected = nv.backtest(DEMAND, COSTS, start="2024-06-01", inventory=nv.Inventory(2, 3))
    found = written("backtest", DEMAND, flags)
    assert found.policy.tolist() == ["Adaptive", "BaseStock", "CappedBaseStock"]
    assert found.cost.tolist() == expected.to_frame().cost.tolist()


def test_simulate_chooses_a_base_stock_for_the_lead_time(written):
    flags = "--holding 1 --stockout 4 --lead-time 2 --policy BaseStock --replications 8"
    last = written("simulate", "poisson", "5", flags).iloc[-1]
    # Zipkin's best base stock for this case costs 4.64 a period.
    assert last.cost / last.period == pytest.approx(4.64, rel=0.02)


def test_steady_demand_is_not_said_to_run_short(written, capsys):
    days = pd.date_range("2025-03-03", periods=28)
    pd.DataFrame({"date": days, "item": "A", "sales": 10}).to_csv("steady.csv", index=False)
    assert written("recommend", "steady.csv", "--service-level 0.75").order.item() == 10
    assert "100%" not in capsys.readouterr().out


def test_an_item_that_is_no_longer_sold_is_not_said_to_run_short(written, capsys):
    days = pd.date_range("2024-12-01", periods=200)
    logs = pd.DataFrame({"date": days[:24], "item": "log", "sales": 60})
    rye = pd.DataFrame({"date": days, "item": "rye", "sales": 9})
    pd.concat([logs, rye]).to_csv("gone.csv", index=False)
    assert written("recommend", "gone.csv", "--service-level 0.75").order.tolist() == [0, 9]
    assert "100%" not in capsys.readouterr().out


def test_the_terminal_says_what_to_expect_of_an_order(written, capsys):
    flags = f"{RATES} --lead-time 1 --shelf-life 3 --order-days Mon,Thu --on-order due.csv"
    row = written("recommend", SALES, flags).iloc[2]
    line = next(x for x in capsys.readouterr().out.splitlines() if x.startswith("croissant"))
    assert line.split()[4:6] == ["2024-07-02", "3"]
    expected = row[["expected_demand", "expected_shortage", "expected_waste"]].tolist()
    assert list(map(float, line.split()[6:])) == pytest.approx(expected, abs=0.55)
    written("recommend", SALES, f"{flags} --days 3 --capacity 300")
    assert max(map(len, capsys.readouterr().out.splitlines())) <= 80
