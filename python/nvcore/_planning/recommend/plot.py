"""The picture behind a recommendation."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from nvcore._planning.plots import label_dates, plot_label
from nvcore._planning.recommend.result import Recommendation

_RECORDS_SHOWN = 84


def draw_items(figure: Figure, plan: Recommendation, count: int) -> None:
    """Draw a panel for each of the first `count` items."""
    figure.set_size_inches(9, 1.8 + 1.7 * count)
    panels = figure.subplots(count, squeeze=False)[:, 0]
    for item, ax in enumerate(panels):
        _draw_item(ax, plan, item)
    figure.legend(
        *panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=4, frameon=False
    )


def _draw_item(ax: Axes, plan: Recommendation, item: int) -> None:
    histories, name = plan.histories, plan.histories.items[item]
    rows = histories.rows(item)
    shown = slice(max(rows.start, rows.stop - _RECORDS_SHOWN), rows.stop)
    dates = histories.calendar.dates(histories.period[shown])
    sales, sold_out = histories.sales[shown], histories.sold_out[shown]
    planned = histories.calendar.dates(plan.periods[item])
    orders = plan.orders["order"].to_numpy().reshape(-1, plan.days)[item]

    # Stems keep their width whatever the spacing of the dates.
    ax.vlines(dates, 0, sales, color="0.75", linewidth=4, label="Sales")
    ax.plot(dates[sold_out], sales[sold_out], "^", color="C3", markersize=4, label="Sold out")
    ahead = plan.forecasts.expected_demand(item, plan.periods[item])
    expected = np.append(plan.forecasts.fitted(item, _RECORDS_SHOWN)[:, 0], ahead)
    ax.plot(np.append(dates, planned), expected, color="C0", label="Estimated demand")
    ax.plot(planned, orders, "o", color="C2", markersize=5, label="Order")
    ax.set_title(plot_label(name), loc="left", fontsize="medium")
    ax.set_ylim(bottom=0)
    ax.set_ylabel("Units")
    label_dates(ax)
