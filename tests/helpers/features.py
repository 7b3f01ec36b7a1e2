"""Synthetic tables whose effects are known."""

import numpy as np
import pandas as pd

import nvcore as nv

COSTS = nv.Costs(holding=1, stockout=3)


def chain(levels=(20, 40, 80, 160) * 3, days=200, promotion=1, elasticity=0, first="2023-01-02"):
    """Poisson demand, with promotions and price cuts drawn for each item and day."""
    rng, shape = np.random.default_rng(0), (len(levels), days)
    promoted, price = rng.random(shape) < 0.2, rng.choice([2, 2, 2, 2, 1.8, 1.6], shape)
    mean = np.array(levels)[:, None] * promotion**promoted * (price / 2) ** elasticity
    table = from_means(mean, pd.date_range(first, periods=days))
    return table.assign(promotion=promoted.ravel().astype(int), price=price.ravel())


def from_means(mean, dates, names=None, seed=1):
    """`mean` has a line per item."""
    names = names or [f"item{number}" for number in range(len(mean))]
    demand = np.random.default_rng(seed).poisson(mean).ravel()
    return pd.DataFrame(
        {"item": np.repeat(names, len(dates)), "date": np.tile(dates, len(mean)), "demand": demand}
    )


def next_day(table):
    return table["date"].max() + pd.Timedelta(days=1)


def cost(table, policy="Adaptive", **options):
    return nv.backtest(table, COSTS, policy, **options).to_frame()["cost"].iloc[0]


def orders_by_day(table, **options):
    days = nv.backtest(table, COSTS, "Adaptive", **options).to_frame("day")
    return days.pivot(index="date", columns="item", values="order" if "order" in days else "stock")
