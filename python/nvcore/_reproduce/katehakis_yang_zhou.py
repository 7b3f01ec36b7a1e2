"""Section 5 of "Inventory Control Involving Unknown Demand of Discrete Nonperishable Items"."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import SubFigure

from nvcore._model.costs import Costs
from nvcore._policies.quantile import EmpiricalQuantile
from nvcore._policies.simple import StochasticGradient, UpAndDown
from nvcore._reproduce import drawing
from nvcore._reproduce.exhibit import Exhibit, Settings
from nvcore._simulation.study import cvar, random_pmfs, separation, simulate_many
from nvcore._support.progress import Report

_MAX_DEMAND = 20
_COST_SUM = 10
_INSEPARABILITIES = (0, 0.5, 0.9, 0.95, 0.995, 0.999)
# In the paper's order: they are its policies 0, 1 and 2.
_POLICIES = (EmpiricalQuantile, StochasticGradient, UpAndDown)
_LABELS = {kind.__name__: f"{kind.__name__} (policy {n})" for n, kind in enumerate(_POLICIES)}
_ROOT_PERIOD = "Square root of the period"


@dataclass(frozen=True)
class _Size:
    distributions: int
    replications: int
    root_horizon: int

    @property
    def horizon(self) -> int:
        return self.root_horizon**2

    @property
    def alphas(self) -> list[float]:
        """Those of the paper's risk levels that leave at least one distribution, or the worst."""
        least = {0: 1, 0.95: 20, 0.999: 1000, 0.9999: 10_000}
        alphas = [alpha for alpha, count in least.items() if self.distributions >= count]
        return alphas if 0.999 in alphas else [*alphas, 1]

    def __str__(self) -> str:
        return (
            f"{self.distributions:,} distributions × {self.replications} replications × "
            f"{self.horizon:,} periods"
        )


_PAPER, _PAPER_LONG = _Size(1000, 100, 100), _Size(10_000, 100, 400)
_SIZES = {
    "quick": (_Size(100, 16, 50), _Size(100, 16, 100)),
    "default": (_PAPER, _Size(1000, 100, 200)),
    "full": (_PAPER, _PAPER_LONG),
}


def exhibits(settings: Settings) -> list[Exhibit]:
    usual, long = _SIZES[settings.size]
    usual_size, long_size = _stated(usual, _PAPER), _stated(long, _PAPER_LONG)
    by_ratio = [
        Exhibit(
            number,
            f"regret at a critical ratio of {ratio}",
            _setting(ratio),
            usual_size,
            [_Run(usual, policy, ratio) for policy in (0, 1, 2)],
            _draw_policies,
        )
        for number, ratio in enumerate((0.1, 0.5, 0.9), 1)
    ]
    return [
        *by_ratio,
        Exhibit(
            4,
            "the empirical quantile over a long horizon",
            _setting(0.5),
            long_size,
            [_Run(long, 0)],
            partial(_draw_over_time, "regret", "Mean cumulative regret"),
        ),
        Exhibit(
            5,
            "separation of the distributions with most regret",
            _setting(0.5),
            long_size,
            [_Run(long, policy) for policy in (0, 1)],
            partial(_draw_over_time, "separation", "Mean separation"),
        ),
        Exhibit(
            6,
            "distributions that are hard to separate",
            _setting(0.5),
            usual_size,
            [_Run(usual, policy, 0.5, pull) for policy in (0, 1) for pull in _INSEPARABILITIES],
            _draw_inseparability,
            select=lambda rows: rows[rows["period"] == usual.horizon],
        ),
    ]


def _stated(size: _Size, paper: _Size) -> str:
    return f"{size}." if size == paper else f"{size}; the paper has {paper}."


def _costs(critical_ratio: float) -> Costs:
    stockout = round(_COST_SUM * critical_ratio)
    return Costs(holding=_COST_SUM - stockout, stockout=stockout)


def _setting(critical_ratio: float) -> str:
    costs = _costs(critical_ratio)
    return (
        f"Random distributions on 0 to {_MAX_DEMAND}, holding cost {costs.holding:g}, stockout "
        f"cost {costs.stockout:g}. Stock carries over, and unmet demand waits."
    )


@dataclass(frozen=True)
class _Run:
    size: _Size
    policy: int
    critical_ratio: float = 0.5
    inseparability: float = 0

    @property
    def work(self) -> float:
        return 2 * self.size.distributions * self.size.replications * self.size.horizon

    def table(self, settings: Settings, report: Report) -> pd.DataFrame:
        size, kind, costs = self.size, _POLICIES[self.policy], _costs(self.critical_ratio)
        pmfs = random_pmfs(
            size.distributions,
            _MAX_DEMAND,
            inseparability=self.inseparability,
            costs=costs,
            seed=settings.seed,
        )
        as_printed: dict[str, Any] = {} if kind is EmpiricalQuantile else {"compare_with": "stock"}
        study = simulate_many(
            kind(costs, max_order=_MAX_DEMAND, feedback="demand", **as_printed),
            pmfs,
            size.horizon,
            size.replications,
            settings.seed,
            leftovers="backlog",
            checkpoints=np.arange(1, size.root_horizon + 1) ** 2,
            threads=settings.threads,
            progress=report,
        )
        separations = separation(pmfs, costs)
        return pd.concat(
            pd.DataFrame(
                {
                    "policy": kind.__name__,
                    "critical_ratio": self.critical_ratio,
                    "inseparability": float(self.inseparability),
                    "distributions": size.distributions,
                    "replications": size.replications,
                    "alpha": float(alpha),
                    "period": study.periods,
                    "regret": study.cvar(alpha),
                    "separation": cvar(study.regret, alpha, of=separations),
                }
            )
            for alpha in size.alphas
        )


def _cases(alpha: float) -> str:
    if alpha in (0, 1):
        return "The worst distribution" if alpha else "All distributions"
    return f"Worst {100 * (1 - alpha):.4g}% (α = {100 * alpha:g}%)"


def _panels(figure: SubFigure, table: pd.DataFrame, by: str) -> list[tuple[Axes, pd.DataFrame]]:
    parts = [rows for _, rows in drawing.groups(table, by)]
    return list(zip(figure.subplots(1, len(parts), squeeze=False).flat, parts, strict=True))


def _draw_policies(figure: SubFigure, table: pd.DataFrame) -> None:
    colours = (drawing.BLUE, drawing.ORANGE, drawing.GREEN)
    for ax, shown in _panels(figure, table, "alpha"):
        for colour, (policy, rows) in zip(colours, drawing.groups(shown, "policy"), strict=True):
            ax.plot(np.sqrt(rows["period"]), rows["regret"], label=_LABELS[policy], color=colour)
        ax.set(title=_cases(shown["alpha"].iloc[0]), xlabel=_ROOT_PERIOD)
        drawing.plain_numbers(ax.xaxis, ax.yaxis)
    figure.axes[0].set_ylabel("Mean cumulative regret")
    drawing.legend_below(figure, 3)


def _draw_over_time(measure: str, label: str, figure: SubFigure, table: pd.DataFrame) -> None:
    for ax, shown in _panels(figure, table, "policy"):
        for colour, (alpha, rows) in zip(
            drawing.RISING, drawing.groups(shown, "alpha"), strict=False
        ):
            ax.plot(np.sqrt(rows["period"]), rows[measure], label=_cases(alpha), color=colour)
        ax.set(title=_LABELS[shown["policy"].iloc[0]], xlabel=_ROOT_PERIOD)
        ax.set_ylim(0, 1.05 * table[measure].max())
        drawing.plain_numbers(ax.xaxis, ax.yaxis)
    figure.axes[0].set_ylabel(label)
    drawing.legend_below(figure, 4)


def _draw_inseparability(figure: SubFigure, table: pd.DataFrame) -> None:
    for ax, shown in _panels(figure, table, "policy"):
        for colour, (alpha, rows) in zip(
            drawing.RISING, drawing.groups(shown, "alpha"), strict=False
        ):
            steps = [f"{pull:g}" for pull in rows["inseparability"]]
            ax.plot(steps, rows["regret"], label=_cases(alpha), color=colour, marker="o")
        ax.set(title=_LABELS[shown["policy"].iloc[0]], xlabel="Inseparability γ (not to scale)")
        ax.set_ylim(0, 1.08 * shown["regret"].max())
        drawing.plain_numbers(ax.yaxis)
    figure.axes[0].set_ylabel("Mean regret at the horizon")
    drawing.legend_below(figure, 3)
