"""The flags of every command that reads a sales file."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Sequence
from dataclasses import fields
from typing import TYPE_CHECKING

from nvcore._reading import load_sales
from nvcore._reading.options import Options, flag_of
from nvcore._support.output import printable

if TYPE_CHECKING:
    from nvcore._reading.sales import Sales

# Keeps these flags' values apart from a command's own.
_PREFIX = "read_"
# A command knows which further columns it needs.
_FLAGS = [option for option in fields(Options) if option.name != "keep"]


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    """Add a flag for each option of `read_sales`."""
    group = parser.add_argument_group(
        "reading the file", "Most files need none of these; a message names the one that is needed."
    )
    for option in _FLAGS:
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


def read_sales_file(
    arguments: argparse.Namespace, keep: Sequence[str] = (), details: bool = False
) -> Sales:
    """Read `arguments.file`, and tell standard error what was assumed or left out."""
    options = Options(keep=keep, **{f.name: getattr(arguments, _PREFIX + f.name) for f in _FLAGS})
    try:
        sales = load_sales(arguments.file, options, details)
    except OSError as error:
        name = printable(error.filename or "the input")
        raise ValueError(f"cannot read {name}: {error.strerror}") from error
    for note in sales.notes.all:
        print(f"{'WARNING' if note in sales.notes.alarms else 'Note'}: {note}", file=sys.stderr)
    return sales
