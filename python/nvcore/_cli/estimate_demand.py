"""`nvcore estimate-demand`."""

import argparse

from nvcore._cli import options, outputs
from nvcore._cli.reading_options import add_reading_options, read_sales_file


def add_parser(subparsers: options.Subparsers) -> None:
    parser = subparsers.add_parser(
        "estimate-demand",
        aliases=["estimate_demand"],
        help="say what selling out cost, and restore the lost demand",
        usage="%(prog)s FILE [--sell-outs infer] [options]",
        description="Estimate the demand that sell-outs hid, by item and weekday. The file shows "
        "them by a column of stock, leftover, sold_out, sold_out_at or hours_out, or by the time "
        "of each sale.",
    )
    options.add_file_options(parser)
    options.add_sell_out_options(parser)
    parser.add_argument(
        "--by",
        choices=("day", "item", "weekday"),
        default="day",
        help="in --output, a row per item and day (the default), per item, or per item and weekday",
    )
    outputs.add_output_options(parser, "estimate-demand")
    outputs.add_all_rows_option(parser)
    money = parser.add_argument_group("money", "The default is the file's own prices, if any.")
    money.add_argument("--catalogue", metavar="FILE", help="a row per item, with price and cost")
    for flag, about in (("--price", "sells for"), ("--cost", "costs to buy or make")):
        money.add_argument(flag, type=options.number, metavar="AMOUNT", help=f"what a unit {about}")
    add_reading_options(parser)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    outputs.check_outputs(arguments)

    from nvcore._planning.histories import Histories
    from nvcore._planning.lost_demand import report
    from nvcore._planning.lost_demand.estimate import restored_history, totals
    from nvcore._reading.notes import Notes

    sales = read_sales_file(arguments, details=True)
    # The items that are not wanted still show when the shop was busy.
    histories = Histories.of(sales)
    wanted = histories.named(arguments.item).repeat(histories.lengths)
    history = restored_history(
        histories,
        sales,
        arguments.sell_outs,
        arguments.price,
        arguments.cost,
        arguments.catalogue,
        arguments.opening_hours,
        Notes(),
    )[wanted]
    text = report.text(history, outputs.rows_to_print(arguments))
    outputs.finish(arguments, text, lambda: totals(history, arguments.by))
