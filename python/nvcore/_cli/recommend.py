"""`nvcore recommend`."""

import argparse
from typing import TYPE_CHECKING

from nvcore._cli import options, outputs
from nvcore._cli.reading_options import add_reading_options, read_sales_file

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_PANELS = 6


def add_parser(subparsers: options.Subparsers) -> None:
    parser = subparsers.add_parser(
        "recommend",
        help="say how much to stock next, from a sales file",
        usage="%(prog)s FILE --service-level SHARE [options]",
        description="Learn each item's demand from its sales and sell-outs, and say how much to "
        "stock on the next open day. The file has a date and sales, and may have an item and one "
        "of stock, leftover and sold_out.",
    )
    options.add_file_options(parser)
    parser.add_argument(
        "--days", type=options.count, default=1, metavar="N", help="open days to plan (default: 1)"
    )
    parser.add_argument(
        "--start",
        metavar="YYYY-MM-DD",
        help="first date to plan (default: the day after the file's last)",
    )
    packs = parser.add_mutually_exclusive_group()
    packs.add_argument(
        "--lot",
        "--pack-size",
        type=options.number,
        metavar="UNITS",
        help="order in multiples of this (default: whole units, unless sales have fractions)",
    )
    packs.add_argument("--divisible", action="store_true", help="allow any quantity")
    options.add_sell_out_options(parser)
    outputs.add_output_options(parser, "recommend", "sales, sell-outs and estimated demand")
    outputs.add_report_option(parser)
    outputs.add_all_rows_option(parser)
    options.add_cost_options(parser)
    add_reading_options(parser)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    costs = options.read_costs(arguments)
    outputs.check_outputs(arguments)

    from nvcore._planning.recommend import report
    from nvcore._planning.recommend.steps import recommendation
    from nvcore._planning.request import Request
    from nvcore._reading.notes import Notes

    request = Request(
        costs,
        lot="auto" if arguments.lot is None and not arguments.divisible else arguments.lot,
        only=arguments.item,
        sell_outs=arguments.sell_outs,
        opening_hours=arguments.opening_hours,
    )
    sales = read_sales_file(arguments, details=arguments.sell_outs is not None)
    result = recommendation(sales, request, Notes(), arguments.days, arguments.start)
    if arguments.plot and len(result.histories.items) > _MOST_PANELS:
        result.notes.append(
            f"The picture shows the first {_MOST_PANELS} items; choose others with --item."
        )

    def draw(figure: "Figure") -> None:
        from nvcore._planning.recommend.plot import draw_items

        draw_items(figure, result, min(len(result.histories.items), _MOST_PANELS))

    def write_report(path: str) -> None:
        from nvcore._planning.report.orders import write_orders

        write_orders(result, path)

    text = report.text(result, outputs.rows_to_print(arguments))
    outputs.finish(arguments, text, lambda: result.orders, draw, write_report)
