"""Print the tables of docs/adaptive.md: Adaptive beside the papers' policies, on sales alone.

    NVCORE_DATA=folder python bench/adaptive_quality.py

Without the folder of real data, only the synthetic tables are printed.
"""

import argparse
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

import nvcore as nv
from measure.tables import print_table

HORIZON = 100_000
SERVICE_LEVELS = (0.2, 0.5, 0.75, 0.9, 0.98)
RIVALS = (
    "KaplanMeier",
    "ExploreExploit",
    "StochasticGradient",
    "ExpWeights",
    "FixedShare",
    "EmpiricalQuantile:sales",
)


def regret_rows(replications: int) -> Iterator[list[str]]:
    costs, usual = nv.Costs(holding=1, stockout=2), stats.binom(30, 0.5)
    demands = [usual] + [
        nv.Piecewise([(20_000, usual), (30_000, stats.binom(30, p)), (50_000, usual)])
        for p in (0.1, 0.9)
    ]
    policies = [
        nv.Adaptive(costs, initial=20),
        nv.KaplanMeier(costs, initial=20),
        nv.ExploreExploit(costs, initial=20),
        nv.StochasticGradient(costs, initial=20, max_order=30),
        nv.ExpWeights(costs, levels=range(31), horizon=HORIZON),
        nv.FixedShare(costs, levels=range(31), horizon=HORIZON, switches=3),
    ]
    for policy in policies:
        results = [nv.simulate(policy, demand, HORIZON, replications) for demand in demands]
        cells = [f"{result.regret[-1]:,.0f} ± {result.regret_se[-1]:,.0f}" for result in results]
        yield [type(policy).__name__, *cells]


def synthetic_rows(replications: int) -> Iterator[list[str]]:
    day = np.arange(1000)
    week = np.resize([0.7, 0.8, 0.9, 1, 1.4, 1.9, 0.3], 1000)
    flat, late = np.ones(1000), day >= 500
    families: dict[str, tuple[Any, dict[str, Any]]] = {
        "Poisson(5)": (stats.poisson(5 * flat), {}),
        "Intermittent, 63% zeros": (stats.nbinom(0.5 * flat, 0.4), {}),
        "Lognormal, median 0.01": (stats.lognorm(flat, scale=0.01), {"lot": None}),
        "Normal, 10⁹ ± 1%": (stats.norm(1e9 * flat, 1e7), {}),
        "Weekly pattern": (stats.poisson(30 * week), {}),
        "Weekly and yearly": (stats.poisson(50 * week * (1 + 0.6 * np.sin(day / 58))), {}),
        "Trend, 20 to 520": (stats.poisson(20 + day / 2), {}),
        "Shift, 20 to 100": (stats.poisson(np.where(late, 100, 20)), {}),
        "Shift, 100 to 20": (stats.poisson(np.where(late, 20, 100)), {}),
        "Poisson(20), 400 days of zeros": (
            stats.poisson(np.where(abs(day - 400) < 200, 1e-12, 20)),
            {},
        ),
    }
    for name, (demand, options) in families.items():
        paths = demand.rvs((replications, 1000), random_state=np.random.default_rng(0))
        if demand.dist.name == "norm":
            paths = paths.round()
        ratios = [over_ideal(paths, demand.ppf(level), level, options) for level in SERVICE_LEVELS]
        yield [name, *(f"{ratio:.2f}" for ratio in ratios)]


def over_ideal(paths: Any, ideal: Any, service_level: float, options: dict[str, Any]) -> float:
    costs, scored = nv.Costs.from_service_level(service_level), paths[:, 14:]
    stock = [nv.Adaptive(costs, season=7, **options).fit(p[:14]).run(p[14:]) for p in paths]

    def cost(surplus: Any) -> float:
        return float(np.maximum(costs.holding * surplus, -costs.stockout * surplus).sum())

    return cost(stock - scored) / cost(ideal[14:] - scored)


def real_tables(folder: Path) -> dict[str, pd.DataFrame]:
    """Return each file as item, date and demand. The last two record only sales."""
    names = ("restaurant", "slow_foods", "bike_hire", "canteens", "fresh_retail")
    tables = {name: pd.read_csv(folder / f"{name}.csv") for name in names}
    tables["fresh_retail"] = tables["fresh_retail"].rename(columns={"sales": "demand"})
    till = pd.read_csv(folder / "exports/florist_till.csv", sep=";", decimal=",").iloc[:, :7]
    till = till.rename(columns={"Date": "date"}).melt("date", var_name="item", value_name="demand")
    tables["florist_till"] = till[till["demand"] >= 0]
    return {name: table[["item", "date", "demand"]] for name, table in tables.items()}


def relative_costs(table: pd.DataFrame, service_level: float) -> list[float]:
    """Return Adaptive's, then each rival's."""
    costs = nv.Costs.from_service_level(service_level)
    return list(nv.backtest(table, costs, ["Adaptive", *RIVALS]).to_frame()["relative_cost"])


def print_real_tables(folder: Path) -> None:
    results = {
        name: {level: relative_costs(table, level) for level in SERVICE_LEVELS}
        for name, table in real_tables(folder).items()
    }
    print_table(
        "Cost over the best fixed order per weekday, holding 1 and stockout 3",
        ["Policy", *results],
        (
            [policy, *(f"{result[0.75][row]:.3f}" for result in results.values())]
            for row, policy in enumerate(["Adaptive", *RIVALS])
        ),
    )
    print_table(
        "The same by critical ratio: Adaptive, and in brackets the best of the others",
        ["File", *SERVICE_LEVELS],
        (
            [name, *(f"{ours:.2f} ({min(others):.2f})" for ours, *others in result.values())]
            for name, result in results.items()
        ),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--replications", type=int, default=100)
    replications = parser.parse_args().replications
    print_table(
        f"Regret at T = {HORIZON:,} on Binomial(30, p), with p changed from T/5 to T/2",
        ["Policy", "p = 0.5", "p drops to 0.1", "p rises to 0.9"],
        regret_rows(replications),
    )
    print_table(
        "Adaptive's cost over that of knowing each day's distribution, by critical ratio",
        ["Demand", *SERVICE_LEVELS],
        synthetic_rows(replications),
    )
    if folder := os.environ.get("NVCORE_DATA"):
        print_real_tables(Path(folder))
    else:
        print("\nSkipped the real data: NVCORE_DATA is not set.")


if __name__ == "__main__":
    main()
