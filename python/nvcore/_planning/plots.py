"""What the pictures of sales tables have in common."""

from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter

from nvcore._support.output import printable


def plot_label(text: object) -> str:
    """A pair of dollar signs would be read as mathematics."""
    return printable(text).replace("$", r"\$")


def label_dates(ax: Axes) -> None:
    locator = AutoDateLocator(minticks=3, maxticks=9)  # type: ignore[no-untyped-call]
    ax.xaxis.set_major_locator(locator)
    ax.xaxis.set_major_formatter(ConciseDateFormatter(locator))  # type: ignore[no-untyped-call]
