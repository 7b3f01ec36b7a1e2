"""A table as it was found: named columns of cells that are not yet interpreted."""

from __future__ import annotations

import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from nvcore._reading.arrays import Floats, Ints, Mask, changes, look_up, present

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
        codes, distinct = _factorized(column)
        values = np.append(np.asarray(distinct, dtype=object), np.array([""], dtype=object))
        if len(codes) and codes.min() < 0:
            codes = np.where(codes < 0, np.int32(len(distinct)), codes)
        return cls(codes, values)

    @classmethod
    def stack(cls, parts: Sequence[Cells]) -> Cells:
        if len(parts) == 1:
            return parts[0]
        offsets = np.cumsum([0] + [len(part.values) for part in parts[:-1]])
        codes = [
            part.codes.astype(np.int64) + offset
            for part, offset in zip(parts, offsets, strict=True)
        ]
        return cls(np.concatenate(codes), np.concatenate([part.values for part in parts]))

    def at(self, rows: Ints | None) -> Cells:
        """Keep `rows`, or all for None."""
        return self if rows is None else Cells(look_up(self.codes, rows), self.values)

    def used(self) -> Mask:
        """Mark the values that some cell has."""
        return present(self.codes, len(self.values))

    def texts(self) -> list[str]:
        return [text_of(value) for value in self.values]

    def where(self, test: Callable[[str], object]) -> Mask:
        """Mark the cells whose text passes `test`."""
        return look_up(np.array([bool(test(text)) for text in self.texts()]), self.codes)

    def text(self, position: int) -> str:
        return text_of(self.values[self.codes[position]])

    def series(self) -> pd.Series[Any]:
        codes, distinct = pd.factorize(self.values)
        categories = pd.Index(distinct, dtype=object)
        return pd.Series(pd.Categorical.from_codes(look_up(codes, self.codes), categories))


def _factorized(column: pd.Series[Any]) -> tuple[Ints, Any]:
    """Return codes, which are -1 where missing, and the values that occur."""
    if isinstance(column.dtype, pd.CategoricalDtype):
        codes, distinct = np.asarray(column.array.codes), column.dtype.categories
        used = present(codes, len(distinct) + 1)[:-1]
        if used.all():
            return codes, distinct
        return look_up(np.append(used.cumsum() - 1, -1).astype(np.int32), codes), distinct[used]
    try:
        if (starts := _starts_of_long_runs(column)) is None:
            return pd.factorize(column.to_numpy() if column.dtype == object else column)
        codes, distinct = pd.factorize(column.iloc[starts])
        return codes.astype(np.int32).repeat(np.diff(starts, append=len(column))), distinct
    except (TypeError, NotImplementedError):  # cells that hold lists or records
        return pd.factorize(column.map(str))


def _starts_of_long_runs(column: pd.Series[Any]) -> Ints | None:
    """In a table that is sorted by item, comparing neighbours is much quicker than hashing."""
    if len(column) < 10_000 or column.iloc[:1000].nunique() > 50:
        return None
    cells = column.to_numpy() if isinstance(column.dtype, np.dtype) else column.array
    if isinstance(cells, np.ndarray) and cells.dtype == object and cells.flags.c_contiguous:
        # Equal names are mostly one object, and addresses compare ten times as fast as text.
        addresses = np.frombuffer(cells.data, np.uintp)
        if len(np.unique(addresses[:1000])) <= 50:
            return np.flatnonzero(changes(addresses))
    try:
        differs = pd.Series(cells[1:] != cells[:-1], copy=False).to_numpy(bool, na_value=True)
    except (TypeError, ValueError):  # pd.NA or an array among objects
        return None
    return np.append(0, np.flatnonzero(differs) + 1)


@dataclass(frozen=True)
class Files:
    """The files from which a grid was put together."""

    names: list[str]
    starts: Ints  # the first row of each
    lacking: dict[int, str] = field(default_factory=dict)  # by column, a file without it

    def of_rows(self, rows: Ints | int) -> Any:
        return np.searchsorted(self.starts, rows, side="right") - 1


@dataclass(frozen=True)
class Grid:
    """Named columns, and a way to say where a row came from."""

    names: list[str]
    columns: list[pd.Series[Any]]
    place: Callable[[int], str]
    delimiter: str | None = None  # set for text files
    files: Files | None = None
    _cells: dict[int, Cells] = field(default_factory=dict, init=False)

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
        if column not in self._cells:
            self._cells[column] = Cells.of(self.columns[column])
        return self._cells[column]

    def with_column(self, position: int, name: str, column: pd.Series[Any]) -> Grid:
        """Replace a column, or add one at the end."""
        names, columns = self.names.copy(), self.columns.copy()
        names[position : position + 1], columns[position : position + 1] = [name], [column]
        return replace(self, names=names, columns=columns)

    def is_numeric(self, column: int) -> bool:
        return self.columns[column].dtype.kind in "iuf"

    def numbers(self, column: int, rows: Ints | None) -> Floats:
        """Return a numeric column. If that needs no copy, the result is read-only."""
        series = self.columns[column]
        if rows is None and isinstance(series.dtype, pd.ArrowDtype) and len(series):
            chunks = series.array.__arrow_array__().chunks
            return np.concatenate([c.to_numpy(zero_copy_only=False) for c in chunks], dtype=float)
        if isinstance(series.dtype, np.dtype) or not series.hasnans:
            numbers = series.to_numpy(getattr(series.dtype, "numpy_dtype", None)).view()
        else:
            numbers = series.to_numpy(np.float64, na_value=np.nan).view()
        numbers.flags.writeable = False
        return np.asarray(numbers, float) if rows is None else look_up(numbers, rows, float)

    def sample(self, column: int, size: int = 200) -> list[str]:
        """Return the distinct texts, blanks aside, in rows spread over a column."""
        series = self.columns[column]
        # An odd step keeps clear of most regular patterns of rows.
        step = len(series) // size | 1
        if step > 1000:  # Arrow would join a column's chunks to take a few cells
            values = [series.array[row] for row in range(0, len(series), step)]
        else:
            values = (series if step == 1 else series.iloc[::step]).tolist()
        return [text for text in dict.fromkeys(map(text_of, values)) if text]
