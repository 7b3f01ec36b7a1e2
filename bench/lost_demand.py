"""Print the tables of docs/lost-demand.md: real demand, censored and then restored.

NVCORE_DATA=folder python bench/lost_demand.py
"""

import os
import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

import nvcore as nv
from measure.tables import print_table

WINDOW = 28
DAILY_FILES = ("restaurant", "features/rossmann", "bike_hire", "canteens", "vn2", "slow_foods")


def usual_stock(days: pd.DataFrame, quantile: float) -> pd.Series:
    """Return a quantile of each item's last 28 records, or NaN until it has that many."""
    past = days.groupby("item")["true"].transform(
        lambda demand: demand.rolling(WINDOW).quantile(quantile).shift()
    )
    return np.ceil(past).clip(lower=1)


def scores(days: pd.DataFrame) -> list[str]:
    """`days` has the `true` demand beside the `sales` and the estimated `demand`."""
    true = days["true"]
    error = (days["demand"] - true).abs().sum() / (days["sales"] - true).abs().sum()
    shares = (days[name].sum() / true.sum() for name in ("sales", "demand"))
    return [f"{figure:.2f}" for figure in (*shares, error)]


class Cafe:
    def __init__(self, path: Path) -> None:
        self.log = pd.read_csv(path)
        days = nv.read_sales(path).rename(columns={"sales": "true"})
        per_day = days.groupby("item")["true"].transform("sum") / days["date"].nunique()
        self.days = days[per_day >= 5]
        self.median = usual_stock(self.days, 0.5)

    def inferred(self, stock: pd.Series) -> pd.DataFrame:
        """Cut the log off at each day's stock, and return the days that had one."""
        days = self.days.assign(stock=stock).dropna()
        keys = pd.MultiIndex.from_arrays([self.log["Item"], pd.to_datetime(self.log["Date"])])
        limit = days.set_index(["item", "date"])["stock"].reindex(keys).fillna(np.inf)
        served = self.log[self.log.groupby(["Item", "Date"]).cumcount() < limit.to_numpy()]
        return days.merge(nv.estimate_demand(served, sell_outs="infer"))

    def cut_rows(self) -> Iterator[list[str]]:
        items = self.days["item"]
        noise = np.random.default_rng(0).lognormal(0, 0.25, len(items))
        for name, stocks in {
            "The median, all items at once": [self.median],
            "The median, one item at a time": [self.median[items == i] for i in items.unique()],
            "The median, varied at random by 25%": [np.ceil(self.median * noise)],
        }.items():
            days = pd.concat(map(self.inferred, stocks))
            called, spare = days["sold_out"], days["stock"] - days["true"]
            shares = called[spare > 0], called[spare >= 0], called[spare < 0]
            yield [name, *scores(days), *(f"{each.mean():.0%}" for each in shares)]

    def uncut_rows(self) -> Iterator[list[str]]:
        totals = nv.estimate_demand(self.log, sell_outs="infer", by="item")
        for row in totals[totals["item"].isin(self.days["item"])].itertuples():
            yield [row.item, f"{row.lost / row.sales:.1%}", f"{row.sell_outs} of {row.periods}"]


def daily_row(folder: Path, name: str) -> list[str]:
    days = nv.read_sales(folder / f"{name}.csv")
    days = days[["item", "date"]].assign(true=days.get("demand", days.get("sales")))
    cells = [name.split("/")[-1]]
    for quantile in (0.5, 0.8):
        stock = usual_stock(days, quantile)
        table = days.assign(stock=stock, sales=np.fmin(days["true"], stock))
        restored = nv.estimate_demand(table.drop(columns="true"))
        sales, demand, error = scores(table.dropna().merge(restored))
        cells += [f"{sales} → {demand}", error]
    return cells


def main() -> None:
    warnings.simplefilter("ignore", UserWarning)
    folder = Path(os.environ["NVCORE_DATA"])
    cafe = Cafe(folder / "exports" / "cafe_till.csv")
    print_table(
        "Sell-outs from the clock",
        ["Stock", "Sales", "Restored", "Error", "Stock left", "Nothing lost", "Demand lost"],
        cafe.cut_rows(),
    )
    print_table("The log as it is", ["Item", "Gain", "Days called sold out"], cafe.uncut_rows())
    print_table(
        "Sell-outs from a column of stock",
        ["File", "Median: share", "Error", "80th percentile: share", "Error"],
        (daily_row(folder, name) for name in DAILY_FILES),
    )


if __name__ == "__main__":
    main()
