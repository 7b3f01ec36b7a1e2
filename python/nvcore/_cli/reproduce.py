"""`nvcore reproduce`."""

import argparse
import os
from pathlib import Path

from nvcore._cli import options
from nvcore._support.arguments import seed_number
from nvcore._support.output import printable
from nvcore._support.progress import progress_reporter

_DESCRIPTION = """\
Run the papers' experiments, and write each figure as PNG with its numbers as
CSV. Together they take a few minutes.

papers:
  besbes-chaneton-moallemi  Figures 1 to 7: myopic and optimal Bayesian orders
  besbes-muharremoglu       Figures 1 to 3: the value of seeing lost sales
  lugosi-markakis-neu       Figures 1 to 3: stationary and shifting demand
  katehakis-yang-zhou       Figures 1 to 6: stock that carries over"""


def add_parser(subparsers: options.Subparsers) -> None:
    parser = subparsers.add_parser(
        "reproduce",
        help="redraw the figures of the four papers",
        description=_DESCRIPTION,
        # Wrapping would split the names at their hyphens.
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument(
        "names",
        nargs="*",
        metavar="NAME",
        help="a paper, or one figure such as lugosi-markakis-neu-2 (default: all)",
    )
    parser.add_argument(
        "-o",
        "--output",
        required=True,
        metavar="DIR",
        help="the folder to write to, made if need be",
    )
    sizes = parser.add_mutually_exclusive_group()
    for size, about in (
        ("quick", "a small, noisy version that takes seconds"),
        ("full", "Figures 4 and 5 of katehakis-yang-zhou at full size too, 40 times the work"),
    ):
        sizes.add_argument(f"--{size}", dest="size", action="store_const", const=size, help=about)
    parser.add_argument("--seed", type=options.count, default=0, metavar="N", help="(default: 0)")
    parser.add_argument("--threads", type=options.count, metavar="N", help="(default: all cores)")
    parser.set_defaults(run=run, size="default")


def run(arguments: argparse.Namespace) -> None:
    from nvcore._reading.notes import counted
    from nvcore._reproduce import choose, reproduce
    from nvcore._reproduce.exhibit import Settings
    from nvcore._simulation.runs import thread_count

    thread_count(arguments.threads)
    settings = Settings(arguments.size, seed_number(arguments.seed), arguments.threads)
    exhibits = choose(arguments.names, settings)
    folder = _writable_folder(arguments.output)
    with progress_reporter(None, "Reproducing") as report:
        reproduce(exhibits, folder, settings, report)
    width = max(map(len, exhibits))
    for name, exhibit in exhibits.items():
        print(f"{name:{width}}  {exhibit.title}")
    print(f"\nWrote {counted(len(exhibits), 'figure')} to {printable(folder)}, as .png and .csv.")


def _writable_folder(path: str) -> Path:
    """Refuse a folder that cannot be written, before any long work."""
    if not path:
        raise ValueError("--output must name a folder, got ''")
    folder = Path(path)
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"cannot write to {path}: it is not a folder")
    folder.mkdir(parents=True, exist_ok=True)
    if not os.access(folder, os.W_OK | os.X_OK):
        raise ValueError(f"cannot write to {path}: it is read-only")
    return folder
