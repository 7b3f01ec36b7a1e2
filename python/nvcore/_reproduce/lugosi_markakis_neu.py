"""Section 4 and Appendix 2 of "On the Hardness of Inventory Management with Censored Demand Data".

`Adaptive`, which is not in the paper, runs beside its policies.
"""

import math
from dataclasses import dataclass
from functools import partial
from typing import Literal

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import SubFigure
from scipy import stats

from nvcore._model.costs import Costs
from nvcore._model.distributions import Piecewise, Pmf
from nvcore._policies.adaptive import Adaptive
from nvcore._policies.policy import Policy
from nvcore._policies.quantile import EmpiricalQuantile, ExploreExploit
from nvcore._policies.simple import StochasticGradient
from nvcore._policies.weights import ExpWeights, FixedShare
from nvcore._reproduce import drawing
from nvcore._reproduce.exhibit import Exhibit, Settings
from nvcore._simulation.simulate import simulate
from nvcore._support.arguments import Feedback
from nvcore._support.progress import Report

_COSTS = Costs(holding=1, stockout=2)
_HORIZON = 100_000
_SLUMP = (_HORIZON // 5, _HORIZON // 2)
_LINES = {
    ExpWeights.__name__: ("ExpWeights (EWF)", drawing.BLUE),
    FixedShare.__name__: ("FixedShare (FSF)", drawing.SKY),
    StochasticGradient.__name__: ("StochasticGradient (AIM)", drawing.GREEN),
    ExploreExploit.__name__: ("ExploreExploit (AEE)", drawing.RED),
    EmpiricalQuantile.__name__: ("EmpiricalQuantile (greedy-full)", drawing.PINK),
    Adaptive.__name__: ("Adaptive (not in the paper)", drawing.BLACK),
}
_PANELS = {
    "sales": "Censored: sales only",
    "stockout": "With the lost-sales indicator",
    "demand": "Uncensored: all demand",
}
_WORK: dict[type[Policy], int] = {ExpWeights: 6, FixedShare: 6, Adaptive: 80}

_Demand = Literal["stationary", "shifting", "constant"]


def exhibits(settings: Settings) -> list[Exhibit]:
    # The weights are tuned to the horizon, so the quick version keeps it.
    replications = 8 if settings.size == "quick" else 100
    run = partial(_Run, replications)
    size = f"{replications} replications of {_HORIZON:,} periods. Bands are 1 standard deviation."
    costs = "holding cost 1, stockout cost 2"

    def both_ways(demand: _Demand) -> list[_Run]:
        shared = (ExpWeights, FixedShare, StochasticGradient)
        censored = [run(demand, kind, "sales") for kind in (*shared, ExploreExploit, Adaptive)]
        full = [run(demand, kind, "demand") for kind in (*shared, EmpiricalQuantile, Adaptive)]
        return censored + full

    return [
        Exhibit(
            1,
            "stationary demand",
            f"Binomial(30, 0.5) demand, levels 0 to 30, {costs}.",
            size,
            both_ways("stationary"),
            _draw_stationary,
            height=5,
        ),
        Exhibit(
            2,
            "shifting demand",
            f"Binomial(30, 0.5) demand, Binomial(30, 0.1) where shaded, levels 0 to 30, {costs}.",
            size,
            both_ways("shifting"),
            _draw_shifting,
            height=7.4,
        ),
        Exhibit(
            3,
            "gradient descent needs the lost-sales indicator",
            f"Demand is always 1; levels 0 to 2, {costs}.",
            size,
            [
                *(run("constant", k, "sales") for k in (StochasticGradient, ExpWeights, Adaptive)),
                run("constant", StochasticGradient, "stockout"),
            ],
            _draw_constant,
        ),
    ]


@dataclass(frozen=True)
class _Run:
    replications: int
    demand: _Demand
    kind: type[Policy]
    feedback: Feedback

    @property
    def work(self) -> float:
        return self.replications * _HORIZON * _WORK.get(self.kind, 1)

    def table(self, settings: Settings, report: Report) -> pd.DataFrame:
        early, even = np.geomspace(1, 1000, 61).round(), np.arange(1000, _HORIZON, 500)
        result = simulate(
            self._policy(),
            self._distribution(),
            _HORIZON,
            self.replications,
            settings.seed,
            checkpoints=np.concatenate([early, even]),
            threads=settings.threads,
            progress=report,
        )
        return pd.DataFrame(
            {
                "policy": self.kind.__name__,
                "feedback": self.feedback,
                "replications": self.replications,
                "period": result.periods,
                "regret": result.regret,
                "regret_sd": result.regret_se * math.sqrt(self.replications),
                "cost": result.cost,
                "cost_sd": result.cost_se * math.sqrt(self.replications),
            }
        )

    def _distribution(self) -> object:
        usual, (start, end) = stats.binom(30, 0.5), _SLUMP
        slump = [(start, usual), (end - start, stats.binom(30, 0.1)), (_HORIZON - end, usual)]
        demands = {"stationary": usual, "shifting": Piecewise(slump), "constant": Pmf([0, 1])}
        return demands[self.demand]

    def _policy(self) -> Policy:
        top, initial = (2, 2) if self.demand == "constant" else (30, 20)
        weighted = {"levels": range(top + 1), "horizon": _HORIZON}
        options: dict[type[Policy], dict[str, object]] = {
            ExpWeights: weighted,
            FixedShare: weighted | {"switches": 3},
            StochasticGradient: {"initial": initial, "max_order": top},
            ExploreExploit: {"initial": initial, "max_order": top, "aggregate": False},
            EmpiricalQuantile: {"initial": initial},
            Adaptive: {"initial": initial},
        }
        return self.kind(_COSTS, feedback=self.feedback, **options[self.kind])


def _draw_row(panels: list[Axes], table: pd.DataFrame, measure: str) -> None:
    for ax, (feedback, shown) in zip(panels, drawing.groups(table, "feedback"), strict=True):
        for policy, rows in drawing.groups(shown, "policy"):
            label, colour = _LINES[policy]
            # Dashed, since its cost would hide that of StochasticGradient.
            dashes = "--" if policy == Adaptive.__name__ else "-"
            mean, spread = rows[measure], rows[f"{measure}_sd"]
            drawing.curve(ax, rows["period"], mean, spread, label=label, color=colour, ls=dashes)
        ax.set(title=_PANELS[feedback], xlabel="Period")
        drawing.plain_numbers(ax.xaxis, ax.yaxis)
    panels[0].set_ylabel(f"Cumulative {measure}")


def _draw_stationary(figure: SubFigure, table: pd.DataFrame) -> None:
    panels = list(figure.subplots(1, 2, sharey=True, squeeze=False).flat)
    for ax in panels:
        ax.loglog()
    _draw_row(panels, table[table["period"] >= 10], "regret")
    for ax in panels:
        ax.set(xlabel="Period (log scale)", ylim=(3, 2 * table["regret"].max()))
    panels[0].set_ylabel("Cumulative regret (log scale)")
    drawing.legend_below(figure, 3)


def _draw_shifting(figure: SubFigure, table: pd.DataFrame) -> None:
    top, bottom = figure.subplots(2, 2, sharey="row", squeeze=False)
    _draw_row(list(top), table, "cost")
    for ax in bottom:
        ax.semilogy()
    _draw_row(list(bottom), table, "regret")
    bottom[0].set(ylabel="Cumulative regret (log scale)", ylim=(10, 2 * table["regret"].max()))
    for ax in figure.axes:
        ax.axvspan(*_SLUMP, color="0.5", alpha=0.1, linewidth=0)
    drawing.legend_below(figure, 3)


def _draw_constant(figure: SubFigure, table: pd.DataFrame) -> None:
    panels = list(figure.subplots(1, 2, squeeze=False).flat)
    _draw_row(panels, table, "regret")
    panels[1].set_ylabel("Cumulative regret (note the scale)")
    drawing.legend_below(figure, 3)
