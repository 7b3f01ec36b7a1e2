"""Print `recommend(capacity=)` beside `WarehouseExpWeights` on one synthetic chain.

    python bench/scarce_supply.py

Both start with no history and see only sales. Cost is over that of the best fixed allocation in
hindsight.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import NDArray

import nvcore as nv
from measure.tables import print_table

STOCKOUTS, MEANS, SUPPLY, LEVELS = [4, 3, 2, 2], [7, 5, 4, 2], 14, range(11)
CHAIN = nv.Warehouse([nv.Retailer(nv.Costs(1, each)) for each in STOCKOUTS], SUPPLY, mode="pull")
STORES = [f"store {number}" for number in range(len(MEANS))]
DAYS, LONG_RUN = 365, 20_000

Table = NDArray[np.int64]


def by_recommend(demand: Table) -> Table:
    catalogue = pd.DataFrame({"item": STORES, "holding": 1, "stockout": STOCKOUTS})
    dates = pd.date_range("2024-01-01", periods=len(demand))
    stock = np.full(demand.shape, SUPPLY // len(STORES))
    for day in range(1, len(demand)):
        history = {
            "item": np.tile(STORES, day),
            "date": dates[:day].repeat(len(STORES)),
            "sales": np.minimum(stock, demand)[:day].ravel(),
            "stock": stock[:day].ravel(),
        }
        orders = nv.recommend(pd.DataFrame(history), catalogue=catalogue, capacity=SUPPLY)
        stock[day] = orders["order"]
    return stock


def relative_cost(stock: Table, demand: Table) -> str:
    cost = sum(map(CHAIN.cost, stock[-DAYS:], demand[-DAYS:]))
    return f"{cost / nv.best_allocation(CHAIN, demand[-DAYS:], levels=LEVELS)[1]:.2f}"


def rows() -> Iterator[list[str]]:
    random = np.random.default_rng(0)
    steady = random.poisson(MEANS, (LONG_RUN, len(MEANS)))
    swapping = np.where(np.arange(LONG_RUN)[:, None] // 91 % 2, steady[:, ::-1], steady)
    years = [steady[:DAYS], swapping[:DAYS]]
    yield ["`recommend`", "first", *(relative_cost(by_recommend(each), each) for each in years)]
    for label, eta in ("", None), (", `eta=3e-4`", 3e-4):
        for year, demands in ("first", years), (f"last of {LONG_RUN:,} days", [steady, swapping]):
            policies = [
                nv.WarehouseExpWeights(CHAIN, levels=LEVELS, horizon=len(each), eta=eta, seed=0)
                for each in demands
            ]
            costs = [relative_cost(p.run(d), d) for p, d in zip(policies, demands, strict=True)]
            yield [f"`WarehouseExpWeights`{label}", year, *costs]


if __name__ == "__main__":
    print_table("Relative cost", ["Method", "Year", "Steady", "Stores swap each quarter"], rows())
