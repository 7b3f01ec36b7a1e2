"""Plan a Parquet data set in parts, on the workers of an executor.

Workers first survey the files. Each part is then an ordinary call on its own items and on some
that all parts share: those that shared effects are learned from, and enough others to show every
date of the whole table. That is why the orders are those of a local run.
"""

from nvcore._planning.partitions.backtests import merged_backtests
from nvcore._planning.partitions.merging import merged_orders
from nvcore._planning.partitions.splitting import in_parts

__all__ = ["in_parts", "merged_backtests", "merged_orders"]
