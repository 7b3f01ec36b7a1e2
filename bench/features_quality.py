"""Print the tables of docs/features.md. It needs the real data: set NVCORE_DATA."""

import os
import time
import warnings
from pathlib import Path

import pandas as pd

import nvcore as nv
from measure.tables import print_table

COSTS = nv.Costs(holding=1, stockout=3)
# The first date scored, which is halfway through each file.
STARTS = {
    "orange_juice": "1991-08-08",
    "rossmann": "2014-04-17",
    "bike_dc": "2012-01-01",
    "m5": "2013-09-11",
    "restaurant": "2014-10-21",
}


def relative_cost(table: pd.DataFrame, policy: object, **options: object) -> str:
    result = nv.backtest(table, COSTS, {"policy": policy}, threads=1, **options)
    return f"{result.to_frame()['relative_cost'].iloc[0]:.3f}"


def row(folder: Path, name: str) -> list[str]:
    table = pd.read_csv(folder / f"features/{name}.csv", parse_dates=["date"], low_memory=False)
    features, start = list(table.columns.drop(["date", "item", "demand"])), STARTS[name]
    alone = nv.Adaptive(COSTS, season=None if name == "orange_juice" else 7)
    costs = [relative_cost(table, policy, start=start) for policy in (alone, "Adaptive")]
    began = time.process_time()
    costs.append(relative_cost(table, "Adaptive", start=start, features=features))
    return [name, start, *costs, f"{time.process_time() - began:.2f}"]


def main() -> None:
    if not (folder := os.environ.get("NVCORE_DATA")):
        raise SystemExit("NVCORE_DATA is not set.")
    warnings.simplefilter("ignore")
    print_table(
        "Cost over the best fixed order per item and weekday, holding 1 and stockout 3",
        ["File", "From", "Each item alone", "Pooled", "With features", "CPU seconds"],
        (row(Path(folder), name) for name in STARTS),
    )


if __name__ == "__main__":
    main()
