"""Replay recorded demand through policies."""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from nvcore._model.costs import Costs, core_costs
from nvcore._model.inventory import opening_inventory
from nvcore._planning.backtest.contenders import Contender, contenders_for
from nvcore._planning.backtest.replay import Trial, best_by_weekday, replay
from nvcore._planning.backtest.result import Backtest
from nvcore._planning.histories import Histories
from nvcore._planning.inputs import prepare
from nvcore._planning.request import Request
from nvcore._planning.text import percent, some_items
from nvcore._planning.workers import for_each_item
from nvcore._reading import as_sales
from nvcore._reading.notes import Notes, counted, quoted
from nvcore._reading.sales import Sales
from nvcore._simulation.runs import thread_count
from nvcore._support.arguments import Leftovers, seed_number, whole_number
from nvcore._support.progress import Progress, progress_reporter

__all__ = ["Backtest", "backtest", "backtest_table"]

Policies = Mapping[str, object] | Sequence[object] | object

# With fewer of each weekday than this, hindsight fits the noise.
_FEW_WEEKS = 4


def backtest(
    table: object,
    costs: Costs,
    policies: Policies | None = None,
    warmup: int = 14,
    *,
    leftovers: Leftovers = "perish",
    seed: int | None = 0,
    threads: int | None = None,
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
        What a unit left over and a unit short cost.
    policies
        One policy, a list, or a dict from label to policy. Each is a name such as "Adaptive" or
        "ExpWeights:demand", which takes its settings from the warm-up; a template, which is
        copied for each item; or a function from an item's warm-up demand to a new policy. Any
        object with `order` and `observe` will do. The default is `Adaptive`, `KaplanMeier` and
        the papers' policies.
    warmup
        How many of each item's first records are given as known demand, and not scored. Items
        that sold nothing in them, or have no others, are left out.
    leftovers
        "perish", "carry" (unmet demand is lost) or "backlog".
    seed
        For the randomised policies. An item's result does not depend on the other items.
    threads, progress
        As in `simulate`. Your own Python code is called from this thread only.
    **reading
        Options of `read_sales`, such as column names.

    Examples
    --------
    >>>     >>> days = pd.date_range("2024-01-01", periods=70)
    >>> table = pd.DataFrame({"date": days, "demand": [4, 6] * 35})
    >>> costs = nv.Costs(holding=1, stockout=3)
    >>> result = nv.backtest(table, costs, {"five": nv.BaseStock(costs, level=5)})
    >>> result.to_frame()[["policy", "cost", "relative_cost", "fill_rate", "waste"]]
      policy   cost  relative_cost  fill_rate  waste
    0   five  112.0            2.0        0.9    0.1
    """
    core_costs(costs)
    sales = as_sales(table, **reading)
    notes = Notes(list(sales.notes.all))
    request = Request(costs, threads=threads, progress=progress)
    result = backtest_table(sales, request, notes, policies, warmup, leftovers, seed)
    for assumption in notes.assumptions:
        warnings.warn(assumption, stacklevel=2)
    return result


def backtest_table(
    sales: Sales,
    request: Request,
    notes: Notes,
    policies: Policies | None,
    warmup: int,
    leftovers: Leftovers,
    seed: int | None,
) -> Backtest:
    costs, threads, progress = request.costs, request.threads, request.progress
    warmup, seed = whole_number("warmup", warmup), seed_number(seed)
    opening_inventory(None, leftovers)
    thread_count(threads)
    contenders = contenders_for(policies, costs, warmup)
    inputs = prepare(sales, request, notes)
    histories = inputs.with_items(inputs.histories.named(request.only)).histories
    histories = _scorable(histories.without_empty_shelves(notes), warmup, notes)
    _note_sales_as_demand(histories, notes)
    position = np.arange(len(histories.period)) - histories.bounds[:-1].repeat(histories.lengths)
    scored = histories.with_rows(position >= warmup)

    stocks = np.empty((len(contenders), len(scored.period)))
    hindsight = np.empty(len(scored.period))
    gaps, season = histories.gaps, histories.calendar.season

    def replay_item(item: int) -> None:
        name, rows, out = histories.items[item], histories.rows(item), scored.rows(item)
        trial = Trial(name, histories.amount[rows], gaps[rows], warmup, season, leftovers, seed)
        hindsight[out] = best_by_weekday(scored.amount[out], scored.period[out] % season, costs)
        for contender, stock in zip(contenders, stocks, strict=True):
            try:
                stock[out] = replay(contender, trial, costs)
            except (ValueError, TypeError) as error:
                where = f" on item {quoted(name)}" if name else ""
                kind = TypeError if isinstance(error, TypeError) else ValueError
                raise kind(f"policy {quoted(contender.label)}{where}: {error}") from error

    threads = threads if all(contender.is_thread_safe for contender in contenders) else 1
    with progress_reporter(progress, "Backtesting") as report:
        for_each_item(replay_item, len(histories.items), threads, report)
    _note_limits(contenders, scored, notes)
    feedback = {c.label: "demand" if leftovers == "backlog" else c.feedback for c in contenders}
    return Backtest(scored, feedback, stocks, hindsight, costs, warmup, leftovers, notes.all)


def _scorable(histories: Histories, warmup: int, notes: Notes) -> Histories:
    span = f"warm-up of {counted(warmup, histories.calendar.unit)}"
    short = histories.lengths <= warmup
    if short.all():
        raise ValueError(
            f"nothing is left to score after a {span}: the longest history has "
            f"{histories.lengths.max():,}. Pass a smaller warmup= (--warmup)."
        )
    first_sale = np.append(np.flatnonzero(histories.amount), len(histories.amount))
    starts = histories.bounds[:-1]
    idle = ~short & (first_sale[np.searchsorted(first_sale, starts)] >= starts + warmup)
    idle &= warmup > 0
    if (short | idle).all():
        raise ValueError(
            f"no item that outlasts the {span} sold anything in it, so the policies have nothing "
            "to start from. Pass a larger warmup= (--warmup)."
        )
    if short.any():
        notes.tell(
            f"Left out {some_items(histories.names(short))} with no records after the {span}."
        )
    if idle.any():
        notes.tell(f"Left out {some_items(histories.names(idle))} that sold nothing in the {span}.")
    return histories.with_items(~short & ~idle)


def _note_sales_as_demand(histories: Histories, notes: Notes) -> None:
    if histories.is_demand.all():
        return
    text = "There is no column of demand, so sales were taken as demand."
    if histories.is_demand.any():
        blanks = counted(int((~histories.is_demand).sum()), "record")
        text = f"Demand is blank in {blanks}, so their sales were taken as demand."
    if histories.censored.any():
        text += (
            f" {percent(histories.censored.mean(), 1)} of the records sold out, so true demand was"
            " higher and these figures favour low orders."
        )
    elif not histories.knows_stock:
        text += " If anything sold out, true demand was higher."
    notes.assume(text)


def _note_limits(contenders: list[Contender], scored: Histories, notes: Notes) -> None:
    if rounded := [c.label for c in contenders if c.saw_rounded_demand]:
        notes.tell(
            f"Demand has fractions, so {', '.join(rounded)} counted it in small whole steps, "
            "rounded up. Costs are on the exact demand."
        )
    if unfitted := [c.label for c in contenders if c.played_the_warmup]:
        notes.tell(
            f"With no fit method to take known demand, {', '.join(unfitted)} played the warm-up "
            "like any other period."
        )
    if scored.lengths.mean() < _FEW_WEEKS * scored.calendar.season:
        notes.tell(
            "So few records were scored that hindsight fits them almost exactly, which inflates "
            "the relative cost."
        )
