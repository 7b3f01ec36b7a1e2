"""A synthetic shop's log, to be written in many layouts, and what it really sold."""

import numpy as np
import pandas as pd

PRICES = {"Bun": 1.2, "Loaf": 4.5, "Tea": 2.75}


def log(days=14, items=3, seed=0, most=3):
    """Return a row per line of a receipt. Every item sells on every day."""
    rng = np.random.default_rng(seed)
    names, lines, receipt = list(PRICES)[:items], [], 1000
    for date in pd.date_range("2025-03-03", periods=days):
        for visit in range(rng.integers(4, 7)):
            receipt += 1
            stamp = date + pd.Timedelta(minutes=480 + 70 * visit + int(rng.integers(60)))
            chosen = rng.permutation(names)[: rng.integers(1, 3) if visit else None]
            cashier = rng.choice(["Ann", "Bo"])
            lines += [(stamp, receipt, cashier, name, rng.integers(most) + 1) for name in chosen]
    table = pd.DataFrame(lines, columns=["stamp", "receipt", "cashier", "item", "units"])
    return _priced(table).assign(
        date=table["stamp"].dt.strftime("%Y-%m-%d"), time=table["stamp"].dt.strftime("%H:%M")
    )


def by_day(lines):
    """Return a row per item and day."""
    return _priced(lines.groupby(["date", "item"], as_index=False)["units"].sum())


def _priced(table):
    price = table["item"].map(PRICES)
    code = table["item"].map({"Bun": 101, "Loaf": 205, "Tea": 310})
    return table.assign(
        price=price,
        money=(price * table["units"]).round(2),
        yen=(price * 200).astype(int),
        takings=(price * 200).astype(int) * table["units"],
        code=code,
        group=np.where(table["item"] == "Tea", "Drinks", "Baked"),
        row=range(len(table)),
    )


def sold(lines):
    """Return each item's daily units, as `helpers.reading.daily` does."""
    totals = lines.groupby(["item", "date"])["units"].sum()
    return {item: own.tolist() for item, own in totals.groupby("item")}


def written(table, header):
    """Return CSV bytes. `header` is like "Datum=date,Qty=units"; other values are constants."""
    pairs = [pair.partition("=")[::2] for pair in header.split(",")]
    columns = {name: table.get(source, source) for name, source in pairs}
    return pd.DataFrame(columns, index=table.index).to_csv(index=False).encode()
