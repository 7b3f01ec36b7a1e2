"""Section 5 of "On Implications of Demand Censoring in the Newsvendor Problem"."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import SubFigure
from scipy import stats

from nvcore._model.costs import Costs
from nvcore._model.distributions import Pmf
from nvcore._policies.quantile import EmpiricalQuantile, ExploreExploit
from nvcore._reproduce import drawing
from nvcore._reproduce.exhibit import Exhibit, Settings
from nvcore._simulation.simulate import simulate
from nvcore._support.arguments import Feedback
from nvcore._support.progress import Report

_HORIZON = 10_000
_TRIALS = 30
_FIRST_ORDER = 20
_SUPPORTS = (15, 30, 50, 100, 10_000)
_FEEDBACKS: tuple[Feedback, ...] = ("sales", "stockout", "demand")
_LINES = {
    "sales": ("Sales only", drawing.RED),
    "stockout": ("Lost-sales indicator", drawing.BLUE),
    "2": ("First 2 lost sales", drawing.SKY),
    "5": ("First 5 lost sales", drawing.GREEN),
    "10": ("First 10 lost sales", drawing.ORANGE),
    "15": ("First 15 lost sales", drawing.PINK),
    "demand": ("All demand", drawing.BLACK),
}


def exhibits(settings: Settings) -> list[Exhibit]:
    replications = 400 if settings.size == "quick" else 10_000
    run = partial(_Run, replications)
    binomial = "Binomial(30, 0.5) demand, holding cost 1, stockout cost 2, first order 20"
    size = f"{replications:,} replications of {_HORIZON:,} periods. Bands are 2 standard errors."
    return [
        Exhibit(
            1,
            "aggregating past observations",
            f"{binomial}.",
            size,
            [run("sales", aggregate=False), run("stockout", aggregate=False)]
            + [run(feedback) for feedback in _FEEDBACKS],
            _draw_aggregation,
        ),
        Exhibit(
            2,
            "finer units of demand",
            f"{binomial}, all rescaled to each support. The policies aggregate.",
            size,
            [run(feedback, support=support) for support in _SUPPORTS for feedback in _FEEDBACKS],
            _draw_granularity,
            height=6.2,
        ),
        Exhibit(
            3,
            "seeing the first few lost sales",
            f"{binomial}. The policies aggregate.",
            size,
            [run(feedback) for feedback in ("sales", "stockout", 2, 5, 10, 15, "demand")],
            _draw_lost_sales,
            height=5,
        ),
    ]


def rescaled_binomial(support: int) -> Pmf:
    """Return Binomial(30, 0.5) in units of 30 / support, its distribution function interpolated."""
    whole = np.arange(_TRIALS + 1)
    points = np.linspace(0, _TRIALS, support + 1)
    return Pmf(np.diff(np.interp(points, whole, stats.binom.cdf(whole, _TRIALS, 0.5)), prepend=0))


@dataclass(frozen=True)
class _Run:
    replications: int
    feedback: Feedback
    aggregate: bool = True
    support: int = _TRIALS

    @property
    def work(self) -> float:
        # Phases of a few periods each are slow, and so are thousands of distinct quantities.
        slow = self.feedback in (5, 10, 15) or self.support > 100
        return self.replications * _HORIZON * (10 if slow else 1)

    def table(self, settings: Settings, report: Report) -> pd.DataFrame:
        unit = _TRIALS / self.support
        costs, initial = Costs(holding=unit, stockout=2 * unit), round(_FIRST_ORDER / unit)
        policy = (
            EmpiricalQuantile(costs, initial=initial)
            if self.feedback == "demand"
            else ExploreExploit(
                costs, initial=initial, feedback=self.feedback, aggregate=self.aggregate
            )
        )
        result = simulate(
            policy,
            rescaled_binomial(self.support),
            _HORIZON,
            self.replications,
            settings.seed,
            checkpoints=np.geomspace(1, _HORIZON, 161).round(),
            threads=settings.threads,
            progress=report,
        )
        return pd.DataFrame(
            {
                "policy": type(policy).__name__,
                "feedback": str(self.feedback),
                "aggregate": self.aggregate,
                "support": self.support,
                "replications": self.replications,
                "period": result.periods,
                "regret": result.regret,
                "regret_se": result.regret_se,
            }
        )


def _draw_regrets(ax: Axes, table: pd.DataFrame, title: str = "") -> None:
    for feedback, rows in drawing.groups(table, "feedback"):
        label, colour = _LINES[feedback]
        spread = 2 * rows["regret_se"]
        dashes = "--" if feedback == "demand" else "-"
        drawing.curve(
            ax, rows["period"], rows["regret"], spread, label=label, color=colour, linestyle=dashes
        )
    ax.set(title=title, xscale="log", xlabel="Period (log scale)", ylabel="Cumulative regret")
    drawing.plain_numbers(ax.xaxis, ax.yaxis)


def _draw_aggregation(figure: SubFigure, table: pd.DataFrame) -> None:
    left, right = figure.subplots(1, 2, sharey=True, squeeze=False).flat
    last_phase = table[~table["aggregate"] | (table["feedback"] == "demand")]
    _draw_regrets(left, last_phase, "(a) Using the last phase only")
    _draw_regrets(right, table[table["aggregate"]], "(b) Using every period with enough stock")
    right.label_outer()
    drawing.legend_below(figure, 3)


def _draw_granularity(figure: SubFigure, table: pd.DataFrame) -> None:
    grid = figure.subplots(2, 3, sharey=True, squeeze=False)
    *panels, spare = grid.flat
    for ax, (support, rows) in zip(panels, drawing.groups(table, "support"), strict=True):
        _draw_regrets(ax, rows, f"Demand from 0 to {support:,}")
    for ax in grid[:, 1:].flat:
        ax.set_ylabel("")
    spare.set_axis_off()
    spare.legend(*panels[0].get_legend_handles_labels(), loc="center", title="The policy sees")


def _draw_lost_sales(figure: SubFigure, table: pd.DataFrame) -> None:
    left, right = figure.subplots(1, 2, squeeze=False).flat
    _draw_regrets(left, table, "Every level of information")
    _draw_regrets(right, table[table["feedback"] != "sales"], "Close-up, without sales only")
    drawing.legend_below(figure, 4)
