"""Write demand.csv and sales.csv: a synthetic bakery that is closed on Sundays.

demand.csv has what customers wanted. sales.csv has what the bakery would have on record.
"""

from pathlib import Path

import numpy as np
import pandas as pd

DATES = pd.date_range("2024-01-01", periods=26 * 7)
DATES = DATES[DATES.day_of_week < 6]
WEEKDAY_FACTORS = np.array([0.8, 0.85, 0.9, 0.95, 1.1, 1.4])
# Mean daily demand at the start and at the end, and the most that the oven holds.
ITEMS = {
    "baguette": (60, 60, 200),
    "cinnamon bun": (15, 40, 24),
    "croissant": (110, 80, 200),
    "rye loaf": (6, 6, 200),
}


def bakery(seed: int = 0) -> pd.DataFrame:
    generator = np.random.default_rng(seed)
    frames = []
    for item, (first, last, capacity) in ITEMS.items():
        mean = np.linspace(first, last, len(DATES)) * WEEKDAY_FACTORS[DATES.day_of_week]
        demand = generator.poisson(mean * generator.gamma(100, 1 / 100, len(DATES)))
        stock = np.minimum(np.ceil(1.2 * mean).astype(int), capacity)
        columns = {"demand": demand, "sales": np.minimum(demand, stock), "stock": stock}
        frames.append(pd.DataFrame({"item": item, "date": DATES, **columns}))
    return pd.concat(frames)


if __name__ == "__main__":
    table, folder = bakery(), Path(__file__).parent
    table.drop(columns=["sales", "stock"]).to_csv(folder / "demand.csv", index=False)
    table.drop(columns="demand").to_csv(folder / "sales.csv", index=False)
