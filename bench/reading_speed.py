"""Print the speed of reading a chain's synthetic sales, beside Arrow's bare CSV parser.

python bench/reading_speed.py [--items 10000]
"""

import argparse
import tempfile
from pathlib import Path

import pyarrow as pa
import pyarrow.csv

import nvcore as nv
from measure.tables import print_table
from measure.timing import duration, quickest
from nvcore._reading import as_sales
from peers.sales_tables import sales_table


def write_csv(table: pa.Table, path: Path) -> None:
    with path.open("wb") as stream:
        stream.write(",".join(table.column_names).encode() + b"\n")
        options = pa.csv.WriteOptions(include_header=False, quoting_style="none")
        pa.csv.write_csv(table, stream, options)


def beside_arrow(work: str, path: Path, threads: int) -> list[str]:
    pa.set_cpu_count(threads)
    ours, peer = quickest(
        (lambda: nv.read_sales(path), 1), (lambda: pa.csv.read_csv(path), 1), rounds=3
    )
    name = f"`read_sales`, {work}, {threads} thread{'s' * (threads > 1)}"
    return [name, duration(ours), duration(peer), f"{ours / peer:.2f}×"]


def rows(items: int) -> list[list[str]]:
    frame, cores, found = sales_table(items), pa.cpu_count(), []
    table = pa.Table.from_pandas(frame)
    table = table.set_column(1, "date", table["date"].cast(pa.date32()))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "sales.csv")
        for order in ("item", "date"):
            write_csv(table.sort_by(order), path)
            found += [beside_arrow(f"sorted by {order}", path, n) for n in sorted({1, cores})]
    (seconds,) = quickest((lambda: as_sales(frame), 1), rounds=3)
    return [*found, ["Checking a clean frame, as `recommend` does", duration(seconds), "", ""]]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--items", type=int, default=10_000)
    items = parser.parse_args().items
    columns = ["Work", "Time", "`pyarrow.csv.read_csv`", "Ratio"]
    print_table(f"{items:,} items × 730 days", columns, rows(items))
