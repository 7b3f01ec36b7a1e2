"""Print the speed of `recommend` on a chain's synthetic table, beside statsforecast's smoother.

    python bench/recommend_speed.py [--items 10000] [--large 100000]

The large table is read from Parquet by a process of its own, whose peak memory is reported. No
time includes imports.
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

from statsforecast import StatsForecast
from statsforecast.models import SeasonalExponentialSmoothing

import nvcore as nv
from measure.tables import print_table
from measure.timing import duration, quickest
from peers.sales_tables import sales_table

COSTS = nv.Costs(1, 3)
FILE_ITEMS = 5000
# The high-water mark of the process itself: getrusage would count its parent's too.
FROM_PARQUET = """
import pathlib, re, sys, time
from nvcore import Costs, recommend
start = time.perf_counter()
recommend(sys.argv[1], Costs(1, 3), threads=1)
status = pathlib.Path("/proc/self/status").read_text()
print(time.perf_counter() - start, re.search(r"VmHWM:\\s*(\\d+)", status)[1])
"""


def from_a_frame(items: int) -> list[list[str]]:
    table = sales_table(items)
    nixtla = table.iloc[:, :3].set_axis(["unique_id", "ds", "y"], axis=1)
    smoother = StatsForecast([SeasonalExponentialSmoothing(6, alpha=0.2)], freq="D", n_jobs=1)
    peer, one, two = quickest(
        (lambda: smoother.forecast(df=nixtla, h=1), 1),
        (lambda: nv.recommend(table, COSTS, threads=1), 1),
        (lambda: nv.recommend(table, COSTS, threads=2), 1),
        rounds=7,
    )
    return [
        [f"`SeasonalExponentialSmoothing`, {items:,} items", duration(peer), ""],
        ["`recommend`, one thread", duration(one), f"{one / peer:.2f}× the smoother's time"],
        ["`recommend`, two threads", duration(two), f"{one / two:.2f}× as fast as one"],
    ]


def from_parquet(items: int) -> list[str]:
    with tempfile.TemporaryDirectory() as folder:
        for first in range(0, items, FILE_ITEMS):
            table = sales_table(min(FILE_ITEMS, items - first), seed=first)
            table["item"] = f"{first:06}-" + table["item"]
            table.to_parquet(Path(folder, f"part-{first:06}.parquet"))
        command = [sys.executable, "-c", FROM_PARQUET, folder]
        seconds, kilobytes = map(float, subprocess.check_output(command).split())
    peak = f"{kilobytes * 1024 / 1e9:.2f} GB at most"
    return [f"`recommend`, {items:,} items from Parquet, one thread", duration(seconds), peak]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--items", type=int, default=10_000)
    parser.add_argument("--large", type=int, default=100_000)
    arguments = parser.parse_args()
    rows = [*from_a_frame(arguments.items), from_parquet(arguments.large)]
    print_table("730 days an item", ["Work", "Time", ""], rows)
