"""The picture of a backtest."""

from collections.abc import Mapping

from matplotlib.axes import Axes
from matplotlib.ticker import StrMethodFormatter

from nvcore._planning.calendar import Dates
from nvcore._planning.plots import label_dates, plot_label
from nvcore._support.arguments import Feedback, Floats


def draw_excess_cost(
    dates: Dates,
    excess: Mapping[str, Floats],
    feedback: Mapping[str, Feedback],
    benchmark: str,
    ax: Axes | None,
) -> Axes:
    if ax is None:
        import matplotlib.pyplot as plt

        ax = plt.subplots(layout="constrained")[1]
    ax.axhline(0, color="black", linewidth=0.8)
    lines, labels = [], []
    # The legend runs from dearest to cheapest, as the lines end.
    for label in sorted(excess, key=lambda label: -excess[label][-1]):
        sees_more = feedback[label] != "sales"
        colour = f"C{list(excess).index(label)}"
        lines += ax.plot(dates, excess[label], "--" if sees_more else "-", color=colour)
        labels.append(plot_label(f"{label} (sees {feedback[label]})" if sees_more else label))
    ax.legend(lines, labels, fontsize="small")
    ax.set_ylabel(f"Cost so far, above {benchmark} in hindsight")
    ax.yaxis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))
    label_dates(ax)
    return ax
