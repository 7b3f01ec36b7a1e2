"""What the pictures have in common."""

from collections.abc import Iterator
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import SubFigure
from matplotlib.ticker import NullLocator, StrMethodFormatter

# Okabe and Ito's colours, which colour-blind readers can tell apart.
BLUE, RED, GREEN, ORANGE, PINK, SKY, BLACK = (
    "#0072B2",
    "#D55E00",
    "#009E73",
    "#E69F00",
    "#CC79A7",
    "#56B4E9",
    "#000000",
)
# For lines that have an order, from least to most.
RISING = (SKY, BLUE, ORANGE, RED)


def groups(table: pd.DataFrame, column: str) -> Iterator[tuple[Any, pd.DataFrame]]:
    """Yield each value of `column` with its rows, in the table's order."""
    yield from table.groupby(column, sort=False)


def curve(
    ax: Axes, x: "pd.Series[Any]", y: "pd.Series[Any]", spread: "pd.Series[Any]", **line: Any
) -> None:
    """Draw a line with a band of `spread` either side."""
    (drawn,) = ax.plot(x, y, **line)
    ax.fill_between(x, y - spread, y + spread, color=drawn.get_color(), alpha=0.18, linewidth=0)


def plain_numbers(*axes: Axis) -> None:
    for axis in axes:
        axis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))
        # The minor ticks of a log scale would take most of the time spent drawing.
        axis.set_minor_locator(NullLocator())


def percentages(ax: Axes) -> None:
    ax.yaxis.set_major_formatter(StrMethodFormatter("{x:.10g}%"))


def legend_below(figure: SubFigure, columns: int) -> None:
    """Add one legend for all the panels, with each label once."""
    entries = {
        label: handle
        for ax in figure.axes
        for handle, label in zip(*ax.get_legend_handles_labels(), strict=True)
    }
    figure.legend(entries.values(), entries.keys(), loc="outside lower center", ncols=columns)
