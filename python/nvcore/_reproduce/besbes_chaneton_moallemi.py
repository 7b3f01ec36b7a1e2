"""Sections 6 and 7 of "The Exploration-Exploitation Trade-off in the Newsvendor Problem"."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import SubFigure

from nvcore._exact.bayes_values import bayes_values
from nvcore._model.costs import Costs
from nvcore._model.priors.gamma_weibull import GammaWeibull
from nvcore._reproduce import drawing
from nvcore._reproduce.bayes_learning import LearningRun, draw_learning
from nvcore._reproduce.exhibit import Exhibit, Settings
from nvcore._support.progress import Report

_HORIZON = 100
_SHAPES = (1, 2, 3, 7)
_UNCERTAINTY_RATIOS = (2, 3, 5, 7)
_SERVICE_LEVELS = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.99)
_RHOS = (0.0001, 0.001)
_NAMES = {
    "myopic_gap": "myopic optimality gap",
    "cost_of_censoring": "cost of censoring",
}


def exhibits(settings: Settings) -> list[Exhibit]:
    paths = 2000 if settings.size == "quick" else 50_000
    grid = [_WorstGaps(shape, ratio) for shape, ratio in product(_SHAPES, _UNCERTAINTY_RATIOS)]
    weibull = "Weibull demand with a Gamma prior."
    exact = "Exact values, with no simulation"
    worst = f"{exact}: the worst over horizons of 1 to {_HORIZON} periods."
    return [
        Exhibit(
            1,
            "the myopic optimality gap by horizon",
            "Exponential demand with a Gamma prior, uncertainty ratio 2, service level 0.8.",
            f"{exact}, for horizons of 1 to {_HORIZON} periods.",
            [_GapByHorizon()],
            _draw_by_horizon,
        ),
        Exhibit(
            2,
            "the worst myopic gap with exponential demand",
            "Exponential demand with a Gamma prior.",
            worst,
            [run for run in grid if run.shape == 1],
            partial(_draw_worst, "myopic_gap"),
        ),
        Exhibit(
            3,
            "the worst myopic gap with Weibull demand",
            f"{weibull} Each panel has its own scale.",
            worst,
            grid,
            partial(_draw_worst, "myopic_gap"),
            height=6.6,
        ),
        Exhibit(
            4,
            "how fast each policy learns",
            f"{weibull} The uncertainty ratio is 7.",
            f"{paths:,} replications of {LearningRun.horizon} periods. "
            "Bands are 2 standard errors.",
            [LearningRun(paths, shape, level) for shape, level in product((1, 7), (0.2, 0.8))],
            draw_learning,
            height=6.8,
        ),
        Exhibit(
            5,
            "myopic and inflated orders",
            f"{weibull} The uncertainty ratio is 3. Each panel has its own scale.",
            worst,
            [_WorstGaps(shape, 3, rho) for shape, rho in product(_SHAPES, _RHOS)],
            _draw_inflation,
            height=6.6,
        ),
        Exhibit(
            6,
            "the worst cost of censoring",
            f"{weibull} Each panel has its own scale.",
            worst,
            grid,
            partial(_draw_worst, "cost_of_censoring"),
            height=6.6,
        ),
        Exhibit(
            7,
            "censoring costs more than myopia",
            f"{weibull} Lines are the cost of censoring, and the shading adds the myopic gap.",
            worst,
            # With all four ratios the shaded areas would overlap.
            [run for run in grid if run.uncertainty_ratio != 5],
            _draw_both,
            height=6.6,
        ),
    ]


@dataclass(frozen=True)
class _GapByHorizon:
    work = 1e5

    def table(self, settings: Settings, report: Report) -> pd.DataFrame:
        prior = GammaWeibull.from_uncertainty_ratio(2, shape=1)
        return bayes_values(prior, Costs.from_service_level(0.8), _HORIZON).to_frame()


@dataclass(frozen=True)
class _WorstGaps:
    shape: float
    uncertainty_ratio: float
    rho: float | None = None
    work = 1e6

    def table(self, settings: Settings, report: Report) -> pd.DataFrame:
        prior = GammaWeibull.from_uncertainty_ratio(self.uncertainty_ratio, self.shape)
        rows = []
        for level in _SERVICE_LEVELS:
            values = bayes_values(prior, Costs.from_service_level(level), _HORIZON, rho=self.rho)
            row = {
                "shape": self.shape,
                "uncertainty_ratio": self.uncertainty_ratio,
                "service_level": level,
                "myopic_gap": values.myopic_gap.max(),
                "cost_of_censoring": values.cost_of_censoring.max(),
            }
            if (inflated := values.inflated_gap) is not None:
                row |= {"rho": self.rho, "inflated_gap": np.max(inflated)}
            rows.append(row)
        return pd.DataFrame(rows)


def _draw_by_horizon(figure: SubFigure, table: pd.DataFrame) -> None:
    ax = figure.add_subplot()
    ax.plot(table["horizon"], 100 * table["myopic_gap"], color=drawing.BLUE)
    ax.set(xlabel="Horizon", ylabel="Myopic optimality gap", ylim=(0, None))
    drawing.percentages(ax)


def _by_shape(
    figure: SubFigure, table: pd.DataFrame, label: str
) -> Iterator[tuple[Axes, pd.DataFrame]]:
    """Yield a panel for each Weibull shape with its rows, and label them once they are drawn."""
    side = 1 if table["shape"].nunique() == 1 else 2
    panels = figure.subplots(side, side, squeeze=False).flat
    for ax, (shape, rows) in zip(panels, drawing.groups(table, "shape"), strict=True):
        yield ax, rows
        ax.set(title=f"Weibull shape ℓ = {shape}", xlabel="Service level r", ylabel=label)
        ax.set(xlim=(0.05, 1.02), ylim=(0, None))
        drawing.percentages(ax)
    drawing.legend_below(figure, 4)


def _by_ratio(table: pd.DataFrame) -> Iterator[tuple[dict[str, Any], pd.DataFrame]]:
    for ratio, rows in drawing.groups(table, "uncertainty_ratio"):
        colour = drawing.RISING[_UNCERTAINTY_RATIOS.index(ratio)]
        yield {"color": colour, "label": f"Uncertainty ratio {ratio}"}, rows


def _draw_worst(measure: str, figure: SubFigure, table: pd.DataFrame) -> None:
    for ax, shown in _by_shape(figure, table, f"Worst {_NAMES[measure]}"):
        for line, rows in _by_ratio(shown):
            ax.plot(rows["service_level"], 100 * rows[measure], marker="o", **line)


def _draw_inflation(figure: SubFigure, table: pd.DataFrame) -> None:
    for ax, shown in _by_shape(figure, table, "Worst optimality gap"):
        myopic = shown.drop_duplicates("service_level")
        gap = 100 * myopic["myopic_gap"]
        ax.plot(myopic["service_level"], gap, "o--", color=drawing.BLACK, label="Myopic")
        colours = (drawing.BLUE, drawing.RED)
        for colour, (rho, rows) in zip(colours, drawing.groups(shown, "rho"), strict=True):
            gap = 100 * rows["inflated_gap"]
            ax.plot(rows["service_level"], gap, "o-", color=colour, label=f"Inflated, ρ = {rho:g}")


def _draw_both(figure: SubFigure, table: pd.DataFrame) -> None:
    for ax, shown in _by_shape(figure, table, "Worst added cost"):
        for line, rows in _by_ratio(shown):
            levels, censoring = rows["service_level"], 100 * rows["cost_of_censoring"]
            ax.plot(levels, censoring, linewidth=1, **line)
            total = censoring + 100 * rows["myopic_gap"]
            ax.fill_between(levels, censoring, total, color=line["color"], alpha=0.3, linewidth=0)
