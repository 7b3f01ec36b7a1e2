"""The files that a command writes: `--output` and `--plot`."""

from __future__ import annotations

import argparse
import os
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from nvcore._support.output import atomic_path, printable, table_format, write_table

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

_PICTURE_FORMATS = (".png", ".svg", ".pdf")


def add_output_options(parser: argparse.ArgumentParser, command: str, picture: str) -> None:
    parser.add_argument(
        "-o", "--output", metavar="FILE", help="write the table as .csv, .xlsx or .json"
    )
    parser.add_argument(
        "--plot",
        nargs="?",
        const=f"{command}.png",
        metavar="FILE",
        help=f"draw {picture} as .png, .svg or .pdf (default: {command}.png)",
    )


def check_outputs(arguments: argparse.Namespace) -> None:
    """Refuse a file that cannot be written, before any long work."""
    output, plot = arguments.output, arguments.plot
    if output is not None:
        table_format(output)
    if plot is not None and Path(plot).suffix.lower() not in _PICTURE_FORMATS:
        raise ValueError(f"cannot write {plot}: a picture's name must end in .png, .svg or .pdf")
    source = getattr(arguments, "file", "")
    for path in filter(None, (output, plot)):
        if os.path.exists(path) and os.path.exists(source) and os.path.samefile(path, source):
            raise ValueError(f"cannot write {path}: it is the file being read")
        if not Path(os.path.realpath(path)).parent.is_dir():
            raise ValueError(f"cannot write {path}: its folder does not exist")


def finish(
    arguments: argparse.Namespace,
    text: str,
    table: Callable[[], pd.DataFrame],
    draw: Callable[[Figure], object],
) -> None:
    """Write the files and then print, so that a reader who stops early loses no file."""
    written = []
    if arguments.output:
        write_table(table(), arguments.output)
        written.append(arguments.output)
    if arguments.plot:
        _write_picture(draw, arguments.plot)
        written.append(arguments.plot)
    print(text)
    if written:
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
