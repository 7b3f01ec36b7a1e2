"""`nvcore backtest`."""

import argparse

from nvcore._cli import options, outputs
from nvcore._cli.feature_options import add_feature_options
from nvcore._cli.inventory_options import add_item_options, read_request
from nvcore._cli.reading_options import add_reading_options, read_sales_file


def add_parser(subparsers: options.Subparsers) -> None:
    parser = subparsers.add_parser(
        "backtest",
        help="compare policies on the demand in a file",
        usage="%(prog)s FILE --holding COST --stockout COST [options]",
        description="Replay each item's demand through the policies, each seeing only what it "
        "would have seen, and compare what they cost.",
    )
    options.add_file_options(parser)
    parser.add_argument(
        "--warmup",
        type=options.count,
        default=14,
        metavar="DAYS",
        help="each item's first days, given as known demand and not scored (default: 14)",
    )
    parser.add_argument(
        "--start",
        metavar="YYYY-MM-DD",
        help="first date to score; all demand before it is known",
    )
    options.add_policy_options(parser)
    add_item_options(parser)
    parser.add_argument(
        "--by",
        choices=("policy", "item", "day"),
        default="policy",
        help="a row per policy (the default), per item, or, in --output only, per day",
    )
    options.add_sell_out_options(parser)
    outputs.add_output_options(parser, "backtest", "each policy's cost over time")
    outputs.add_report_option(parser)
    outputs.add_all_rows_option(parser)
    add_feature_options(parser, with_future=False)
    options.add_cost_options(parser)
    add_reading_options(parser)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    request = read_request(arguments)
    outputs.check_outputs(arguments)
    if arguments.by == "day" and not arguments.output:
        raise ValueError("--by day makes a long table, so it needs --output")

    from nvcore._planning.backtest import report
    from nvcore._planning.backtest.steps import backtest_sales
    from nvcore._reading.notes import Notes

    sales = read_sales_file(
        arguments, keep=arguments.features, details=arguments.sell_outs is not None
    )
    result = backtest_sales(
        sales,
        request,
        Notes(),
        arguments.policy,
        arguments.warmup,
        arguments.start,
        arguments.seed,
    )

    def page() -> str:
        from nvcore._planning.report.backtests import backtest_page

        return backtest_page(result, sales.notes.all)

    scores = result.to_frame("policy" if arguments.output else arguments.by)
    outputs.finish(
        arguments,
        report.text(result, scores, outputs.rows_to_print(arguments)),
        table=lambda: result.to_frame(arguments.by),
        draw=lambda figure: result.plot(figure.subplots()),
        page=page,
    )
