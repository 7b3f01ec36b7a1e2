"""What selling out cost, as text."""

import numpy as np
import pandas as pd

from nvcore._planning.lost_demand.estimate import MONEY, totals
from nvcore._planning.text import Column, Rows, about, noted, paragraph, percent, sections, table
from nvcore._reading.notes import counted

_TITLES = {"lost": "Units\nlost", "lost_revenue": "Revenue\nlost", "lost_profit": "Profit\nlost"}


def text(history: pd.DataFrame, rows: Rows) -> str:
    first, last = history["date"].min(), history["date"].max()
    span, notes = f"From {first:%Y-%m-%d} to {last:%Y-%m-%d}", noted(history.attrs["notes"])
    items = totals(history, "item")
    if not items["lost"].any():
        return sections(f"{span}, no demand was found to be lost.", notes)

    money = [name for name in MONEY if name in items]
    heading = (
        f"{span}, {counted(int(items['sell_outs'].sum()), 'sell-out')} cost about "
        f"{about(items['lost'].sum())} units, or "
        f"{percent(items['lost'].sum() / items['demand'].sum(), 1)} of demand."
    )
    if money:
        worth = (f"{about(items[name].sum())} in {name.removeprefix('lost_')}" for name in money)
        heading += f" That is {' and '.join(worth)}."
    losers = items[items["lost"] > 0].sort_values([*money[:1], "lost"], ascending=False)
    shown = losers.iloc[: rows.shown(len(losers))]
    columns = [
        *_names(list(shown["item"])),
        Column("Sell-\nouts", [f"{count:,}" for count in shown["sell_outs"]]),
        Column("Units\nsold", list(map(about, shown["sales"]))),
        Column("Share\nlost", [percent(x, 1) for x in shown["lost"] / shown["demand"]]),
        *(Column(_TITLES[name], list(map(about, shown[name]))) for name in ["lost", *money]),
    ]
    measure = "lost_revenue" if money and losers["lost_revenue"].notna().all() else "lost"
    return sections(
        paragraph(heading),
        table(columns) + rows.rest(len(losers), "lost most"),
        _by_weekday(history, list(shown["item"]), measure),
        notes,
    )


def _by_weekday(history: pd.DataFrame, items: list[str], measure: str) -> str:
    lost = totals(history, "weekday").pivot(index="item", columns="weekday", values=measure)
    dates = np.unique(history["date"].to_numpy())
    if lost.shape[1] == 1 or np.diff(dates).min() >= np.timedelta64(7, "D"):
        return ""
    figures = lost.loc[items].to_numpy()
    if len(items) > 1:
        figures, items = np.vstack([figures, lost.sum()]), [*items, "All items"]
    days = [
        Column(str(day)[:3], list(map(about, x))) for day, x in zip(lost, figures.T, strict=True)
    ]
    title = _TITLES[measure].replace("\n", " ")
    return f"{title}, by weekday:\n{table([*_names(items), *days])}"


def _names(items: list[str]) -> list[Column]:
    return [] if items == [""] else [Column("Item", items, True)]
