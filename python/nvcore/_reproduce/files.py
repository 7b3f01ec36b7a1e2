"""A figure's picture and its numbers, written together."""

from pathlib import Path

import pandas as pd
from matplotlib import style
from matplotlib.figure import Figure

from nvcore._reproduce.exhibit import Exhibit
from nvcore._support.output import atomic_path, write_table

_WIDTH = 9.0
_HEADING = 0.85
_STYLE = {
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.grid": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "grid.color": "0.92",
    "axes.axisbelow": True,
    "legend.frameon": False,
    "figure.constrained_layout.hspace": 0.05,
    "lines.markersize": 3.5,
}


def write_exhibit(exhibit: Exhibit, table: pd.DataFrame, folder: Path, name: str) -> None:
    # Starting from the defaults keeps a user's matplotlibrc out of the layout.
    with style.context(["default", _STYLE]), atomic_path(folder / f"{name}.png") as scratch:
        # Without pyplot, no backend ever looks for a screen.
        figure = Figure(figsize=(_WIDTH, exhibit.height), layout="constrained")
        grid = figure.add_gridspec(2, height_ratios=(_HEADING, exhibit.height - _HEADING))
        heading, body = figure.add_subfigure(grid[0]), figure.add_subfigure(grid[1])
        title = f"{_authors(name)}, Figure {exhibit.number}: {exhibit.title}"
        heading.text(0.01, 0.88, title, size=11, weight="bold", va="top")
        about = f"{exhibit.setting}\n{exhibit.size}"
        heading.text(0.01, 0.58, about, color="0.3", va="top", linespacing=1.4)
        exhibit.draw(body, table)
        figure.savefig(scratch, dpi=110)
        # Inside the block, so that a picture appears only once its numbers have.
        write_table(table, folder / f"{name}.csv")


def _authors(name: str) -> str:
    *others, last = name.title().split("-")[:-1]
    return f"{', '.join(others)} and {last}"
