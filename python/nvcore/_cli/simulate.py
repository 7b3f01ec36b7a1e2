"""`nvcore simulate`."""

from __future__ import annotations

import argparse
import math
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from nvcore._cli import options, outputs
from nvcore._cli.inventory_options import add_inventory_options, read_inventory
from nvcore._planning.named_policies import NamedPolicy, Settings, default_names

if TYPE_CHECKING:
    from nvcore._model.costs import Costs
    from nvcore._model.inventory import Inventory
    from nvcore._planning.base_stock import BaseStockSearch
    from nvcore._policies.policy import Policy
    from nvcore._simulation.results import Comparison

_DEFAULT_DEMAND = "binom 30 0.5"
_ALMOST_ALL = 0.9999
_SEARCH_PERIODS = 10_000


def add_parser(subparsers: options.Subparsers) -> None:
    parser = subparsers.add_parser(
        "simulate",
        help="compare policies on a named distribution",
        usage="%(prog)s [DISTRIBUTION [PARAMETER ...]] [options]",
        description="Run the policies on the same random demand, and compare their regret: "
        "expected cost above that of the best order for the distribution.",
    )
    parser.add_argument(
        "demand",
        nargs="*",
        metavar="DISTRIBUTION",
        help="a name from scipy.stats and its parameters, such as: poisson 12, or gamma 2 scale=5 "
        f"(default: {_DEFAULT_DEMAND})",
    )
    for flag, default, about in (
        ("--horizon", 10_000, "periods in each replication"),
        ("--replications", 100, "independent runs"),
    ):
        parser.add_argument(
            flag,
            type=options.count,
            default=default,
            metavar="N",
            help=f"{about} (default: {default})",
        )
    parser.add_argument(
        "--max-order",
        type=options.number,
        metavar="UNITS",
        help="for policies that need a highest order (default: about the highest demand)",
    )
    parser.add_argument(
        "--initial",
        type=options.number,
        metavar="UNITS",
        help="the first order (default: two thirds of --max-order)",
    )
    options.add_policy_options(parser)
    add_inventory_options(parser)
    parser.add_argument("--threads", type=options.count, metavar="N", help="(default: all cores)")
    outputs.add_output_options(parser, "simulate", "each policy's regret over time")
    options.add_cost_options(parser, "The default is --holding 1 --stockout 2.")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    from nvcore._cli.distributions import parse_distribution
    from nvcore._model.costs import Costs
    from nvcore._model.inventory import opening_inventory
    from nvcore._planning.text import (
        about_costs,
        about_inventory,
        exact,
        noted,
        paragraph,
        sections,
    )
    from nvcore._reading.notes import counted
    from nvcore._simulation.simulate import compare

    costs = options.read_costs(arguments, default=Costs(1, 2))
    outputs.check_outputs(arguments)
    demand, spelled = parse_distribution(" ".join(arguments.demand) or _DEFAULT_DEMAND)
    inventory = opening_inventory(*read_inventory(arguments))
    is_instant = inventory._is_instant()
    settings = _settings(demand, costs, arguments)
    if not is_instant and arguments.initial is None:
        settings = replace(settings, search=_search(demand, inventory, costs, arguments.seed))
    policies = _policies(arguments.policy, costs, settings, inventory)
    results = compare(
        policies,
        demand,
        arguments.horizon,
        arguments.replications,
        arguments.seed,
        inventory=inventory,
        threads=arguments.threads,
    )
    heading = [
        f"Demand {spelled}: {counted(arguments.replications, 'replication')} of "
        f"{counted(arguments.horizon, 'period')}.",
        *([] if is_instant else [about_inventory(inventory, "period")]),
        about_costs(costs, None if is_instant else inventory),
        f"First order {exact(settings.initial)}; highest order, for policies that need one, "
        f"{exact(settings.max_order)}.",
    ]
    notes = []
    if not is_instant:
        notes.append(
            "That best order is for stock that can be had at once and is never old. No policy can "
            "match it on these terms, so compare the policies with each other."
        )
    if (
        settings.divisible
        and not arguments.policy
        and len(policies) < len(default_names([inventory]))
    ):
        notes.append("Demand is continuous, so the policies for whole units were left out.")
    if demand.support()[0] < 0 and (negative := demand.cdf(-1e-300)) > 1 - _ALMOST_ALL:
        notes.append(f"Negative demand, {negative:.2%} of the draws, counts as zero.")
    text = sections(
        "\n".join(map(paragraph, heading)),
        _table(results, policies, inventory),
        "Regret: expected cost above that of the best order, summed over the periods.",
        noted(notes),
    )
    outputs.finish(arguments, text, results.to_frame, lambda fig: results.plot(fig.subplots()))


def _settings(demand: Any, costs: Costs, arguments: argparse.Namespace) -> Settings:
    divisible = not hasattr(demand, "pmf")
    top, initial = arguments.max_order, arguments.initial
    if top is None:
        high = float(demand.ppf(max(_ALMOST_ALL, costs.critical_ratio)))
        bound = float(demand.support()[1])
        top = max(bound if bound <= 2 * high else high, initial or 0)
        top = _rounded(top if top > 0 else 1, divisible)
    if not 0 < top < math.inf:
        raise ValueError(f"--max-order must be positive and finite, got {top:g}")
    if initial is None:
        initial = _rounded(2 * top / 3, divisible)
    return Settings(initial, top, divisible, horizon=arguments.horizon)


def _search(demand: Any, inventory: Inventory, costs: Costs, seed: int) -> BaseStockSearch:
    """Base stocks are chosen on a sample that the simulation does not use."""
    import numpy as np

    from nvcore._planning.base_stock import BaseStockSearch

    sample = demand.rvs(_SEARCH_PERIODS, random_state=np.random.default_rng(seed))
    return BaseStockSearch(np.maximum(sample, 0.0), np.empty(0), inventory, costs)


def _rounded(quantity: float, divisible: bool) -> float:
    if not math.isfinite(quantity):
        return quantity
    return float(f"{quantity:.6g}") if divisible else round(quantity)


def _policies(
    names: list[str] | None, costs: Costs, settings: Settings, inventory: Inventory
) -> dict[str, Policy]:
    policies = {}
    for named in map(NamedPolicy.parse, names or default_names([inventory])):
        if named.takes_fractions or not settings.divisible:
            policies[str(named)] = named.build(costs, settings)
        elif names:
            raise ValueError(f"{named} orders whole units, so it needs a discrete distribution")
    return policies


def _table(results: Comparison, policies: dict[str, Policy], inventory: Inventory) -> str:
    from nvcore._planning.text import Column, number, table

    names = sorted(results, key=lambda name: results[name].regret[-1])
    ranked = [results[name] for name in names]
    sees = ["demand" if inventory.backlog else str(policies[name].feedback) for name in names]
    columns = [
        Column("Policy", names, is_text=True),
        Column("Sees", sees, is_text=True),
        Column("Regret", [number(result.regret[-1]) for result in ranked]),
        Column("Standard\nerror", [number(result.regret_se[-1]) for result in ranked]),
        Column("Cost per\nperiod", [number(r.cost[-1] / r.periods[-1]) for r in ranked]),
    ]
    if not inventory._is_instant():
        if inventory.shelf_life:
            expired = [number(result.expired[-1] / result.periods[-1]) for result in ranked]
            columns.append(Column("Expired\nper period", expired))
    elif inventory.shelf_life is None:
        carried = [number(result.carryover_regret[-1]) for result in ranked]
        columns.insert(4, Column("Due to\ncarry-over", carried))
    return table(columns)
