"""Flags for how stock is supplied and kept, and for the tables beside the sales."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING, Any

from nvcore._cli import options

if TYPE_CHECKING:
    from nvcore._model.inventory import Inventory
    from nvcore._planning.request import Request
    from nvcore._support.arguments import Leftovers

_TERMS = ("lead_time", "shelf_life", "issue", "backlog", "order_days", "min_order", "on_hand")


def add_inventory_options(parser: argparse.ArgumentParser) -> argparse._ArgumentGroup:
    group = parser.add_argument_group(
        "supply and stock",
        "With any of these, unsold stock is kept until its shelf life ends. Times are in periods: "
        "days, or weeks for weekly sales.",
    )
    for flag, kind, metavar, about in (
        ("--lead-time", options.count, "N", "periods from an order to its first sale"),
        ("--shelf-life", options.count, "N", "periods in which a unit can be sold"),
        ("--order-days", str, "DAYS", "when orders can be placed: Mon,Thu or Mon-Fri"),
        ("--min-order", options.number, "UNITS", "the least order above 0"),
        ("--on-hand", options.number, "UNITS", "the stock to begin with"),
    ):
        group.add_argument(flag, type=kind, metavar=metavar, help=about)
    group.add_argument(
        "--issue",
        choices=("oldest", "newest"),
        help="which units customers take first (default: oldest)",
    )
    group.add_argument(
        "--backlog", action="store_true", default=None, help="let unmet demand wait for stock"
    )
    return group


def add_item_options(parser: argparse.ArgumentParser) -> argparse._ArgumentGroup:
    """Add the flags of a command that has a table of items."""
    group = add_inventory_options(parser)
    group.add_argument(
        "--catalogue",
        "--catalog",
        metavar="FILE",
        help="a row per item with its own costs, terms, pack, stock and groups; blanks fall back "
        "to the flags",
    )
    packs = group.add_mutually_exclusive_group()
    packs.add_argument(
        "--lot",
        "--pack-size",
        type=options.number,
        metavar="UNITS",
        help="order in multiples of this (default: whole units, unless sales have fractions)",
    )
    packs.add_argument("--divisible", action="store_true", help="allow any quantity")
    return group


def read_inventory(arguments: argparse.Namespace) -> tuple[Inventory | None, Leftovers]:
    """Return the arguments `inventory` and `leftovers`, of which at most one is set."""
    from nvcore._model.inventory import Inventory, opening_inventory

    given = {name: value for name in _TERMS if (value := getattr(arguments, name)) is not None}
    leftovers = getattr(arguments, "leftovers", None)
    if not given:
        return None, leftovers or "perish"
    if leftovers == "perish" and given.get("shelf_life", 1) != 1:
        raise ValueError("--leftovers perish is a shelf life of 1, so leave out one of the two")
    base = Inventory() if leftovers is None else opening_inventory(None, leftovers)
    return base.replace(**given), "perish"


def read_request(arguments: argparse.Namespace, **more: Any) -> Request:
    """Return what `recommend` and `backtest` both ask, with a command's further fields."""
    from nvcore._planning.request import Request

    inventory, leftovers = read_inventory(arguments)
    return Request(
        options.read_common_costs(arguments),
        figures=options.cost_figures(arguments),
        inventory=inventory,
        leftovers=leftovers,
        on_hand=arguments.on_hand,
        catalogue=arguments.catalogue,
        lot="auto" if arguments.lot is None and not arguments.divisible else arguments.lot,
        only=arguments.item,
        holidays=arguments.holidays,
        sell_outs=arguments.sell_outs,
        opening_hours=arguments.opening_hours,
        **more,
    )


def limit(text: str) -> object:
    """Read 500, GROUP=100, COLUMN:GROUP=100, or the name of a file."""
    name, equals, amount = text.rpartition("=")
    try:
        number = float(amount)
    except ValueError:
        return text
    column, colon, label = name.partition(":")
    return number if not equals else {column: {label: number}} if colon else {name: number}
