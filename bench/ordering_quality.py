"""Print the tables of docs/lead-times.md: the order rule beside the optimum and published results.

    NVCORE_DATA=folder python bench/ordering_quality.py

It takes a few minutes. Without the folder of real data, the weekly sales are left out.
"""

import argparse
import os
from itertools import product
from pathlib import Path

import numpy as np
from scipy import stats

import nvcore as nv
from measure import weekly_game
from measure.tables import print_table
from measure.timing import duration, quickest
from peers import value_iteration

STOCKOUTS = (4, 9, 19, 39)
DEMANDS = (stats.poisson(5), stats.geom(1 / 6, loc=-1))
GAMMA = value_iteration.DEMAND
TWICE_A_WEEK = [1, 0, 0, 1, 0, 0, 0]

# The best capped base stock's simulated cost, by demand, stockout cost and lead times 6, 8 and 10.
CAPPED = [
    *(5.034, 5.192, 5.274, 7.26, 7.545, 7.776, 9.811, 10.373, 10.661, 12.038, 12.949, 13.704),
    *(10.92, 10.983, 10.99, 17.344, 17.706, 17.85, 24.496, 25.42, 25.988, 31.84, 33.507, 34.708),
]
# Mean profit over 200, 500 and 2,000 periods, from github.com/tarkantemizoz.
CHECKPOINTS = (200, 500, 2000)
LEARNERS = {
    "Best of six published learners": (52.95, 54.36, 55.25),
    "Pretrained network": (54.52, 55.54, 56.24),
}


def mean_cost(policy, demand, inventory, periods):
    return nv.simulate(policy, demand, periods // 2, 2, inventory=inventory).cost[-1] / (
        periods // 2
    )


def gap(inventory, demand, costs, periods, lot=1):
    """Lookahead's cost above the optimal policy's, on the same draws of demand."""
    best = nv.solve(inventory, demand, costs, lot=lot, progress=False).policy
    rule = nv.Lookahead(costs, demand=demand, lot=lot)
    ours, least = (mean_cost(policy, demand, inventory, periods) for policy in (rule, best))
    return ours / least - 1


def lead_time_gaps(periods):
    for demand, stockout, lead_time in product(DEMANDS, STOCKOUTS, range(1, 5)):
        yield gap(nv.Inventory(lead_time), demand, nv.Costs(1, stockout), periods)


def long_lead_time_gaps(periods):
    settings = product(DEMANDS, STOCKOUTS, (6, 8, 10))
    for (demand, stockout, lead_time), capped in zip(settings, CAPPED, strict=True):
        rule = nv.Lookahead(nv.Costs(1, stockout), demand=demand)
        yield mean_cost(rule, demand, nv.Inventory(lead_time), 4 * periods) / capped - 1


def shelf_life_gaps(periods):
    for costs, (lead_time, life), issue in product(
        (nv.Costs(1, 2, 9), nv.Costs(0.1, 10, 10)),
        ((1, 2), (1, 3), (1, 4), (2, 2), (2, 3)),
        ("oldest", "newest"),
    ):
        yield gap(nv.Inventory(lead_time, life, issue), GAMMA, costs, periods)


def other_gaps(periods, lot=1, **terms):
    for demand, costs, (lead_time, life) in product(
        (stats.poisson(3), stats.nbinom(2, 0.45)),
        (nv.Costs(0.1, 4, 2), nv.Costs(1, 6, 1)),
        ((2, None), (1, 3)),
    ):
        yield gap(nv.Inventory(lead_time, life, **terms), demand, costs, periods, lot)


def known_demand(periods):
    families = {
        "Lead times 1 to 4": lead_time_gaps(periods),
        "Lead times 6 to 10, above the best capped base stock": long_lead_time_gaps(periods),
        "Shelf lives 2 to 4": shelf_life_gaps(periods),
        "Two order days a week": other_gaps(periods, order_days=TWICE_A_WEEK),
        "Packs of 8": other_gaps(periods, lot=8),
        "A minimum order of 8": other_gaps(periods, min_order=8),
        "A backlog": other_gaps(periods, backlog=True),
    }
    gaps = ((name, list(family)) for name, family in families.items())
    print_table(
        "Lookahead's cost above the optimum",
        ["Settings", "Cases", "Mean", "Worst"],
        ([name, len(each), f"{np.mean(each):.2%}", f"{max(each):.2%}"] for name, each in gaps),
    )


def cold_start_profits(build, replications):
    profits = []
    for demand, stockout, lead_time in product(
        (stats.poisson(10), stats.geom(1 / 11, loc=-1)), (5, 10), (1, 3, 5, 7)
    ):
        result = nv.simulate(
            build(nv.Costs(1, stockout), demand),
            demand,
            CHECKPOINTS[-1],
            replications,
            seed=len(profits),
            inventory=nv.Inventory(lead_time),
            checkpoints=CHECKPOINTS,
        )
        # Profit is stockout x sales - units left, whose mean is this with far less noise.
        profits.append(stockout * demand.mean() - result.cost / result.periods)
    return np.mean(profits, axis=0)


def learning(periods):
    ours = {
        "Adaptive": lambda costs, demand: nv.Adaptive(costs, initial=12),
        "Lookahead, knowing demand": lambda costs, demand: nv.Lookahead(costs, demand=demand),
    }
    profits = LEARNERS | {n: cold_start_profits(b, periods // 1000) for n, b in ours.items()}
    print_table(
        "Mean profit per period from an empty shelf",
        ["Periods", *CHECKPOINTS],
        ([name, *(f"{each:.2f}" for each in row)] for name, row in profits.items()),
    )


def weekly_sales(periods):
    if folder := os.environ.get("NVCORE_DATA"):
        costs = weekly_game.window_costs(Path(folder) / "vn2.csv")
        row = ["recommend", *(f"{cost:,.0f}" for cost in (*costs, sum(costs)))]
        print_table("Weekly sales", ["From week", *weekly_game.FIRST_WEEKS, "In all"], [row])


def speed(periods):
    costs, demand = nv.Costs(0.1, 3, 1), np.random.default_rng(0).poisson(10, 2000)
    rows = []
    for terms in ((2,), (7,), (2, 3), (7, 4), (7, 7), (2, 30), (2, 30, "newest")):
        inventory, policy = nv.Inventory(*terms), nv.Adaptive(costs, initial=10)
        (each,) = quickest(
            (lambda p=policy, i=inventory: p.run(demand, inventory=i), len(demand)), rounds=3
        )
        rows.append([f"A period of `Adaptive`, `{inventory}`", duration(each)])
    numba, one, all_cores = quickest(
        (value_iteration.with_numba, 1),
        (value_iteration.with_nvcore, 1),
        (lambda: value_iteration.with_nvcore(threads=None), 1),
        rounds=3,
    )
    rows += [
        ["161,051 states, a plain Numba loop", duration(numba)],
        ["The same, `solve` on one core", f"{duration(one)} ({numba / one:.1f}× faster)"],
        [f"The same, on {os.cpu_count()} cores", duration(all_cores)],
    ]
    print_table("Speed", ["Work", "Time"], rows)


def main():
    sections = {f.__name__: f for f in (known_demand, learning, weekly_sales, speed)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=sections, help="print one table")
    parser.add_argument("--periods", type=int, default=100_000, help="for each simulated cost")
    arguments = parser.parse_args()
    for name, section in sections.items():
        if arguments.only in (None, name):
            section(arguments.periods)


if __name__ == "__main__":
    main()
