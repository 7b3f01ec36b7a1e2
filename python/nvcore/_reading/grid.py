"""A table as it was found: named columns of cells that are not yet interpreted."""

from __future__ import annotations

import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from nvcore._reading.arrays import Floats, Ints, Mask, tally

_INVISIBLE = {0: None, 0x200B: None, 0xFEFF: None, 0xA0: " ", 0x202F: " "}


def text_of(value: object) -> str:
    """Return a cell as trimmed text. A spreadsheet's 7.0 is "7", and a missing value is ""."""
    if isinstance(value, str):
        if value.isascii():
            return value.replace("\0", "").strip()
        return unicodedata.normalize("NFC", value.translate(_INVISIBLE)).strip()
    if value is None or value is pd.NA or value is pd.NaT:
        return ""
    if isinstance(value, float | np.floating):
        return "" if np.isnan(value) else str(value).removesuffix(".0")
    return str(value)


@dataclass(frozen=True)
class Cells:
    """Cells as `values[codes]`, so that each distinct value is interpreted once."""

    codes: Ints
    values: NDArray[Any]

    @classmethod
    def of(cls, column: pd.Series[Any]) -> Cells:
        try:
            codes, distinct = pd.factorize(column)
        except (TypeError, NotImplementedError):  # cells that hold lists or records
            codes, distinct = pd.factorize(column.map(str))
        values = np.append(np.asarray(distinct, dtype=object), np.array([""], dtype=object))
        codes[codes < 0] = len(distinct)
        return cls(codes.astype(np.int64, copy=False), values)

    @classmethod
    def stack(cls, parts: Sequence[Cells]) -> Cells:
        if len(parts) == 1:
            return parts[0]
        offsets = np.cumsum([0] + [len(part.values) for part in parts[:-1]])
        codes = [part.codes + offset for part, offset in zip(parts, offsets, strict=True)]
        return cls(np.concatenate(codes), np.concatenate([part.values for part in parts]))

    def at(self, rows: Ints) -> Cells:
        return Cells(self.codes[rows], self.values)

    def used(self) -> Mask:
        """Mark the values that some cell has."""
        return tally(self.codes, len(self.values)) > 0

    def texts(self) -> list[str]:
        return [text_of(value) for value in self.values]

    def where(self, test: Callable[[str], object]) -> Mask:
        """Mark the cells whose text passes `test`."""
        return np.array([bool(test(text)) for text in self.texts()])[self.codes]

    def text(self, position: int) -> str:
        return text_of(self.values[self.codes[position]])


@dataclass(frozen=True)
class Grid:
    """Named columns, and a way to say where a row came from."""

    names: list[str]
    columns: list[pd.Series[Any]]
    place: Callable[[int], str]
    delimiter: str | None = None  # set for text files

    @classmethod
    def of(
        cls,
        names: Sequence[object],
        body: pd.DataFrame,
        place: Callable[[int], str],
        delimiter: str | None = None,
    ) -> Grid:
        columns = [column for _, column in body.items()]
        titles = [text_of(name) for name in names][: len(columns)]
        return cls(titles + [""] * (len(columns) - len(titles)), columns, place, delimiter)

    def __len__(self) -> int:
        return len(self.columns[0]) if self.columns else 0

    def cells(self, column: int) -> Cells:
        return Cells.of(self.columns[column])

    def is_numeric(self, column: int) -> bool:
        return self.columns[column].dtype.kind in "iuf"

    def numbers(self, column: int, rows: Ints) -> Floats:
        return np.asarray(self.columns[column].to_numpy(np.float64, na_value=np.nan)[rows])

    def sample(self, column: int, size: int = 200) -> list[str]:
        """Return the distinct texts, blanks aside, in rows spread over a column."""
        series = self.columns[column]
        # An odd step keeps clear of most regular patterns of rows.
        values = series.iloc[:: len(series) // size | 1].tolist()
        return [text for text in dict.fromkeys(map(text_of, values)) if text]
