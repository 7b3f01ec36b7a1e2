"""The flags for what is known in advance."""

import argparse


def add_feature_options(parser: argparse.ArgumentParser, with_future: bool) -> None:
    group = parser.add_argument_group("known in advance")
    group.add_argument(
        "--features",
        type=lambda text: [name.strip() for name in text.split(",") if name.strip()],
        action="extend",
        default=[],
        metavar="NAMES",
        help="columns to learn from, such as price,promotion",
    )
    if with_future:
        group.add_argument(
            "--future",
            metavar="FILE",
            help="their coming values by date, and optionally by item; a column called closed or "
            "open marks days with no order",
        )
    group.add_argument(
        "--holidays",
        metavar="REGION",
        help="a country or region such as US or DE-BW, dates separated by commas, or a file of "
        "dates and names",
    )
