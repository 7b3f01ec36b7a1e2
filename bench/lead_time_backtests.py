"""Print the backtests of real daily demand under lead times, shelf lives and order days.

    NVCORE_DATA=folder python bench/lead_time_backtests.py

Cost is over that of each item's best base stock in hindsight. `Adaptive` sees only sales.
"""

import os
import sys
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

import nvcore as nv
from measure.tables import print_table

FILES = ("restaurant", "slow_foods", "bike_hire", "canteens")
COSTS = nv.Costs(holding=0.1, stockout=3, waste=1)
TERMS = {
    "Lead time 2": nv.Inventory(lead_time=2),
    "Lead time 1, shelf life 3": nv.Inventory(lead_time=1, shelf_life=3),
    "Lead time 2, shelf life 7, Mon and Thu": nv.Inventory(2, 7, order_days="Mon,Thu"),
}
SERVICE_LEVELS = (0.8, 0.9, 0.95)


def cost_rows(tables: dict[str, pd.DataFrame]) -> Iterator[list[str]]:
    for terms, inventory in TERMS.items():
        scores = [nv.backtest(t, COSTS, inventory=inventory).to_frame() for t in tables.values()]
        for line, policy in enumerate(scores[0]["policy"]):
            costs = [f"{each['relative_cost'][line]:.2f}" for each in scores]
            yield ["" if line else terms, f"`{policy}`", *costs]


def service_rows(tables: dict[str, pd.DataFrame]) -> Iterator[list[str]]:
    for terms, inventory in TERMS.items():
        for line, level in enumerate(SERVICE_LEVELS):
            costs = nv.Costs.from_service_level(level)
            results = (
                nv.backtest(t, costs, "Adaptive", inventory=inventory) for t in tables.values()
            )
            met = [f"{each.to_frame()['service_level'].item():.1%}" for each in results]
            yield ["" if line else terms, f"{level:.0%}", *met]


def main() -> None:
    if "NVCORE_DATA" not in os.environ:
        sys.exit("Set NVCORE_DATA to the folder of real data.")
    folder = Path(os.environ["NVCORE_DATA"])
    tables = {name: nv.read_sales(folder / f"{name}.csv") for name in FILES}
    print_table(f"Relative cost, with {COSTS}", ["Terms", "Policy", *FILES], cost_rows(tables))
    print_table("Days without a shortage", ["Terms", "Asked for", *FILES], service_rows(tables))


if __name__ == "__main__":
    main()
