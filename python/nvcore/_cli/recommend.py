"""`nvcore recommend`."""

import argparse
from typing import TYPE_CHECKING

from nvcore._cli import options, outputs
from nvcore._cli.feature_options import add_feature_options
from nvcore._cli.inventory_options import add_item_options, limit, read_request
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
        "stock on the next open day or, given terms of supply, how much to order now. The file has "
        "a date and sales, and may have an item and one of stock, leftover and sold_out.",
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
    supply = add_item_options(parser)
    supply.add_argument(
        "--on-order", metavar="FILE", help="open orders: item, date of first sale, and quantity"
    )
    for flag, about in ("--capacity", "units"), ("--budget", "money"):
        supply.add_argument(
            flag,
            action="append",
            type=limit,
            metavar="LIMIT",
            help=f"the most {about} for one date's orders: 500 in all, COLUMN=100 for each group "
            "of a column, GROUP=100 for one, or a file of groups and limits; repeatable",
        )
    options.add_sell_out_options(parser)
    outputs.add_output_options(parser, "recommend", "sales, sell-outs and estimated demand")
    outputs.add_report_option(parser)
    outputs.add_all_rows_option(parser)
    add_feature_options(parser, with_future=True)
    options.add_cost_options(parser)
    add_reading_options(parser)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    own = {name: getattr(arguments, name) for name in ("on_order", "future", "capacity", "budget")}
    request = read_request(arguments, **own)
    outputs.check_outputs(arguments)

    from nvcore._planning.recommend import report
    from nvcore._planning.recommend.steps import recommendation
    from nvcore._reading.notes import Notes

    sales = read_sales_file(
        arguments, keep=arguments.features, details=arguments.sell_outs is not None
    )
    result = recommendation(sales, request, Notes(), arguments.days, arguments.start)
    if arguments.plot and len(result.histories.items) > _MOST_PANELS:
        result.notes.append(
            f"The picture shows the first {_MOST_PANELS} items; choose others with --item."
        )

    def draw(figure: "Figure") -> None:
        from nvcore._planning.recommend.plot import draw_items

        draw_items(figure, result, min(len(result.histories.items), _MOST_PANELS))

    def page() -> str:
        from nvcore._planning.report.orders import orders_page

        return orders_page(result, sales.notes.all)

    text = report.text(result, outputs.rows_to_print(arguments))
    outputs.finish(arguments, text, lambda: result.orders, draw, page)
