import json
import os
import runpy
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from rich.cells import cell_len
from scipy import stats

import nvcore as nv
from helpers.planning import COSTS, daily, poisson
from nvcore import _core
from nvcore._cli import main

EXAMPLES = Path(__file__).parents[2] / "examples"
BACKTEST = "backtest demand.csv --holding 1 --stockout 3"
RECOMMEND = "recommend sales.csv --holding 1 --stockout 3"
SIMULATE = "simulate --horizon 200 --replications 4"


@pytest.fixture(autouse=True)
def _beside_the_examples(tmp_path, monkeypatch):
    for name in ("sales.csv", "demand.csv"):
        shutil.copy(EXAMPLES / name, tmp_path)
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def run(capsys):
    def run(command):
        status, (out, err) = main(shlex.split(command)), capsys.readouterr()
        assert status == 0, err
        return out

    return run


def line_of(text, start):
    return next(line for line in text.splitlines() if line.startswith(start))


def complaints(stderr):
    """Every file that is read gets a line that says which columns were taken."""
    return [line for line in stderr.splitlines() if not line.startswith("Note: Columns:")]


def test_the_examples_are_what_their_script_makes():
    table = runpy.run_path(str(EXAMPLES / "make_example_data.py"))["bakery"]()
    assert pd.read_csv("demand.csv").demand.tolist() == table.demand.tolist()
    assert pd.read_csv("sales.csv").sales.tolist() == table.sales.tolist()


@pytest.mark.parametrize(
    "command",
    [
        BACKTEST,
        f"{BACKTEST} --by item --leftovers carry",
        f"{RECOMMEND} --days 7",
        SIMULATE,
        f"{SIMULATE} normal 100 40 --leftovers backlog",
    ],
)
def test_output_fits_80_columns(run, command):
    assert 50 < max(map(len, run(command).splitlines())) <= 80


def test_backtest_prints_and_writes_what_the_function_returns(run):
    frame = nv.backtest("demand.csv", COSTS, warmup=21, seed=5).to_frame()
    row, out = frame.iloc[0], run(f"{BACKTEST} --warmup 21 --seed 5 --output scores.json")
    assert line_of(out, "Adaptive").split()[1:] == [
        "sales",
        f"{row.cost:,.0f}",
        f"{row.relative_cost:.2f}",
        f"{row.fill_rate:.1%}",
        f"{row.waste:.1%}",
    ]
    assert json.loads(Path("scores.json").read_text()) == frame.to_dict("records")


def test_backtest_of_some_items_and_policies_by_day(run):
    policies = "--policy adaptive,BaseStock --policy UpAndDown"
    run(f"{BACKTEST} --item baguette {policies} --by day -o d.csv")
    days = pd.read_csv("d.csv")
    assert set(days["item"]) == {"baguette"}
    assert days.groupby("policy").size().to_dict() == dict.fromkeys(
        ["Adaptive", "BaseStock", "UpAndDown"], 156 - 14
    )


@pytest.mark.parametrize(
    "costs",
    [
        "--holding 1 --stockout 3",
        "--service-level 0.75",
        "--service-level 75%",
        "--price 4 --cost 1",
        "--price 5 --cost 2 --salvage 1",
    ],
)
def test_recommend_with_each_way_to_give_costs(run, costs):
    out = run(f"recommend sales.csv {costs} --output orders.csv")
    expected = nv.recommend("sales.csv", COSTS).set_index("item").order
    assert pd.read_csv("orders.csv", index_col="item").order.to_dict() == expected.to_dict()
    assert "on Monday 2024-07-01" in out
    assert line_of(out, "baguette").split()[1] == f"{expected['baguette']}"
    assert line_of(out, "cinnamon bun").split()[2] == f"{expected['cinnamon bun']}*"


def test_recommend_in_packs_or_any_quantity(run):
    run(f"{RECOMMEND} --lot 12 --days 3 --start 2024-07-06 -o packs.csv")
    packs = pd.read_csv("packs.csv")
    assert (packs.order % 12 == 0).all()
    assert packs.date[:3].tolist() == ["2024-07-06", "2024-07-08", "2024-07-09"]
    run(f"{RECOMMEND} --divisible -o any.csv")
    assert (pd.read_csv("any.csv").order % 1 > 0).all()


def test_one_item_keeps_the_dates_of_the_whole_file(run):
    pd.concat([daily("a", sales=[5] * 30), daily("b", sales=[5] * 10)]).to_csv(
        "sales.csv", index=False
    )
    out = run(f"{RECOMMEND} --item b")
    assert "on Wednesday 2024-01-31" in out
    assert line_of(out, "b ").endswith("2024-01-10")


def test_a_long_table_is_cut_short_only_when_it_goes_to_a_file(run):
    assert run(f"{RECOMMEND} --days 10").count("2024-07-") == 40
    assert "... and 20 more in the file" in run(f"{RECOMMEND} --days 10 -o orders.csv")
    assert len(pd.read_csv("orders.csv")) == 40


@pytest.mark.parametrize(
    "command", [RECOMMEND, "backtest sales.csv --service-level .5 --by item --all"]
)
def test_item_names_stay_text(run, command):
    names = ["007", "NA", "=1+1", "[red]\x1b[2J", "$\\oops$", "食パン", "long " * 14 + "end"]
    pd.concat(daily(name, sales=poisson(9, 50)) for name in names).to_csv("sales.csv", index=False)
    out = run(command)
    assert all(name.replace("\x1b", r"\x1b") in out for name in names)
    assert max(map(cell_len, out.splitlines())) <= 80
    run(f"{command} -o out.csv --plot")
    written = set(pd.read_csv("out.csv", dtype=str, keep_default_na=False)["item"])
    assert written == {*names, "'=1+1"} - {"=1+1"}


@pytest.mark.parametrize("command", [BACKTEST, RECOMMEND, SIMULATE])
def test_plots(run, command):
    name = command.split()[0] + ".png"
    assert f"Wrote {name}" in run(f"{command} --plot")
    assert Path(name).read_bytes().startswith(b"\x89PNG")
    run(f"{command} --plot picture.svg")
    assert ("Sold out" if command is RECOMMEND else "KaplanMeier") in Path(
        "picture.svg"
    ).read_text()


@pytest.mark.parametrize("words", ["binom 20 0.3", "'binomial(20, p=0.3)'", "binom:p=0.3,n=20"])
def test_simulate_agrees_with_the_function(run, words):
    out = run(f"{SIMULATE} {words} --policy ExploreExploit --initial 9 --seed 3 -o regret.csv")
    policy = nv.ExploreExploit(nv.Costs(1, 2), initial=9)
    expected = nv.simulate(policy, stats.binom(20, 0.3), 200, 4, seed=3).regret[-1]
    assert pd.read_csv("regret.csv").regret.iloc[-1] == pytest.approx(expected)
    assert float(line_of(out, "ExploreExploit").split()[2]) == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("order", "invalid choice"),
        ("recommend", "required: FILE"),
        ("recommend sales.csv", "costs are needed"),
        ("recommend sales.csv --holding 1", "got --holding"),
        ("recommend sales.csv --service-level 95", "below 1, got 95"),
        ("recommend sales.csv --price 1 --cost 2", "price must be above cost"),
        ("recommend sales.csv --holding nan --stockout 1", "holding must be"),
        ("recommend absent.csv --service-level 0.9", "cannot read absent.csv"),
        (f"{RECOMMEND} --service-level 0.9", "got --holding, --stockout, --service-level"),
        (f"{RECOMMEND} --days 1.5", "--days: invalid count"),
        (f"{RECOMMEND} --lot 6 --divisible", "not allowed with"),
        (f"{RECOMMEND} --item bagel", "no item called 'bagel'; the items are 'baguette'"),
        (f"{RECOMMEND} --sales-column nothing", "nothing"),
        (f"{RECOMMEND} -o ./sales.csv", "it is the file being read"),
        (f"{RECOMMEND} -o orders.txt", "must end in .csv or .json"),
        (f"{RECOMMEND} -o orders.csv --plot absent/a.png", "folder does not exist"),
        (f"{RECOMMEND} --plot sales.csv", "must end in .png"),
        (f"{BACKTEST} --warmup 500", "smaller warmup"),
        (f"{BACKTEST} --policy best", "no policy is called 'best'"),
        (f"{BACKTEST} --by day", "needs --output"),
        ("simulate describe", "no distribution called 'describe'"),
        ("simulate binom 30", "p is missing"),
        ("simulate binom 30 2", "out of range"),
        ("simulate poisson 1 2 3", "no place for '3'"),
        ("simulate poisson many", "mu must be a finite number"),
        ("simulate gamma 2 --policy UpAndDown", "needs a discrete distribution"),
        ("simulate --horizon 0", "horizon must be"),
        ("simulate --max-order inf", "--max-order must be"),
    ],
)
def test_bad_input_gets_one_message_and_writes_nothing(capsys, command, message):
    assert main(shlex.split(command)) == 2
    out, err = capsys.readouterr()
    assert (out, len(complaints(err))) == ("", 1)
    assert message in err
    assert sorted(os.listdir()) == ["demand.csv", "sales.csv"]
    assert Path("sales.csv").read_bytes() == (EXAMPLES / "sales.csv").read_bytes()


def test_the_input_is_not_overwritten_through_a_link(capsys):
    os.symlink("sales.csv", "link.csv")
    assert main(shlex.split(f"{RECOMMEND} -o link.csv")) == 2
    assert "it is the file being read" in capsys.readouterr().err


def test_ctrl_c_ends_quietly(capsys, monkeypatch):
    def interrupt(*arguments, **options):
        raise KeyboardInterrupt

    monkeypatch.setattr("nvcore._planning.backtest.steps.play", interrupt)
    assert main(shlex.split(f"{BACKTEST} -o scores.csv")) == 130
    out, err = capsys.readouterr()
    assert (out, complaints(err)) == ("", [])
    assert not Path("scores.csv").exists()


def test_a_closed_pipe_ends_quietly_and_the_files_are_written():
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "nvcore", *RECOMMEND.split(), "-o", "orders.csv", "--plot"]
    no_screen = os.environ | {"DISPLAY": "", "MPLBACKEND": "TkAgg"}
    done = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE, env=no_screen)
    os.close(writer)
    assert (done.returncode, complaints(done.stderr.decode())) == (141, [])
    assert {"orders.csv", "recommend.png"} < set(os.listdir())


def test_help_loads_nothing_heavy():
    script = "import sys, nvcore._cli as c; c.main(['backtest', '--help']); print(*sys.modules)"
    words = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "--warmup" in words
    assert not {"pandas", "scipy", "matplotlib", "rich"} & set(words)


def test_version_cmake_dir_and_no_arguments(run):
    assert run("--version").startswith("nvcore ")
    folder = Path(_core.__file__).resolve().parent / "lib" / "cmake" / "nvcore"
    assert run("--cmake-dir") == f"{folder}\n"
    assert "recommend" in run("")
