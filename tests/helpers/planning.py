"""Small sales tables for the tests of backtest, recommend and the command line."""

import numpy as np
import pandas as pd

import nvcore as nv

COSTS = nv.Costs(1, 3)
MONDAY = pd.Timestamp("2024-01-01")


def daily(item="rye", *, start=MONDAY, freq="D", **columns):
    length = max(np.size(values) for values in columns.values())
    dates = pd.date_range(start, periods=length, freq=freq)
    return pd.DataFrame({"item": item, "date": dates, **columns})


def poisson(mean, days, seed=0):
    return np.random.default_rng(seed).poisson(np.resize(mean, days))


def stocked(demand, stock, item="rye"):
    return daily(item, sales=np.minimum(demand, stock), stock=stock)


def without_weekdays(table, *weekdays):
    return table[~table["date"].dt.day_of_week.isin(weekdays)]
