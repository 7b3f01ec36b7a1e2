"""Print what Adaptive makes of a history that often sold out, and how its quantiles hold.

    NVCORE_DATA=folder python bench/sold_out_history.py

Without the folder of real data, only the synthetic table is printed.
"""

import argparse
import os
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

import nvcore as nv
from adaptive_quality import real_tables
from measure.tables import print_table
from peers import censored_normal

COSTS = nv.Costs(holding=1, stockout=3)
DEMANDS = {
    "Poisson(5)": stats.poisson(5),
    "Poisson(40)": stats.poisson(40),
    "Poisson(1000)": stats.poisson(1000),
    "Skewed, 10 ± 7": stats.nbinom(2.5, 0.2),
    "Skewed, 200 ± 90": stats.nbinom(5, 5 / 205),
}
DAYS = (14, 30, 90, 365)
PROBABILITIES = (0.5, 0.75, 0.95)
# From the coming demands and a quantile function of demand, to each day's stock.
StockRule = Callable[[np.ndarray, Callable[[float], float]], np.ndarray]


def fixed_at(share: float) -> StockRule:
    return lambda demand, quantile: np.full(len(demand), max(np.round(quantile(share)), 1))


def last_week_plus_a_tenth(demand: np.ndarray, quantile: Callable[[float], float]) -> np.ndarray:
    stock = fixed_at(0.5)(demand, quantile)
    for day in range(7, len(demand)):
        sold = np.minimum(demand[day - 7 : day], stock[day - 7 : day])
        stock[day] = max(np.ceil(1.1 * sold.mean()), 1)
    return stock


RULES = {
    "Its median": fixed_at(0.5),
    "Its lower quartile": fixed_at(0.25),
    "Last week's mean sales + 10%": last_week_plus_a_tenth,
}


def next_orders(demand: np.ndarray, stock: np.ndarray) -> list[float]:
    """Return Adaptive's, the Bayesian fit's, and the last stock."""
    sales = np.minimum(demand, stock)
    ours = nv.Adaptive(COSTS, season=7).fit(sales, stock=stock).order()
    return [ours, censored_normal.next_order(sales, stock, COSTS.critical_ratio), stock[-1]]


def cost(orders: np.ndarray, demand: np.ndarray) -> np.ndarray:
    return np.maximum(COSTS.holding * (orders - demand), COSTS.stockout * (demand - orders))


def synthetic_rows(histories: int) -> Iterator[list[str]]:
    for name, demand in DEMANDS.items():
        likely = demand.ppf((np.arange(2000) + 0.5) / 2000)
        least = cost(demand.ppf(COSTS.critical_ratio), likely).mean()
        for label, rule in RULES.items():
            cells = []
            for days in DAYS:
                paths = demand.rvs((histories, days), random_state=np.random.default_rng(days))
                orders = np.array([next_orders(path, rule(path, demand.ppf)) for path in paths])
                ours, bayes, _ = cost(orders[..., None], likely).mean(axis=(0, 2)) / least
                cells.append(f"{ours:.2f} ({bayes:.2f})")
            yield [name, label, *cells]


def series_of(table: pd.DataFrame) -> list[np.ndarray]:
    return [rows["demand"].dropna().to_numpy(float) for _, rows in table.groupby("item")]


def real_row(table: pd.DataFrame, histories: int, days: int = 30) -> Iterator[str]:
    """Each history follows four weeks that set its stock, and is scored on the record after it."""
    size, generator = 28 + days + 1, np.random.default_rng(0)
    series = [each for each in series_of(table) if len(each) >= size]
    windows = [
        series[item][generator.integers(len(series[item]) - size + 1) :][:size]
        for item in generator.integers(len(series), size=histories)
    ]
    for rule in RULES.values():
        total = np.zeros(3)
        for window in windows:
            before, demand, coming = np.split(window, [28, -1])
            stock = rule(demand, lambda share, before=before: np.quantile(before, share))
            total += cost(np.array(next_orders(demand, stock)), coming)
        yield f"{total[0] / total[2]:.2f} ({total[1] / total[2]:.2f})"


def calibration_row(table: pd.DataFrame) -> Iterator[str]:
    """A demand that equals a quantile counts in proportion, since counts have ties."""
    under = []
    for _, rows in table.dropna().groupby("item"):
        demand = rows["demand"].to_numpy(float)
        grain = 1 if (demand % 1 == 0).all() else 0
        gaps = pd.to_datetime(rows["date"]).diff().dt.days.fillna(1).to_numpy(int) - 1
        policy = nv.Adaptive(COSTS, season=7, lot=grain or None)
        for day, (wanted, gap) in enumerate(zip(demand, gaps, strict=True)):
            for _ in range(gap):
                policy.skip()
            if day < 14:
                policy.fit([wanted])
                continue
            low, high = 1 - policy.sell_out_probability([wanted, wanted + max(grain, 1e-9)])
            under.append(np.clip((np.array(PROBABILITIES) - low) / max(high - low, 1e-12), 0, 1))
            policy.observe(min(wanted, policy.order()))
    return (f"{share:.1%}" for share in np.mean(under, axis=0))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--histories", type=int, default=200, help="for each synthetic cell")
    histories = parser.parse_args().histories
    print_table(
        "The next order's cost over the optimum: Adaptive, and in brackets the Bayesian fit",
        ["Demand", "Stock", *(f"{days} days" for days in DAYS)],
        synthetic_rows(histories),
    )
    if not (folder := os.environ.get("NVCORE_DATA")):
        print("\nSkipped the real data: NVCORE_DATA is not set.")
        return
    tables = real_tables(Path(folder))
    print_table(
        "The same after 30 real records, over the cost of keeping that stock",
        ["File", *RULES],
        (
            [name, *real_row(tables[name], 5 * histories)]
            for name in ("restaurant", "slow_foods", "bike_hire", "canteens")
        ),
    )
    print_table(
        "How often demand fell under each quantile, while Adaptive saw only its own sales",
        ["File", *(f"{probability:.0%}" for probability in PROBABILITIES)],
        ([name, *calibration_row(table)] for name, table in tables.items()),
    )


if __name__ == "__main__":
    main()
