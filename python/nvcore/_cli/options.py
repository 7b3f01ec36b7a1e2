"""Flags that several commands have."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING, TypeAlias

from nvcore._planning.item_costs import COST_TERMS
from nvcore._planning.named_policies import KINDS

if TYPE_CHECKING:
    from nvcore._model.costs import Costs

Subparsers: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"

_WAYS = "--holding and --stockout, or --service-level, or --price and --cost"


def add_cost_options(parser: argparse.ArgumentParser, default: str = "") -> None:
    group = parser.add_argument_group("costs", f"Give {_WAYS}. {default}")
    for flag, metavar, about in (
        ("--holding", "COST", "cost of a unit left over, each night"),
        ("--stockout", "COST", "cost of a unit of demand that goes unmet"),
        ("--waste", "COST", "further cost of a unit that expires (default: 0)"),
        ("--price", "AMOUNT", "what a unit sells for"),
        ("--cost", "AMOUNT", "what a unit costs to buy or make"),
        ("--salvage", "AMOUNT", "what a unit left over brings back (default: 0)"),
    ):
        group.add_argument(flag, type=number, metavar=metavar, help=about)
    group.add_argument(
        "--service-level",
        type=share,
        metavar="SHARE",
        help="share of days on which to meet all demand: 0.9 or 90%%",
    )


def cost_figures(arguments: argparse.Namespace) -> dict[str, float]:
    return {name: value for name in COST_TERMS if (value := getattr(arguments, name)) is not None}


def read_costs(arguments: argparse.Namespace, default: Costs | None = None) -> Costs:
    from nvcore._model.costs import Costs

    given = cost_figures(arguments)
    if given.keys() - {"waste"} == {"holding", "stockout"}:
        return Costs(**given)
    if given.keys() == {"stockout", "waste"}:
        return Costs(holding=0, **given)
    if given.keys() == {"service_level"}:
        return Costs.from_service_level(**given)
    if given.keys() - {"salvage"} == {"price", "cost"}:
        return Costs.from_prices(**given)
    if given:
        flags = ", ".join("--" + name.replace("_", "-") for name in given)
        raise ValueError(f"give the costs as {_WAYS}; got {flags}")
    if default is None:
        raise ValueError(f"costs are needed: give {_WAYS}")
    return default


def read_common_costs(arguments: argparse.Namespace) -> Costs | None:
    """Return None where the flags are only part of the costs, to be put together for each item."""
    given = cost_figures(arguments).keys()
    in_full = {"holding", "stockout"} <= given or "service_level" in given
    if not in_full:
        adds_to_prices = {"price", "cost"} <= given and given & {"holding", "waste"}
        return None if arguments.catalogue or adds_to_prices else read_costs(arguments)
    # Beside other costs, prices serve only for a budget and for a report's figures in money.
    unpriced = {"price": None, "cost": None} if "cost" in given else {}
    return read_costs(argparse.Namespace(**vars(arguments) | unpriced))


def add_policy_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--policy",
        "--policies",
        action="extend",
        type=lambda text: text.split(","),
        metavar="NAME",
        help=f"run only these (repeat it, or use commas): {', '.join(KINDS)}. Add :sales, "
        ":stockout or :demand to set what one sees",
    )
    parser.add_argument(
        "--leftovers",
        choices=("perish", "carry", "backlog"),
        help="whether unsold stock is thrown away (the default) or kept; with backlog, unmet "
        "demand waits too",
    )
    parser.add_argument("--seed", type=count, default=0, metavar="N", help="(default: 0)")


def add_file_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        nargs="+",
        metavar="FILE",
        help="CSV, Excel or Parquet files, a folder or archive of them, or - for standard input",
    )
    parser.add_argument(
        "--item", action="append", metavar="NAME", help="only this item; repeatable"
    )


def add_sell_out_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--sell-outs",
        choices=("infer",),
        help="restore lost demand from the time of each sale, or from stated sell-out times or "
        "hours out of stock",
    )
    parser.add_argument(
        "--opening-hours",
        metavar="FROM-TO",
        help="such as 07:30-18:00, for stated sell-out times and hours (default: estimated)",
    )


# argparse names these functions in its messages: "invalid number value: 'x'".
def number(text: str) -> float:
    return float(text)


def share(text: str) -> float:
    return float(text[:-1]) / 100 if text.endswith("%") else float(text)


def count(text: str) -> int:
    """Read 10000, 10_000 or 1e4."""
    try:
        return int(text)
    except ValueError:
        if not float(text).is_integer():
            raise
        return int(float(text))
