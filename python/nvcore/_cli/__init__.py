"""The `nvcore` command. Each subcommand imports what is slow only when it runs."""

import argparse
import errno
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from typing import Any, NoReturn

from nvcore._support.output import printable

_COMMANDS = ("recommend", "backtest", "estimate_demand", "simulate", "reproduce")

_BAD_INPUT = 2
# What a shell reports for a program that SIGINT or SIGPIPE ended.
_INTERRUPTED = 130
_CLOSED_PIPE = 141


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # An abbreviation would change its meaning whenever an option was added.
        options["allow_abbrev"] = False
        super().__init__(**options)

    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message} (see {self.prog} --help)")


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        status = _run(argv)
        sys.stdout.flush()
    except KeyboardInterrupt:
        return _INTERRUPTED
    except (ValueError, TypeError, OSError, MemoryError) as error:
        if _is_closed_pipe(error):
            # Python flushes once more on its way out.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return _CLOSED_PIPE
        print(f"nvcore: {printable(_explain(error))}", file=sys.stderr)
        return _BAD_INPUT
    return status


def _run(argv: Sequence[str] | None) -> int:
    parser = _parser()
    try:
        arguments = parser.parse_args(argv)
    except SystemExit:  # --help has been shown
        return 0
    if arguments.version:
        print(f"nvcore {_version()}")
    elif arguments.cmake_dir:
        print(_cmake_dir())
    elif arguments.run is None:
        parser.print_help()
    else:
        return arguments.run(arguments) or 0
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="nvcore",
        description="Decide how much to stock when you see only what you sold.",
        epilog="Each command has a --help of its own.",
    )
    parser.add_argument("--version", action="store_true", help="show the version")
    parser.add_argument(
        "--cmake-dir", action="store_true", help="show where CMake finds the C++ library"
    )
    parser.set_defaults(run=None)
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND")
    for command in _COMMANDS:
        import_module(f"{__name__}.{command}").add_parser(subparsers)
    return parser


def _is_closed_pipe(error: Exception) -> bool:
    if sys.platform == "win32" and isinstance(error, OSError) and error.errno == errno.EINVAL:
        return error.filename is None
    return isinstance(error, BrokenPipeError)


def _explain(error: Exception) -> str:
    if isinstance(error, MemoryError):
        return "there is not enough memory for this"
    if isinstance(error, OSError) and error.filename and error.strerror:
        return f"{error.filename}: {error.strerror}"
    return str(error)


def _version() -> str:
    from importlib import metadata

    try:
        return metadata.version("nvcore")
    except metadata.PackageNotFoundError:
        return "(not installed)"


def _cmake_dir() -> Path:
    from nvcore import _core

    return Path(_core.__file__).resolve().parent / "lib" / "cmake" / "nvcore"
