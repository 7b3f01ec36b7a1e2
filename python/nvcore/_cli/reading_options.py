"""The flags of every command that reads a sales file."""

from __future__ import annotations

import argparse
import sys
from dataclasses import fields
from typing import TYPE_CHECKING

from nvcore._reading import load_table
from nvcore._reading.options import Options, flag_of
from nvcore._support.output import printable

if TYPE_CHECKING:
    import pandas as pd

# Keeps these flags' values apart from a command's own.
_PREFIX = "read_"


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    """Add a flag for each option of `read_sales`."""
    group = parser.add_argument_group(
        "reading the file", "Most files need none of these; a message names the one that is needed."
    )
    for option in fields(Options):
        about = option.metadata
        group.add_argument(
            flag_of(option.name),
            dest=_PREFIX + option.name,
            action="append" if about["repeats"] else "store",
            type=int if option.name == "header_line" else str,
            choices=about["choices"],
            metavar=about["metavar"],
            help=about["help"],
        )


def read_table(arguments: argparse.Namespace) -> pd.DataFrame:
    """Read `arguments.file`, and tell standard error what was assumed or left out."""
    options = Options(**{f.name: getattr(arguments, _PREFIX + f.name) for f in fields(Options)})
    try:
        table, notes = load_table(arguments.file, options)
    except OSError as error:
        raise ValueError(f"cannot read {printable(arguments.file)}: {error.strerror}") from error
    for note in notes.all:
        print(f"Note: {note}", file=sys.stderr)
    return table
