"""Plan a Parquet data set in parts, on the workers of an executor.

Workers first survey the files. Each part is then an ordinary call on its own items and on some
that all parts borrow: those that shared effects are learned from, and enough others to show every
date of the whole table. That is why the orders are those of a local run.
"""

from functools import partial
from typing import Any

import pandas as pd

from nvcore._planning.backtest.result import Backtest
from nvcore._planning.backtest.steps import Policies, backtest_sales
from nvcore._planning.partitions.backtests import merged_backtests
from nvcore._planning.partitions.merging import merged_orders
from nvcore._planning.partitions.splitting import in_parts
from nvcore._planning.recommend.steps import orders_only
from nvcore._planning.request import Request
from nvcore._planning.start import Start
from nvcore._support.arguments import seed_number


def recommend_on(
    executor: object,
    table: object,
    reading: dict[str, Any],
    request: Request,
    days: int,
    start: Start,
) -> pd.DataFrame:
    work = partial(orders_only, days=days, start=start)
    return merged_orders(*in_parts(executor, table, reading, request, work))


def backtest_on(
    executor: object,
    table: object,
    reading: dict[str, Any],
    request: Request,
    policies: Policies | None,
    warmup: int,
    start: Start,
    seed: int | None,
) -> Backtest:
    seed = seed_number(seed)  # drawn once, for all parts
    work = partial(backtest_sales, policies=policies, warmup=warmup, start=start, seed=seed)
    return merged_backtests(*in_parts(executor, table, reading, request, work))
