"""Measure nvcore and its peers in one run, and print Markdown tables.

Needs the `bench` extra, stockpyl and a C++ compiler. Run it on an idle machine.
"""

import argparse
import os
import platform
import re
from importlib.metadata import version
from pathlib import Path

from measure import against_peers, latency, throughput
from measure.tables import print_table
from nvcore import _core

SECTIONS = {
    "targets": ("Against peers", against_peers.rows),
    "latency": ("Latency of a period: median / 99th percentile", latency.rows),
    "throughput": ("Simulation: time per period", throughput.by_policy),
    "scaling": ("Simulation at ten times the size: time, extra memory", throughput.scaling),
}


def hardware():
    info = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    packages = ", ".join(f"{name} {version(name)}" for name in ("numpy", "numba", "river"))
    return (
        f"{named[1] if named else platform.processor()}, {os.cpu_count()} cores, "
        f"{_core.vector_target()}; {platform.system()}, Python {platform.python_version()}, "
        f"{packages}"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=SECTIONS, help="measure one section")
    parser.add_argument("--targets", action="store_true", help="add a column of speed targets")
    arguments = parser.parse_args()
    columns = ["Work", "nvcore", "Beside", "Ratio", *["Target"] * arguments.targets]
    print(hardware())
    for name, (title, rows) in SECTIONS.items():
        if arguments.only in (None, name):
            print_table(title, columns, (row[: len(columns)] for row in rows()))


if __name__ == "__main__":
    main()
