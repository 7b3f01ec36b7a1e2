"""What a command puts out: its table in the terminal, `--output`, `--plot` and `--report`."""

from __future__ import annotations

import argparse
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from nvcore._planning.report import check_report, write_report
from nvcore._support.output import (
    atomic_path,
    check_destination,
    printable,
    table_format,
    write_table,
)

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

    from nvcore._planning.text import Rows

_PICTURE_FORMATS = (".png", ".svg", ".pdf")
# The flags that may name a file to read.
_SOURCES = ("file", "catalogue", "on_order", "future", "holidays", "capacity", "budget")


def add_output_options(parser: argparse.ArgumentParser, command: str, picture: str = "") -> None:
    parser.add_argument(
        "-o", "--output", metavar="FILE", help="write the table as .csv, .xlsx or .json"
    )
    parser.set_defaults(plot=None, report=None)
    if picture:
        parser.add_argument(
            "--plot",
            nargs="?",
            const=f"{command}.png",
            metavar="FILE",
            help=f"draw {picture} as .png, .svg or .pdf (default: {command}.png)",
        )


def add_report_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--report", metavar="FILE", help="write one .html page to sort, search and print"
    )


def add_all_rows_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--all", action="store_true", help="print every row of a long table")


def rows_to_print(arguments: argparse.Namespace) -> Rows:
    from nvcore._planning.text import Rows

    return Rows(arguments.all, in_a_file=bool(arguments.output or arguments.report))


def check_outputs(arguments: argparse.Namespace) -> None:
    """Refuse a file that cannot be written, before any long work."""
    output, plot = arguments.output, arguments.plot
    if output is not None:
        table_format(output)
    if plot is not None and Path(plot).suffix.lower() not in _PICTURE_FORMATS:
        raise ValueError(f"cannot write {plot}: a picture's name must end in .png, .svg or .pdf")
    sources = [getattr(arguments, name, None) for name in _SOURCES]
    check_report(arguments.report, *sources)
    for path in filter(None, (output, plot)):
        check_destination(path, sources)


def finish(
    arguments: argparse.Namespace,
    text: str,
    table: Callable[[], pd.DataFrame],
    draw: Callable[[Figure], object] | None = None,
    page: Callable[[], str] | None = None,
) -> None:
    """Write the files and then print, so that a reader who stops early loses no file."""
    if arguments.output:
        write_table(table(), arguments.output)
    if draw and arguments.plot:
        _write_picture(draw, arguments.plot)
    if page and arguments.report:
        write_report(page(), arguments.report)
    print(text)
    if written := list(filter(None, (arguments.output, arguments.plot, arguments.report))):
        print(f"\nWrote {printable(' and '.join(written))}.")


def _write_picture(draw: Callable[[Figure], object], path: str) -> None:
    # Without pyplot, no backend ever looks for a screen.
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9, 5), layout="constrained")
    draw(figure)
    with atomic_path(path) as scratch, warnings.catch_warnings():
        # The picture shows a box for each such letter, which says enough.
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        figure.savefig(scratch, dpi=110)
