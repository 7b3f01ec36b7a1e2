"""The steps from a sales table to a backtest's result."""

import datetime
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

import numpy as np

from nvcore._model.costs import Costs
from nvcore._model.inventory import Inventory, leftovers_of, opening_inventory, rates_for
from nvcore._planning import forecasts
from nvcore._planning.backtest.contenders import Contender, contenders_for
from nvcore._planning.backtest.hindsight import best_base_stock, best_by_weekday
from nvcore._planning.backtest.outcome import Outcome
from nvcore._planning.backtest.remarks import note_comparisons, note_sales_as_demand
from nvcore._planning.backtest.result import Backtest
from nvcore._planning.backtest.trials import Trial, play
from nvcore._planning.backtest.warm_up import is_scored, known_records, scorable
from nvcore._planning.calendar import Ints
from nvcore._planning.catalogue import Objects, for_each_distinct
from nvcore._planning.histories import Mask
from nvcore._planning.inputs import Inputs, prepare
from nvcore._planning.named_policies import NamedPolicy
from nvcore._planning.request import Request
from nvcore._planning.start import Start, start_date
from nvcore._planning.terms import from_period
from nvcore._planning.workers import for_each_item
from nvcore._reading.notes import Notes, quoted
from nvcore._reading.sales import Sales
from nvcore._support.arguments import Feedback, seed_number, whole_number
from nvcore._support.progress import Report, part_of, progress_reporter

Policies = Mapping[str, object] | Sequence[object] | object

# A replay takes over 100 bytes a row while it runs, and each batch replays the sample again.
_BATCH_ITEMS = 10_000


def backtest_sales(
    sales: Sales,
    request: Request,
    notes: Notes,
    policies: Policies | None = None,
    warmup: int = 14,
    start: Start = None,
    seed: int | None = 0,
) -> Backtest:
    warmup, seed = whole_number("warmup", warmup), seed_number(seed)
    everything = prepare(sales, request, notes)

    def table_of(items: Mask, notes: Notes) -> _Table:
        inputs = everything.with_items(items).without_empty_shelves(notes)
        known = known_records(inputs.histories, warmup, start)
        kept = scorable(inputs.histories, known, warmup, start, notes)
        inputs, known = inputs.with_items(kept), known[kept]
        note_sales_as_demand(inputs.histories, notes)
        early = inputs.histories.with_rows(~is_scored(inputs.histories, known))
        inputs = replace(inputs, terms=inputs.terms.with_lots_from(early))
        return _Table(inputs, known, request, seed, notes)

    # Items that are not wanted stay in the sample, so that leaving them out changes no order.
    wanted = everything.histories.named(request.only)
    learned = wanted | everything.is_sampled
    table = table_of(wanted, notes)
    pool = table if (learned == wanted).all() else table_of(learned, Notes())
    terms = table.inputs.terms
    inventories = [trial.inventory for trial in table.trials]
    contenders = contenders_for(policies, request.costs, inventories, int(table.known.min()))
    with progress_reporter(request.progress, "Backtesting") as report:
        reports = [part_of(report, i, len(contenders) + 1) for i in range(len(contenders) + 1)]
        outcomes = {
            c.label: table.play(c, pool, r) for c, r in zip(contenders, reports, strict=False)
        }
        hindsight = table.hindsight(reports[-1])
    note_comparisons(contenders, table.scored, terms, notes)
    rates = [trial.rates for trial in table.trials]
    return Backtest(
        table.scored,
        {c.label: "demand" if inventories[0].backlog else c.feedback for c in contenders},
        outcomes,
        hindsight,
        np.array([(each.holding, each.stockout, each.waste) for each in rates]),
        terms.shared_costs,
        warmup,
        leftovers_of(inventories[0]),
        notes.all,
        terms.shared_inventory,
        None if start is None else datetime.date.fromisoformat(str(start_date(start))),
    )


class _Table:
    """The items to be replayed."""

    def __init__(
        self, inputs: Inputs, known: Ints, request: Request, seed: int, notes: Notes
    ) -> None:
        histories, terms = inputs.histories, inputs.terms
        self.inputs, self.known, self._threads = inputs, known, request.threads
        self.scored = histories.with_rows(is_scored(histories, known))
        inventories = _inventories(inputs, known, request, notes)
        rates = _rates(terms.costs, inventories)
        self.trials = [
            Trial(
                name,
                histories.amount[histories.rows(item)],
                histories.period[histories.rows(item)],
                int(known[item]),
                histories.calendar.season,
                terms.costs[item],
                rates[item],
                inventories[item],
                seed,
            )
            for item, name in enumerate(histories.items)
        ]
        shared = terms.shared_inventory
        self._is_instant = terms.inventory is None or (shared is not None and shared._is_instant())

    def play(self, contender: Contender, pool: "_Table", report: Report) -> Outcome:
        """`pool` has these items, and the others that `Adaptive` learns from."""
        outcome, named = self._blank(), contender.source
        if isinstance(named, NamedPolicy) and named.kind == "Adaptive":
            contender.feedback = "sales" if named.feedback is None else named.feedback
            self._play_together(outcome, contender.feedback, pool, report)
            return outcome

        def play_item(rows: slice, trial: Trial) -> None:
            with _blamed(contender.label, trial.item):
                outcome.record(rows, play(contender, trial))

        self._for_each(play_item, self._threads if contender.is_thread_safe else 1, report)
        return outcome

    def _play_together(
        self, outcome: Outcome, feedback: Feedback, pool: "_Table", report: Report
    ) -> None:
        """Replay `Adaptive` a batch of items at a time, each with the shared sample."""
        position = np.flatnonzero(pool.scored.named(self.scored.items))  # in the pool
        firsts = range(0, len(position), _BATCH_ITEMS)
        for number, first in enumerate(firsts):
            own, stop = np.zeros(len(pool.trials), bool), min(first + _BATCH_ITEMS, len(position))
            own[position[first:stop]] = True
            batch = own | pool.inputs.is_sampled
            played = forecasts.replay(
                pool.inputs.with_items(batch),
                pool.known[batch],
                [pool.trials[item].inventory for item in np.flatnonzero(batch)],
                feedback,
                self._threads,
                part_of(report, number, len(firsts)),
            )
            rows = slice(self.scored.bounds[first], self.scored.bounds[stop])
            outcome.record(rows, played, own[batch].repeat(pool.scored.lengths[batch]))

    def hindsight(self, report: Report) -> Outcome:
        outcome = self._blank()

        def play_item(rows: slice, trial: Trial) -> None:
            if self._is_instant:
                outcome.stock[rows] = best_by_weekday(trial)
            else:
                outcome.record(rows, best_base_stock(trial))

        self._for_each(play_item, self._threads, report)
        return outcome

    def _blank(self) -> Outcome:
        has_backlog = self.trials[0].inventory.backlog
        return Outcome.blank(len(self.scored.period), self._is_instant, has_backlog)

    def _for_each(
        self, work: Callable[[slice, Trial], None], threads: int | None, report: Report
    ) -> None:
        rows, trials = self.scored.rows, self.trials
        for_each_item(lambda item: work(rows(item), trials[item]), len(trials), threads, report)


def _inventories(inputs: Inputs, known: Ints, request: Request, notes: Notes) -> list[Inventory]:
    """Return each item's inventory as it stands after its known records."""
    histories, terms = inputs.histories, inputs.terms
    if terms.inventory is None:
        return [opening_inventory(None, request.leftovers)] * len(known)
    if not np.isnan(terms.on_hand).all():
        notes.tell("The catalogue's stock on hand is today's, so the backtest does not use it.")
    starts = histories.bounds[:-1]
    opening = histories.period[starts + np.maximum(known - 1, 0)] + (known > 0)
    inventories = terms.inventory.copy()
    for period in np.unique(opening).tolist():
        turned = partial(from_period, period=period, calendar=histories.calendar)
        inventories[opening == period] = for_each_distinct(inventories[opening == period], turned)
    return list(inventories)


def _rates(costs: Objects, inventories: list[Inventory]) -> list[Costs]:
    """Items that share their costs and their inventory share the answer."""
    pairs = list(zip(costs, inventories, strict=True))
    distinct = {(id(own), id(inventory)): (own, inventory) for own, inventory in pairs}
    rates = {key: rates_for(*pair) for key, pair in distinct.items()}
    return [rates[id(own), id(inventory)] for own, inventory in pairs]


@contextmanager
def _blamed(policy: str, item: str) -> Iterator[None]:
    try:
        yield
    except (ValueError, TypeError) as error:
        where = f" on item {quoted(item)}" if item else ""
        kind = TypeError if isinstance(error, TypeError) else ValueError
        raise kind(f"policy {quoted(policy)}{where}: {error}") from error
