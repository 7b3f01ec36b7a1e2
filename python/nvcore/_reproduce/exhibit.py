"""What a paper's module describes: its figures, and the runs behind them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal, Protocol

import pandas as pd
from matplotlib.figure import SubFigure

from nvcore._support.progress import Report


@dataclass(frozen=True)
class Settings:
    size: Literal["quick", "default", "full"] = "default"
    seed: int = 0
    threads: int | None = None


class Run(Protocol):
    """One computation. It is hashable, so that figures which list equal runs share the result."""

    @property
    def work(self) -> float:
        """Roughly how long it takes, in periods of a simple policy. It paces the progress bar."""

    def table(self, settings: Settings, report: Report) -> pd.DataFrame: ...


@dataclass(frozen=True)
class Exhibit:
    """One figure of a paper. `draw` is given only what goes in the CSV, so the two agree."""

    number: int
    title: str
    setting: str
    size: str
    runs: Sequence[Run]
    draw: Callable[[SubFigure, pd.DataFrame], None]
    height: float = 4.4
    # Picks this figure's numbers out of the rows of its runs.
    select: Callable[[pd.DataFrame], pd.DataFrame] = lambda rows: rows
