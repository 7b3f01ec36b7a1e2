"""Draw the picture of docs/lead-times.md, from synthetic demand."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import nvcore as nv

WEEK = [8, 8, 9, 10, 16, 22, 12]
WEEKS, SHOWN = 16, 21


def main() -> None:
    policy = nv.Adaptive(nv.Costs(holding=0.1, stockout=3, waste=1), season=7, initial=10)
    inventory = nv.Inventory(lead_time=2, shelf_life=5, order_days="Mon,Thu")
    rows = []
    for demand in np.random.default_rng(3).poisson(np.tile(WEEK, WEEKS)):
        order = policy.order(inventory)
        period = inventory.step(order, demand)
        policy.observe(period.sales, stock=period.stock)
        rows.append([order, period.stock, period.sales, period.lost, period.expired])
    order, stock, sales, lost, expired = np.array(rows[-SHOWN:]).T

    day, figure = np.arange(SHOWN), Figure(figsize=(9, 3.4), layout="constrained")
    ax = figure.subplots()
    ax.bar(day, stock, color="#d9e2ec", label="Stock")
    ax.bar(day, sales, color="#486581", label="Sold")
    ax.bar(day, lost, bottom=stock, color="#d64545", label="Lost")
    ax.bar(day, expired, bottom=stock - expired, color="#f0b429", label="Expired")
    for placed in np.flatnonzero(order[:-2]):
        arrow = {"arrowstyle": "->", "color": "#243b53", "connectionstyle": "arc3,rad=-0.3"}
        top = (placed + 2, stock[placed + 2])
        ax.annotate(f"order {order[placed]:.0f}", top, (placed - 0.6, top[1] + 4), arrowprops=arrow)
    ax.set_xticks(day, np.resize(["Mo", "Tu", "We", "Th", "Fr", "Sa", "Su"], SHOWN))
    ax.set(ylabel="Units", ylim=(0, 1.25 * stock.max()))
    ax.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside upper center", ncols=4, frameon=False)
    figure.savefig(Path(__file__).parents[1] / "docs/images/lead-times.png", dpi=100)


if __name__ == "__main__":
    main()
