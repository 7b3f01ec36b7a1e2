"""Synthetic till logs, with the demand behind them."""

import numpy as np
import pandas as pd

# Each item's chance of being on a receipt, by the hour of the day.
MENU = {
    "coffee": lambda hour: 0.5 + 0 * hour,
    "bread": lambda hour: 0.25 + 0 * hour,
    "juice": lambda hour: 0.15 + 0 * hour,
    "soup": lambda hour: 0.3 * np.exp(-((hour - 13) ** 2) / 2),
    "porridge": lambda hour: 0.4 / (1 + np.exp(2 * (hour - 10))),
    "fry-up": lambda hour: 0.4 * (hour < 11.4),
    "jam": lambda hour: 0.006 + 0 * hour,
    "honey": lambda hour: 0.02 + 0 * hour,
}


def wishes(days=84, customers=120, seed=0, most=1):
    """Return a line for all that customers asked for, from 8:00 to 18:00, up to `most` at once."""
    rng = np.random.default_rng(seed)
    week = np.resize([0.9, 0.8, 0.9, 1, 1.1, 1.5, 0.8], days)
    day = np.repeat(np.arange(days), rng.poisson(customers * week * rng.gamma(40, 1 / 40, days)))
    hour = 8 + 10 * rng.beta(1.4, 1.7, len(day))
    seconds = pd.to_timedelta(np.round(3600 * (24 * day + hour)), "s")
    receipts = pd.DataFrame({"date": pd.Timestamp("2025-01-06") + seconds})
    lines = pd.concat(
        receipts[rng.random(len(day)) < share(hour) * rng.gamma(50, 1 / 50, days)[day]].assign(
            item=item
        )
        for item, share in MENU.items()
    ).sort_values("date", kind="stable", ignore_index=True)
    return lines.assign(quantity=rng.integers(1, most + 1, len(lines)))


def served(lines, **stocks):
    """Cut each named item off at its stock: a number, or one for each day."""
    day = (lines["date"].dt.normalize() - lines["date"].min().normalize()).dt.days
    stock = np.full(len(lines), np.inf)
    for item, level in stocks.items():
        own = lines["item"] == item
        stock[own] = np.broadcast_to(level, day.max() + 1)[day[own]]
    earlier = lines.groupby(["item", day])["quantity"].cumsum() - lines["quantity"]
    log = lines.assign(quantity=np.minimum(lines["quantity"], stock - earlier))
    return log[log["quantity"] > 0]


def daily(lines):
    """Return the units with a row per date and a column per item."""
    totals = lines.groupby([lines["date"].dt.normalize(), "item"])["quantity"].sum()
    return totals.unstack(fill_value=0)
