"""Measure nvcore and its peers in one run, and print one Markdown table.

Needs the `bench` extra, stockpyl and a C++ compiler. Run it on an idle machine.
"""

import argparse
import os
import platform
import re
from importlib.metadata import version
from pathlib import Path

from measure import latency, targets, throughput
from nvcore import _core

SECTIONS = {
    "targets": ("Against peers", targets.rows),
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
    only = parser.parse_args().only
    print(hardware(), end="\n\n")
    print("| Work | nvcore | Beside | Ratio | Target |\n|---|---|---|---|---|")
    for name, (title, rows) in SECTIONS.items():
        if only in (None, name):
            print(f"| **{title}** | | | | |")
            for row in rows():
                print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()
