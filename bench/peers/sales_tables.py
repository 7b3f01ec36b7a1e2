"""A large synthetic sales table, and the loop that a user would write in place of `recommend`."""

import numpy as np
import pandas as pd

import nvcore as nv


def sales_table(items: int, days: int = 730, seed: int = 0) -> pd.DataFrame:
    """Return `days` open days per item, in a shop that is closed on Sundays."""
    generator = np.random.default_rng(seed)
    dates = pd.bdate_range("2022-01-03", periods=days, freq="C", weekmask="1111110")
    weekday_factors = np.array([0.8, 0.85, 0.9, 0.95, 1.1, 1.4])[dates.day_of_week]
    mean = generator.uniform(1, 50, (items, 1)) * weekday_factors
    stock = np.ceil(mean + 2 * np.sqrt(mean))
    return pd.DataFrame(
        {
            "item": pd.Index([f"sku{item:06}" for item in range(items)]).repeat(days),
            "date": np.tile(dates, items),
            "sales": np.minimum(generator.poisson(mean), stock).ravel(),
            "stock": stock.ravel(),
        }
    )


def expected_demand_by_loop(table: pd.DataFrame, costs: nv.Costs) -> list[float]:
    """Step the same compiled policy from Python, and return its estimate for the next day."""
    estimates = []
    for _, history in table.groupby("item"):
        policy = nv.Adaptive(costs, season=7)
        gaps = history["date"].diff().dt.days.fillna(1).astype(int) - 1
        rows = zip(gaps.tolist(), history["sales"].tolist(), history["stock"].tolist(), strict=True)
        for gap, sales, stock in rows:
            for _ in range(gap):
                policy.skip()
            policy.observe(sales, stock=stock)
        estimates.append(policy.expected_demand())
    return estimates
