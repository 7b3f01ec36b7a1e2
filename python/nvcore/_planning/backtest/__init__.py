"""Replay recorded demand through policies."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from nvcore._model.costs import Costs
from nvcore._model.inventory import Inventory
from nvcore._planning.backtest.result import Backtest
from nvcore._planning.backtest.steps import Policies, backtest_sales
from nvcore._planning.features import Holidays
from nvcore._planning.lost_demand.restore import SellOuts
from nvcore._planning.lots import Lots
from nvcore._planning.report import ReportPath, check_report, write_report
from nvcore._planning.request import Request
from nvcore._planning.running import reading_options, run_here
from nvcore._planning.start import Start
from nvcore._support.arguments import Leftovers, seed_number
from nvcore._support.progress import Progress

if TYPE_CHECKING:
    from concurrent.futures import Executor

__all__ = ["Backtest", "backtest"]


def backtest(
    table: object,
    costs: Costs | None = None,
    policies: Policies | None = None,
    warmup: int = 14,
    *,
    start: Start = None,
    inventory: Inventory | None = None,
    leftovers: Leftovers = "perish",
    catalogue: object = None,
    features: Sequence[str] | None = None,
    holidays: Holidays = None,
    lot: Lots = "auto",
    sell_outs: SellOuts = None,
    opening_hours: str | None = None,
    report: ReportPath = None,
    seed: int | None = 0,
    threads: int | None = None,
    executor: "Executor | None" = None,
    progress: Progress = None,
    **reading: Any,
) -> Backtest:
    """Replay each item's demand through policies, each seeing only what its feedback allows.

    Parameters
    ----------
    table
        A pandas or Polars frame, or a path, with `date`, `demand` and optionally `item`. Without
        `demand`, sales are taken for it, with a warning. A missing date is a skipped period.
    costs
        What a unit left over and a unit short cost, unless the catalogue says.
    policies
        One policy, a list, or a dict from label to policy. Each is a name such as "Adaptive" or
        "ExpWeights:demand", which takes its settings from the warm-up; a template, which is
        copied for each item; or a function from an item's warm-up demand to a new policy. Any
        object with `order` and `observe` will do. The default is `Adaptive`, `KaplanMeier` and
        the papers' policies; with a lead time or order days it is `Adaptive`, `BaseStock` and
        `CappedBaseStock`.
    warmup
        How many of each item's first records are given as known demand, and not scored. Items
        that sold nothing in them, or have no others, are left out.
    start
        The first date to score. All demand before it is known, and `warmup` then applies only to
        items that begin later.
    inventory
        The terms of every item, and its stock when scoring begins. Each item gets a copy. A week
        of order days begins on Monday.
    leftovers
        Short for the three simplest inventories: "perish", "carry" or "backlog".
    catalogue, features, holidays, lot
        As in `recommend`. Groups, features, holidays and pack sizes apply to the policy named
        "Adaptive", which learns across items. A template of it learns each item alone.
    sell_outs, opening_hours
        With "infer", replay the demand that `estimate_demand` restores from the whole table's
        times. A day's demand then depends a little on later days.
    report
        A path ending in .html, at which to write a page of the results.
    seed
        For the randomised policies. An item's draws do not depend on the other items.
    executor
        As in `recommend`. The policies are sent to its workers.
    threads, progress
        As in `simulate`. Your own Python code is called from this thread only.
    **reading
        Options of `read_sales`, such as column names.

    Examples
    --------
    >>> import pandas as pd
    >>> days = pd.date_range("2024-01-01", periods=70)
    >>> table = pd.DataFrame({"date": days, "demand": [4, 6] * 35})
    >>> costs = nv.Costs(holding=1, stockout=3)
    >>> result = nv.backtest(table, costs, {"five": nv.BaseStock(costs, level=5)})
    >>> result.to_frame()[["policy", "cost", "relative_cost", "fill_rate", "waste"]]
      policy   cost  relative_cost  fill_rate  waste
    0   five  112.0            2.0        0.9    0.1
    """
    request = Request(
        costs,
        inventory=inventory,
        leftovers=leftovers,
        catalogue=catalogue,
        holidays=holidays,
        lot=lot,
        sell_outs=sell_outs,
        opening_hours=opening_hours,
        threads=threads,
        progress=progress,
    )
    check_report(report, table, catalogue)
    reading = reading_options(reading, features)
    seed = seed_number(seed)  # drawn once, for all the parts of a table
    work = partial(backtest_sales, policies=policies, warmup=warmup, start=start, seed=seed)
    if executor is None:
        result = run_here(work, table, reading, request)
    else:
        from nvcore._planning.partitions import in_parts, merged_backtests

        result = merged_backtests(*in_parts(executor, work, table, reading, request))
    if report is not None:
        from nvcore._planning.report.backtests import backtest_page

        write_report(backtest_page(result), report)
    return result
