"""Write till.csv: eight weeks of a synthetic café's till, which records no stock.

The café bakes the same amounts every day, and some of them are too small. catalogue.csv describes
the same items, and a new one.
"""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

DATES = pd.date_range("2025-02-03", periods=8 * 7)
CUSTOMERS = np.array([48, 46, 50, 54, 62, 84, 66])  # from Monday to Sunday


class Item(NamedTuple):
    share: float  # of the customers who want it, at its best hour
    best_hour: float | None = None
    stock: float = np.inf


ITEMS = {
    "Almond croissant": Item(0.26, best_hour=9, stock=6),
    "Baguette": Item(0.2, stock=20),
    "Cheese scone": Item(0.16, best_hour=13, stock=12),
    "Cinnamon bun": Item(0.3, stock=14),
    "Coffee beans 250 g": Item(0.04),
    "Croissant": Item(0.55, best_hour=9, stock=30),
    "Orange juice": Item(0.14),
    "Rye loaf": Item(0.06, stock=8),
    "Sourdough": Item(0.28, stock=18),
    "Strawberry jam": Item(0.015),
}


def till(seed: int = 0) -> pd.DataFrame:
    """Return a line for each unit that a customer wanted, and whether it was `served`."""
    generator = np.random.default_rng(seed)
    busy = CUSTOMERS[DATES.day_of_week] * generator.gamma(100, 1 / 100, len(DATES))
    dates = DATES.repeat(generator.poisson(busy))
    hours = 7.5 + 9.5 * generator.beta(1.3, 1.6, len(dates))
    times = (dates + pd.to_timedelta(hours, "h")).floor("min").sort_values()
    hour = (times.hour + times.minute / 60).to_numpy()
    frames = []
    for name, item in ITEMS.items():
        appeal = 1 if item.best_hour is None else np.exp(-((hour - item.best_hour) ** 2) / 12)
        customer = np.flatnonzero(generator.random(len(times)) < item.share * appeal)
        wanted = times[customer]
        earlier = wanted.to_series().groupby(wanted.date).cumcount().to_numpy()
        columns = {"Date": wanted.date, "Time": wanted.strftime("%H:%M"), "Receipt": customer + 1}
        frames.append(pd.DataFrame(columns).assign(Item=name, Qty=1, served=earlier < item.stock))
    return pd.concat(frames).sort_values("Receipt", kind="stable")


if __name__ == "__main__":
    export = till().query("served").drop(columns="served")
    export.to_csv(Path(__file__).with_name("till.csv"), index=False)
