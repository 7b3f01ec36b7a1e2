"""Figure 4 of Besbes, Chaneton and Moallemi: orders along sample paths, against the true θ."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
import pandas as pd
from matplotlib.figure import SubFigure
from scipy import special

from nvcore._model.costs import Costs
from nvcore._model.priors.gamma_weibull import GammaWeibull
from nvcore._policies.bayes import BayesMyopic, BayesOptimal
from nvcore._policies.policy import Policy
from nvcore._reproduce import drawing
from nvcore._reproduce.exhibit import Settings
from nvcore._support.arguments import Floats
from nvcore._support.progress import Report

_UNCERTAINTY_RATIO = 7


@dataclass(frozen=True)
class LearningRun:
    replications: int
    shape: float
    service_level: float
    horizon: ClassVar[int] = 50

    @property
    def work(self) -> float:
        return 50 * self.replications * self.horizon

    def table(self, settings: Settings, report: Report) -> pd.DataFrame:
        prior = GammaWeibull.from_uncertainty_ratio(_UNCERTAINTY_RATIO, self.shape)
        costs = Costs.from_service_level(self.service_level)
        generator = np.random.default_rng(settings.seed)
        theta = generator.gamma(prior.a, 1 / prior.S, (self.replications, 1))
        scale = theta ** (-1 / self.shape)
        demand = scale * generator.weibull(self.shape, (self.replications, self.horizon))

        # The errors are relative, so each path is measured in units of its own scale.
        myopic = _orders(BayesMyopic(costs, prior=prior), demand) / scale
        report(0.5)
        optimal = _orders(BayesOptimal(costs, prior=prior, horizon=self.horizon), demand) / scale
        best = (-np.log1p(-self.service_level)) ** (1 / self.shape)
        myopic_cost, optimal_cost = (weibull_cost(y, self.shape, costs) for y in (myopic, optimal))
        errors = {
            "myopic_error": np.abs(myopic / best - 1),
            "optimal_error": np.abs(optimal / best - 1),
            "cost_error": myopic_cost / optimal_cost - 1,
        }
        table = pd.DataFrame(
            {
                "shape": self.shape,
                "service_level": self.service_level,
                "replications": self.replications,
                "period": np.arange(1, self.horizon + 1),
            }
        )
        for name, error in errors.items():
            table[name] = error.mean(axis=0)
            table[f"{name}_se"] = error.std(axis=0, ddof=1) / np.sqrt(self.replications)
        return table


def _orders(policy: Policy, demand: Floats) -> Floats:
    orders = np.empty_like(demand)
    for row, path in enumerate(demand):
        policy.reset()
        orders[row] = policy.run(path)
    return orders


def weibull_cost(stock: Floats, shape: float, costs: Costs) -> Floats:
    """Return the expected cost of each stock against Weibull demand of scale 1."""
    mean = special.gamma(1 + 1 / shape)
    sales = mean * special.gammainc(1 / shape, stock**shape)
    return np.asarray(costs.holding * (stock - sales) + costs.stockout * (mean - sales))


def draw_learning(figure: SubFigure, table: pd.DataFrame) -> None:
    columns = figure.subplots(2, 2, squeeze=False).T
    for (top, bottom), (shape, shown) in zip(columns, drawing.groups(table, "shape"), strict=True):
        levels = drawing.groups(shown, "service_level")
        for colour, (level, rows) in zip((drawing.RED, drawing.BLUE), levels, strict=True):
            for ax, name, dashes, label in (
                (top, "myopic_error", "-", f"Myopic, r = {level}"),
                (top, "optimal_error", "--", f"Optimal, r = {level}"),
                (bottom, "cost_error", "-", None),
            ):
                mean, spread = 100 * rows[name], 200 * rows[f"{name}_se"]
                drawing.curve(
                    ax, rows["period"], mean, spread, color=colour, linestyle=dashes, label=label
                )
        top.set(title=f"Weibull shape ℓ = {shape}", ylim=(0, None))
        top.set_ylabel("Mean error of the order")
        bottom.set(xlabel="Period", ylabel="Extra cost of the myopic order")
        bottom.axhline(0, color="0.4", linewidth=0.8)
        drawing.percentages(top)
        drawing.percentages(bottom)
    drawing.legend_below(figure, 4)
