"""The page of a backtest."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from nvcore._planning.backtest import report
from nvcore._planning.backtest.result import Backtest
from nvcore._planning.report.charts import RECORDS_SHOWN, chart
from nvcore._planning.report.page import Figure, Page, Table, item_name, render
from nvcore._planning.report.shop import Shop
from nvcore._planning.text import Column, about, number, percent
from nvcore._reading.notes import counted
from nvcore._support.arguments import Floats

_FAR_FROM_HINDSIGHT = 1.5


def backtest_page(result: Backtest, reading_notes: Sequence[str] = ()) -> str:
    """The items are shown under the policy that cost least overall."""
    policies, by_item = (
        result.to_frame().sort_values("cost", kind="stable"),
        result.to_frame("item"),
    )
    best, shop = policies.iloc[0], Shop.of(result)
    label, scored = best["policy"], result._scored
    measures = result._measures(result._outcomes[label])
    items = by_item[by_item["policy"] == label].reset_index(drop=True)
    items["saving"] = np.nan if shop is None else _by_item(result, shop, measures["cost"])
    # Sales taken as demand hide the shop's shortages, so it seems cheaper than it was.
    items["hides_shortages"] = scored.count(scored.censored) > 0
    flags = pd.DataFrame(
        {
            "Dearer than the shop": (items["saving"] < 0) & ~items["hides_shortages"],
            "Far from hindsight": items["relative_cost"] > _FAR_FROM_HINDSIGHT,
        }
    )
    order = np.lexsort((items["hindsight_cost"] - items["cost"], ~flags.any(axis=1)))
    items = items.iloc[order]
    rivals = by_item.sort_values("cost", kind="stable").drop_duplicates("item").set_index("item")

    columns = _item_columns(items)
    page = Page(
        title="Backtest",
        subtitle=" ".join(report.heading(result)),
        figures=[
            Figure("Cheapest policy", label, f"cost {number(best['cost'])}"),
            _saving(shop, measures["cost"]),
            Figure(
                "Its lost sales",
                f"{about(best['short'])} units",
                f"{percent(1 - best['fill_rate'], 1)} of demand",
            ),
            Figure(
                "Its waste",
                f"{about(best['expired'])} units",
                f"{percent(best['waste'], 1)} of stock",
            ),
        ],
        summaries=[_policy_table(result, policies, shop)],
        items=Table(
            f"Items under {label}",
            columns,
            on_phone=[column.title for column in columns[:3]],
            caption="Items that need a look come first, and then those furthest above hindsight.",
        ),
        flags=[list(flags.columns[row]) for row in flags.to_numpy()[order]],
        groups=[""] * len(items),
        reasons=[_reasons(row, rivals.loc[row["item"]]) for row in items.to_dict("records")],
        chart_of_row=order.tolist(),
        charts=[_chart(result, measures, item) for item in range(len(scored.items))],
        legend={"sales": "Demand met", "lost": "Unmet", "stock": "Stock", "shop": "Shop's stock"},
        notes=[*reading_notes, *result.notes],
    )
    return render(page)


def _by_item(result: Backtest, shop: Shop, cost: Floats) -> Floats:
    scored = result._scored
    saving = np.add.reduceat(shop.saving(cost), scored.bounds[:-1])
    return np.where(scored.count(shop.known) > 0, saving, np.nan)


def _saving(shop: Shop | None, cost: Floats) -> Figure:
    label = "Saving against the shop"
    if shop is None:
        return Figure(label, "Unknown", "it takes a column of stock or leftover, and no backlog")
    saving, own = shop.saving(cost).sum(), shop.measures["cost"].sum()
    detail = f"{percent(saving / own if own else np.nan)} of its cost of {number(own)}"
    if not shop.known.all():
        detail += f", on the {counted(int(shop.known.sum()), 'record')} that show stock"
    if shop.unseen:
        detail += f", which leaves out its {' and '.join(shop.unseen)}"
    return Figure(label, f"{'At least ' if shop.unseen else ''}{number(saving)}", detail)


def _policy_table(result: Backtest, policies: pd.DataFrame, shop: Shop | None) -> Table:
    savings = {}
    if shop is not None:
        savings = {
            label: number(shop.saving(result._measures(outcome)["cost"]).sum())
            for label, outcome in result._outcomes.items()
        }
    columns = report.score_columns(policies, result)
    if savings:
        columns.insert(3, Column("Saving", [savings[label] for label in columns[0].cells]))
    caption = report.about_relative_cost(result)
    return Table("Policies", columns, ["Policy", "Cost", "Saving"], caption)


def _item_columns(items: pd.DataFrame) -> list[Column]:
    saving = Column("Saving", list(map(number, items["saving"])))
    return [
        Column("Item", list(map(item_name, items["item"])), True),
        Column("Cost", list(map(number, items["cost"]))),
        *([saving] if items["saving"].notna().any() else []),
        Column("Relative\ncost", list(map(report.ratio, items["relative_cost"]))),
        Column("Fill\nrate", [percent(share, 1) for share in items["fill_rate"]]),
        Column("Lost", list(map(about, items["short"]))),
        Column("Waste", list(map(about, items["expired"]))),
    ]


def _reasons(row: dict[Any, Any], cheapest: Any) -> list[str]:
    sentences = [
        f"{row['policy']} cost {number(row['cost'])}, and hindsight "
        f"{number(row['hindsight_cost'])}.",
        f"It missed {about(row['short'])} of a demand of {about(row['demand'])}, and threw away "
        f"{about(row['expired'])}.",
    ]
    if not np.isnan(saving := row["saving"]):
        side = "more" if saving >= 0 else "less"
        unseen = ", not counting the sales that it lost" if row["hides_shortages"] else ""
        sentences.append(f"The shop's own stock cost {number(abs(saving))} {side}{unseen}.")
    if cheapest["cost"] < row["cost"]:
        sentences.append(f"{cheapest['policy']} did best here, at {number(cheapest['cost'])}.")
    return sentences


def _chart(result: Backtest, measures: dict[str, Floats], item: int) -> dict[str, Any]:
    scored, rows = result._scored, result._scored.rows(item)
    shown = slice(max(rows.start, rows.stop - RECORDS_SHOWN), rows.stop)
    demand, short, stock = (measures[name][shown] for name in ("demand", "short", "stock"))
    shop = {} if scored.stock is None else {"shop": scored.stock[shown]}
    return chart(
        scored.calendar, scored.period[shown], sales=demand - short, lost=short, stock=stock, **shop
    )
