"""Item names and yes-or-no cells."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable

import numpy as np
import pandas as pd

from nvcore._reading import vocabulary
from nvcore._reading.grid import Cells, Floats, Grid, Ints, first
from nvcore._reading.notes import Notes, quoted
from nvcore._reading.options import hint
from nvcore._support.output import unescape_formula


def sorted_labels(texts: list[str], codes: Ints) -> tuple[list[str], Ints]:
    """Merge equal texts, drop unused ones, and number the rest in order."""
    used = np.flatnonzero(np.bincount(codes, minlength=len(texts)))
    labels = sorted({texts[code] for code in used})
    numbers = {label: number for number, label in enumerate(labels)}
    return labels, np.array([numbers.get(text, -1) for text in texts], dtype=np.int64)[codes]


def parse_items(grid: Grid, columns: list[int], rows: Ints) -> tuple[list[str], Ints]:
    """Return the names and each row's position among them. Several columns are joined."""
    labels, codes = [""], np.zeros(len(rows), dtype=np.int64)
    for column in columns:
        cells = grid.cells(column).at(rows)
        texts = cells.texts()
        if grid.delimiter is not None:
            texts = [_without_spreadsheet_guard(text) for text in texts]
        if column == columns[0]:
            labels, codes = texts, cells.codes
        else:
            codes, pairs = pd.factorize(codes * len(texts) + cells.codes)
            parts = (divmod(pair, len(texts)) for pair in pairs.tolist())
            labels = [" / ".join(filter(None, (labels[a], texts[b]))) for a, b in parts]
    return sorted_labels(labels, codes)


def _without_spreadsheet_guard(text: str) -> str:
    """Exports write ="007" or '=1+1 to keep a spreadsheet from changing them."""
    match = re.fullmatch(r'="([^"]*)"', text)
    return match[1] if match else unescape_formula(text)


def note_doubtful_names(labels: list[str], notes: Notes) -> None:
    for label in labels:
        if re.fullmatch(r"\d[.,]\d{1,5}E\+1\d", label):
            notes.assume(
                f"The item {quoted(label)} looks like a long code that a spreadsheet rounded, "
                "which can merge different items; export the column as text."
            )
            break
    spellings: dict[str, str] = {}
    for label in labels:
        plain = " ".join(unicodedata.normalize("NFKC", label).casefold().rstrip(".").split())
        if (other := spellings.setdefault(plain, label)) != label:
            notes.assume(f"{quoted(other)} and {quoted(label)} were kept as different items.")
            break


def parse_flags(cells: Cells, name: str, place: Callable[[int], str]) -> Floats:
    """Return 1 for yes, 0 for no and NaN for blank."""
    bad = -1.0

    def flag(text: str) -> float:
        word = re.sub(r"[.,]0+$|[ _]|(?<=\w)-", "", text.casefold())
        if word in vocabulary.YES or word in vocabulary.NO:
            return float(word in vocabulary.YES)
        return np.nan if vocabulary.means_blank(text) else bad

    flags = np.array([flag(text) for text in cells.texts()])[cells.codes]
    if (flags == bad).any():
        position = first(flags == bad)
        raise ValueError(
            f"{place(position)}: {quoted(cells.text(position))} in the column {quoted(name)} is "
            f"neither yes nor no. Write 1 or 0, or pass {hint('ignore', name)}."
        )
    return flags
