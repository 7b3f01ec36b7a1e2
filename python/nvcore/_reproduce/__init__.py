"""The experiments of the four papers, run through the public interface."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd

from nvcore._reproduce import (
    besbes_chaneton_moallemi,
    besbes_muharremoglu,
    katehakis_yang_zhou,
    lugosi_markakis_neu,
)
from nvcore._reproduce.exhibit import Exhibit, Run, Settings
from nvcore._reproduce.files import write_exhibit
from nvcore._support.progress import Report

# Quickest first, so that there is soon something to look at.
_PAPERS = {
    "besbes-chaneton-moallemi": besbes_chaneton_moallemi.exhibits,
    "besbes-muharremoglu": besbes_muharremoglu.exhibits,
    "lugosi-markakis-neu": lugosi_markakis_neu.exhibits,
    "katehakis-yang-zhou": katehakis_yang_zhou.exhibits,
}


def choose(names: Sequence[str], settings: Settings) -> dict[str, Exhibit]:
    """Return, by name, the figures that `names` pick: all of them if there are no names."""
    papers = {
        paper: {f"{paper}-{exhibit.number}": exhibit for exhibit in exhibits(settings)}
        for paper, exhibits in _PAPERS.items()
    }
    figures = {name: each for paper in papers.values() for name, each in paper.items()}
    choices = papers | {name: {name: each} for name, each in figures.items()}
    for name in names:
        if name.lower() not in choices:
            listed = ", ".join(f"{paper} (1 to {len(each)})" for paper, each in papers.items())
            raise ValueError(
                f"no paper or figure is called {name!r}: choose from {listed}; "
                "add the number for one figure, as in lugosi-markakis-neu-2"
            )
    return {key: each for name in names for key, each in choices[name.lower()].items()} or figures


def reproduce(
    exhibits: Mapping[str, Exhibit], folder: Path, settings: Settings, report: Report
) -> None:
    """Write each figure into `folder` as soon as its runs are done."""
    total = sum(run.work for run in {run for each in exhibits.values() for run in each.runs})
    tables: dict[Run, pd.DataFrame] = {}

    def measure(run: Run) -> pd.DataFrame:
        if run not in tables:
            done = sum(finished.work for finished in tables)
            tables[run] = run.table(
                settings, lambda share: report((done + share * run.work) / total)
            )
        return tables[run]

    for name, exhibit in exhibits.items():
        rows = pd.concat(map(measure, exhibit.runs), ignore_index=True)
        write_exhibit(exhibit, exhibit.select(rows), folder, name)
