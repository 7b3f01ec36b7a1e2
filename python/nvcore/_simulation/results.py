"""What a simulation returns."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from nvcore._simulation.measures import Measures, named_measures
from nvcore._simulation.runs import Groups, Settings

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False)
class Result(Measures):
    """Means over replications, each cumulative up to the checkpoints in `periods`.

    Attributes
    ----------
    periods
        The checkpoints. The last is the horizon.
    regret, regret_se
        Regret and its standard error, which is NaN for a single replication.
    cost, cost_se
        The cost actually incurred, and its standard error.
    learning_regret
        The regret of the policy's own levels, had no stock carried over.
    lost_sales, backorders
        Units of demand not met on time: backorders with a backlog, and lost otherwise.
    ordered
        Units ordered.
    expired
        Units that reached the end of their life.
    final_regret
        Each replication's regret at the horizon.
    leftovers, shelf_life
        What became of unsold stock: the nearest of "perish", "carry" and "backlog", and its life.

    Examples
    --------
    >>> policy = nv.BaseStock(nv.Costs(1, 2), level=3)
    >>> nv.simulate(policy, nv.Pmf([0, 1]), horizon=10, replications=2)
    Result(horizon=10, replications=2, regret=20 ± 0, cost=20)
    """

    __module__ = "nvcore"

    def to_frame(self) -> "pd.DataFrame":
        """Return a row per checkpoint."""
        import pandas as pd

        names = ["regret", "regret_se", "cost", "cost_se"]
        if self.leftovers != "perish":
            names += ["learning_regret", "carryover_regret"]
        names += ["backorders" if self.leftovers == "backlog" else "lost_sales", "ordered"]
        if (self.shelf_life or 1) > 1:
            names.append("expired")
        return pd.DataFrame({"period": self.periods} | {n: getattr(self, n) for n in names})

    def plot(self, ax: "Axes | None" = None, *, label: str | None = None) -> "Axes":
        """Draw regret with a band of two standard errors either side, and return the axes."""
        if ax is None:
            import matplotlib.pyplot as plt

            ax = plt.subplots(layout="constrained")[1]
        (line,) = ax.plot(self.periods, self.regret, label=label)
        low, high = self.regret - 2 * self.regret_se, self.regret + 2 * self.regret_se
        ax.fill_between(self.periods, low, high, color=line.get_color(), alpha=0.2, linewidth=0)
        ax.set(xlabel="Period", ylabel="Cumulative regret")
        return ax

    def __repr__(self) -> str:
        return (
            f"Result(horizon={self.periods[-1]}, replications={len(self.final_regret)}, "
            f"regret={self.regret[-1]:.6g} ± {self.regret_se[-1]:.2g}, cost={self.cost[-1]:.6g})"
        )


class Comparison(dict[str, Result]):
    """A dict from each policy's name to its `Result`.

    Examples
    --------
    >>> policies = {"three": nv.BaseStock(nv.Costs(1, 2), level=3)}
    >>> nv.compare(policies, nv.Pmf([0, 1]), horizon=10).to_frame().shape
    (10, 8)
    """

    __module__ = "nvcore"

    def to_frame(self) -> "pd.DataFrame":
        """Return a row per policy and checkpoint."""
        import pandas as pd

        frames = [result.to_frame() for result in self.values()]
        for name, frame in zip(self, frames, strict=True):
            frame.insert(0, "policy", [name] * len(frame))
        return pd.concat(frames, ignore_index=True)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw each policy's regret with its error band, and return the axes."""
        for name, result in self.items():
            # A pair of dollar signs would be read as mathematics.
            ax = result.plot(ax, label=str(name).replace("$", r"\$"))
        if ax is None:
            raise ValueError("there are no results to plot")
        ax.legend()
        return ax


def summarise(groups: Groups, settings: Settings) -> Result:
    count = settings.replications
    sizes = np.minimum(
        settings.group_size, count - settings.group_size * np.arange(len(groups.mean))
    )
    sizes = sizes[:, None, None]
    # Measured from the first group, so that equal replications give their value exactly.
    offsets = groups.mean - groups.mean[0]
    shift = (sizes * offsets).sum(axis=0) / count
    spread = (groups.squared_deviations + sizes * (offsets - shift) ** 2).sum(axis=0)
    error = np.sqrt(spread / (count * (count - 1))) if count > 1 else np.full_like(spread, np.nan)
    return Result(
        final_regret=groups.final_regret, **named_measures(groups.mean[0] + shift, error, settings)
    )
