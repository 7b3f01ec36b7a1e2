"""The HTML pages, as Chromium shows them."""

import re
import shutil
import warnings

import numpy as np
import pandas as pd
import pytest

import nvcore as nv
from helpers.planning import COSTS
from nvcore._cli import main

DATES = pd.date_range("2025-01-06", periods=56)
AWKWARD = [
    "<script>document.title = 'ran'</script>",
    "</script><img src=x onerror=\"document.title = 'ran'\">",
    "=1+1",
    "007",
    "{{ 1 + 1 }} &amp; <!--",
    "Müsli",
    "x" * 120,
]


def item(name, mean=20, stock=26):
    demand = np.random.default_rng(0).poisson(mean, len(DATES))
    sales = np.minimum(demand, stock)
    return pd.DataFrame({"item": name, "date": DATES, "sales": sales, "stock": stock})


SHOP = pd.concat(
    [
        item("apple pie", 9, 13),
        item("baguette", 1200, 1240),
        item("cinnamon bun", 30, 20),
        item("doughnut", 10, 40),
        item("éclair")[:30],
    ]
)


@pytest.fixture(scope="module")
def browser():
    if not (path := shutil.which("chromium")):
        pytest.skip("Chromium is not installed, so the report was not tried in a browser")
    api = pytest.importorskip("playwright.sync_api")
    with api.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def show(browser, tmp_path):
    """Open a function's report. The page may raise no error, and ask for nothing but itself."""
    path, events, contexts = tmp_path / "report.html", [], []

    def show(table, function=nv.recommend, costs=COSTS, screen=None, **options):
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            result = function(table, costs, report=path, **options)
        contexts.append(browser.new_context(offline=True, **(screen or {})))
        page = contexts[-1].new_page()
        page.on("pageerror", events.append)
        page.on("console", events.append)
        page.on("request", lambda request: request.url == path.as_uri() or events.append(request))
        page.goto(path.as_uri())
        return page, result

    yield show
    for context in contexts:
        context.close()
    assert events == []


def names(page):
    return page.eval_on_selector_all(
        "#items tbody button", "all => all.filter(x => x.offsetParent).map(x => x.textContent)"
    )


def cells(page, table="#items"):
    head, *rows = page.eval_on_selector_all(
        f"{table} tr", "all => all.map(row => [...row.cells].map(x => x.firstChild?.textContent))"
    )
    return pd.DataFrame(rows, columns=[x.replace("\n", " ") for x in head]).set_index(head[0])


def figures(page):
    return " | ".join(" ".join(x.split()) for x in page.locator(".figures div").all_inner_texts())


def test_items_that_need_a_look_come_first_with_their_orders(show):
    page, orders = show(SHOP)
    assert names(page) == ["cinnamon bun", "doughnut", "éclair", "baguette", "apple pie"]
    flags = page.locator("mark").all_inner_texts()
    assert flags == ["Often sold out", "Demand hidden", "Much left over", "No recent record"]
    assert cells(page)["Order"].to_dict() == {r.item: f"{r.order:,}" for r in orders.itertuples()}


def test_lost_sales_and_waste(show):
    page, _ = show(SHOP, costs=nv.Costs.from_prices(price=3, cost=2))
    with pytest.warns(UserWarning, match="nearly always"):
        lost = nv.estimate_demand(SHOP).query("date >= '2025-02-03'")["lost"].sum()
    waste = SHOP.query("date >= '2025-02-03'").eval("stock - sales").sum()
    assert re.search(f"Lost sales[^|]* {lost:,.0f} units[^|]* {3 * lost:,.0f} in", figures(page))
    assert re.search(f"Waste[^|]* {waste:,} units[^|]* {2 * waste:,} at cost", figures(page))


def test_sorting_and_searching(show):
    page, _ = show(SHOP)
    first = names(page)
    order = page.get_by_role("button", name="Order")
    order.click()
    assert names(page)[:3] == ["baguette", "cinnamon bun", "éclair"]
    order.click()
    assert names(page)[-1] == "baguette"
    order.click()
    assert names(page) == first
    page.get_by_role("button", name="Item").click()
    assert names(page) == ["apple pie", "baguette", "cinnamon bun", "doughnut", "éclair"]
    for wanted, found in (("ECL", ["éclair"]), ("left over", ["doughnut"]), ("(", [])):
        page.fill("#search", wanted)
        assert names(page) == found
    assert page.inner_text("#count") == "0 of 5 rows"


def test_an_item_shows_its_sales_sell_outs_band_and_reasons(show):
    page, _ = show(SHOP)
    page.get_by_role("button", name="apple pie").press("Enter")
    assert page.inner_text("#detail h2") == "apple pie"
    marks = {n: page.get_attribute(f"svg .{n}", "d").count("M") for n in ("sales", "out", "low")}
    sell_outs = SHOP.query("item == 'apple pie' and sales == stock")
    assert marks == {"sales": 56, "out": len(sell_outs), "low": 1}
    assert "service level of 75%" in page.inner_text("#reasons")
    page.hover("svg", position={"x": 1, "y": 50})
    assert f"6 Jan · Sold {SHOP['sales'].iloc[0]}" in page.inner_text("#reading")


@pytest.mark.parametrize("function", [nv.recommend, nv.backtest])
def test_names_stay_text(show, function):
    page, _ = show(pd.concat(item(name, stock=10) for name in AWKWARD), function)
    assert sorted(names(page)) == sorted(AWKWARD)
    page.fill("#search", "<img")
    page.click("#items tbody button:visible")
    assert page.inner_text("#detail h2") == AWKWARD[1]
    assert page.title() != "ran"
    assert (page.locator("script").count(), page.locator("img").count()) == (2, 0)


@pytest.mark.parametrize("function", [nv.recommend, nv.backtest])
def test_a_phone(show, function):
    phone = {"viewport": {"width": 360, "height": 640}, "has_touch": True}
    page, _ = show(pd.concat([SHOP, item(AWKWARD[-1])]), function, screen=phone)
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    assert page.is_hidden("#detail")
    page.get_by_role("button", name="baguette").tap()
    assert page.locator("svg .sales").bounding_box()["width"] > 200
    page.tap("#close")
    assert page.is_hidden("#detail")


def test_a_long_table_is_searched_and_printed_whole(show):
    table = pd.concat(item(f"item {n}")[:10] for n in range(130))
    page, _ = show(table)
    assert len(names(page)) == 100
    (last,) = cells(page).index[-1:]
    page.fill("#search", last)
    assert last in names(page)
    page.fill("#search", "")
    page.emulate_media(media="print")
    assert len(names(page)) == 130
    assert page.is_hidden("#search")
    page.emulate_media(media="screen")
    page.click("#more button")
    assert len(names(page)) == 130
    assert show(table, screen={"java_script_enabled": False})[0].is_visible("tbody tr:last-child")


@pytest.mark.parametrize(
    ("table", "options"),
    [
        (item("a")[:1].drop(columns=["item", "stock"]), {}),
        (item("a", stock=0), {}),
        (item("a")[::7], {"days": 3}),
        (item("a").eval("sales = sales / 1e6"), {}),
        (SHOP, {"inventory": nv.Inventory(lead_time=2, shelf_life=3, on_hand=5)}),
        (SHOP, {"catalogue": pd.DataFrame({"item": ["baguette", "new"], "lot": 6})}),
    ],
    ids=["one record", "never stocked", "weeks", "tiny", "lead time", "new item"],
)
def test_every_row_of_an_unusual_plan_can_be_shown(show, table, options):
    page, orders = show(table, **options)
    assert len(names(page)) == len(orders)
    for button in page.locator("#items tbody button").all():
        button.click()
        assert page.locator("svg .order").count() == 1
        assert not re.search(r"\bnan\b|undefined", page.inner_text("body"), re.I)


def test_a_backtest_shows_the_saving_against_the_shop(show):
    table = pd.DataFrame({"date": DATES, "demand": [4, 8] * 28, "stock": 5})
    policies = {"eight": nv.BaseStock(COSTS, level=8), "none": nv.BaseStock(COSTS, level=0)}
    page, _ = show(table, nv.backtest, policies=policies)
    # Every two days, the shop had 1 left and 3 short, and "eight" had 4 left: 10 against 4.
    assert cells(page, ".summary")["Cost"].to_dict() == {"eight": "84.0", "none": "756"}
    assert cells(page, ".summary")["Saving"].to_dict() == {"eight": "126", "none": "-546"}
    assert "Saving against the shop 126 60%" in figures(page)


def test_a_backtest_says_how_far_the_data_allow_a_saving(show):
    page, _ = show(SHOP, nv.backtest)
    assert "Saving against the shop At least" in figures(page)
    # A shop that always sells out has no cost that its own sales could show.
    assert "Dearer" not in page.locator("tr", has_text="cinnamon bun").inner_text()
    page, _ = show(SHOP.drop(columns="stock"), nv.backtest)
    assert "Saving against the shop Unknown" in figures(page)


@pytest.mark.parametrize("command", ["recommend", "backtest"])
def test_the_flag(command, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    SHOP.assign(colour="red").to_csv("sales.csv", index=False)
    arguments = [command, "sales.csv", "--service-level", "0.8", "--report"]
    assert main([*arguments, "page.html", "-o", "table.xlsx"]) == 0
    assert "Wrote table.xlsx and page.html." in capsys.readouterr().out
    html = (tmp_path / "page.html").read_text("utf-8")
    assert "éclair" in html
    assert "Columns not used" in html
    for path, problem in (("page.pdf", "must end in .html"), ("no/page.html", "does not exist")):
        assert main([*arguments, path]) == 2
        assert problem in capsys.readouterr().err


def test_a_long_table_in_the_terminal_shows_what_needs_a_look(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    table = pd.concat([*(item(f"item{n}", stock=23) for n in range(59)), item("zwieback", 30, 20)])
    table.to_csv("sales.csv", index=False)
    arguments = ["recommend", "sales.csv", "--service-level", "0.75"]
    assert main(arguments) == 0
    out = capsys.readouterr().out
    shown = re.findall(r"^(?:item\d+|zwieback)", out, re.M)
    assert (shown[0], len(shown)) == ("zwieback", 20)
    assert re.search(r"and 40 more.*--all.*--output", out, re.S)
    assert main([*arguments, "--all"]) == 0
    assert len(re.findall(r"^item\d", capsys.readouterr().out, re.M)) == 59
