"""Item names and yes-or-no cells."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from nvcore._reading import vocabulary
from nvcore._reading.arrays import Floats, Ints, first, look_up, present
from nvcore._reading.grid import Cells, Grid
from nvcore._reading.notes import Notes, quoted
from nvcore._reading.options import hint
from nvcore._support.output import unescape_formula


class Items(NamedTuple):
    labels: list[str]  # sorted
    codes: Ints  # each row's position among the labels
    parts: dict[str, list[str]]  # for each column that was joined, each item's text


def numbered_items(names: list[tuple[str, ...]], codes: Ints, columns: list[str]) -> Items:
    """Join each name's parts, merge equal names, drop unused ones and number the rest in order."""
    used = np.flatnonzero(present(codes, len(names))).tolist()
    texts = [" / ".join(filter(None, name)) for name in names]
    parts = {texts[code]: names[code] for code in used}
    labels = sorted(parts)
    numbers = {label: number for number, label in enumerate(labels)}
    renumbered = np.array([numbers.get(text, -1) for text in texts], dtype=np.int32)
    is_same = codes.dtype == np.int32 and renumbered[used].tolist() == used
    return Items(
        labels,
        codes if is_same else look_up(renumbered, codes),
        {name: [parts[label][n] for label in labels] for n, name in enumerate(columns)},
    )


def parse_items(
    grid: Grid, columns: list[int], rows: Ints | None, variants: Sequence[int] = ()
) -> Items:
    """Name each row's item. Columns are joined, and `variants` where an item has several."""
    names: list[tuple[str, ...]] = [()]
    codes: Ints = np.zeros(len(grid if rows is None else rows), dtype=np.int8)
    for column in (*columns, *variants):
        cells = grid.cells(column).at(rows)
        texts = cells.texts()
        _refuse_rounded_codes(cells, grid.names[column])
        if grid.delimiter is not None:
            texts = [_without_spreadsheet_guard(text) for text in texts]
        if column == columns[0]:
            names, codes = [(text,) for text in texts], cells.codes
        else:
            codes, pairs = pd.factorize(codes.astype(np.int64) * len(texts) + cells.codes)
            parts = (divmod(pair, len(texts)) for pair in pairs.tolist())
            names = [(*names[a], texts[b]) for a, b in parts]
        if column in variants:
            names = _without_sole_variants(names)
    return numbered_items(names, codes, [grid.names[column] for column in (*columns, *variants)])


def _without_sole_variants(names: list[tuple[str, ...]]) -> list[tuple[str, ...]]:
    """Jam that comes in one size is "Jam" rather than "Jam / Regular"."""
    variants = Counter(name[:-1] for name in set(names))
    return [name if variants[name[:-1]] > 1 else (*name[:-1], "") for name in names]


def _refuse_rounded_codes(cells: Cells, name: str) -> None:
    for value in cells.values:
        if isinstance(value, float) and 2**53 <= abs(value) < np.inf:
            raise ValueError(
                f"the column {quoted(name)} holds codes such as {value:.0f} as floating-point "
                "numbers, which lose digits and merge items. Store them as text or as integers."
            )


def _without_spreadsheet_guard(text: str) -> str:
    """Exports write ="007" or '=1+1 to keep a spreadsheet from changing them."""
    if not text.startswith(("=", "'")):
        return text
    match = re.fullmatch(r'="([^"]*)"', text)
    return match[1] if match else unescape_formula(text)


def note_doubtful_names(labels: list[str], notes: Notes) -> None:
    for label in labels:
        if "E+" in label and re.fullmatch(r"\d[.,]\d{1,5}E\+1\d", label):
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


def flag_of_text(text: str) -> float:
    """Return 1 for yes, 0 for no, NaN for blank and -1 for anything else."""
    word = re.sub(r"[.,]0+$|[ _]|(?<=\w)-", "", text.casefold())
    if word in vocabulary.YES or word in vocabulary.NO:
        return float(word in vocabulary.YES)
    return np.nan if vocabulary.means_blank(text) else -1.0


def parse_flags(cells: Cells, name: str, place: Callable[[int], str]) -> Floats:
    """Return 1 for yes, 0 for no and NaN for blank."""
    flags = look_up(np.array([flag_of_text(text) for text in cells.texts()]), cells.codes)
    if (flags < 0).any():
        position = first(flags < 0)
        raise ValueError(
            f"{place(position)}: {quoted(cells.text(position))} in the column {quoted(name)} is "
            f"neither yes nor no. Write 1 or 0, or pass {hint('ignore', name)}."
        )
    return flags
