"""What `simulate_many` returns."""

import operator
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from nvcore._simulation.measures import Measures, named_measures
from nvcore._simulation.results import Result
from nvcore._simulation.runs import Groups, Settings
from nvcore._simulation.study.risk import cvar
from nvcore._support.arguments import Floats

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False)
class Study(Measures):
    """A `Result` for each of many distributions, held as arrays with a row per distribution.

    ``study[k]`` is the `Result` of distribution k, and ``len(study)`` counts the distributions.

    Attributes
    ----------
    periods
        The checkpoints. The last is the horizon.
    regret, regret_se, cost, cost_se, learning_regret, lost_sales, backorders, ordered, expired
        As in `Result`, indexed by distribution and checkpoint.
    final_regret
        Regret at the horizon, indexed by distribution and replication.
    leftovers, shelf_life
        As in `Result`.

    Examples
    --------
    >>> policy = nv.BaseStock(nv.Costs(1, 2), level=1)
    >>> study = nv.simulate_many(policy, [[1, 0, 0], [0, 0, 1]], horizon=10, checkpoints=2)
    >>> study.regret.tolist()
    [[5.0, 10.0], [10.0, 20.0]]
    >>> study.cvar(0.5).tolist()
    [10.0, 20.0]
    """

    __module__ = "nvcore"

    def cvar(self, alpha: float) -> Floats:
        """Return the mean regret of the worst ``1 - alpha`` of distributions, by checkpoint."""
        return np.asarray(cvar(self.regret, alpha))

    def to_frame(self) -> "pd.DataFrame":
        """Return a row per distribution and checkpoint."""
        count, checkpoints = self.regret.shape
        flat = {name: values.ravel() for name, values in self._by_distribution().items()}
        frame = self._result(np.tile(self.periods, count), flat).to_frame()
        frame.insert(0, "distribution", np.repeat(np.arange(count), checkpoints))
        return frame

    def plot(
        self, ax: "Axes | None" = None, *, alphas: Iterable[float] = (0, 0.95, 0.999)
    ) -> "Axes":
        """Draw `cvar` at each of `alphas`, and return the axes."""
        curves = [(alpha, self.cvar(alpha)) for alpha in alphas]
        if ax is None:
            import matplotlib.pyplot as plt

            ax = plt.subplots(layout="constrained")[1]
        for alpha, curve in curves:
            worst = "the worst" if alpha == 1 else f"worst {100 * (1 - alpha):.4g}%"
            ax.plot(self.periods, curve, label="all" if alpha == 0 else worst)
        ax.set(xlabel="Period", ylabel="Mean cumulative regret")
        ax.legend(title="Distributions")
        return ax

    def __len__(self) -> int:
        return len(self.regret)

    def __getitem__(self, index: int) -> Result:
        row = operator.index(index)
        arrays = {name: values[row] for name, values in self._by_distribution().items()}
        return self._result(self.periods, arrays)

    def __iter__(self) -> Iterator[Result]:
        return (self[index] for index in range(len(self)))

    def __repr__(self) -> str:
        final = self.regret[:, -1]
        return (
            f"Study(distributions={len(self)}, horizon={self.periods[-1]}, "
            f"replications={self.final_regret.shape[1]}, mean_regret={final.mean():.6g}, "
            f"worst_regret={final.max():.6g})"
        )

    def _by_distribution(self) -> dict[str, Floats]:
        shared = ("periods", "leftovers", "shelf_life")
        return {f.name: getattr(self, f.name) for f in fields(self) if f.name not in shared}

    def _result(self, periods: NDArray[np.int64], arrays: dict[str, Any]) -> Result:
        return Result(
            periods=periods, leftovers=self.leftovers, shelf_life=self.shelf_life, **arrays
        )


def study_from(groups: Groups, settings: Settings) -> Study:
    """Each group holds the replications of one distribution."""
    paths = settings.group_size
    scale = 1 / (paths * (paths - 1)) if paths > 1 else np.nan
    error = np.sqrt(groups.squared_deviations[..., :2] * scale)
    final_regret = groups.final_regret.reshape(-1, paths)
    return Study(final_regret=final_regret, **named_measures(groups.mean, error, settings))
