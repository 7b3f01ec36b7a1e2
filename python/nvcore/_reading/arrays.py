"""Array types, and operations that stay small on a hundred million rows."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import DTypeLike, NDArray

Ints = NDArray[np.signedinteger[Any]]
Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]

_BLOCK = 1 << 16
_PRIME_STEP = 61


def first(mask: Mask) -> int:
    """Return the position of the first True."""
    return int(mask.argmax())


def blocks(count: int) -> list[slice]:
    """Cut `count` rows into pieces whose temporaries fit the processor's cache."""
    return [slice(start, start + _BLOCK) for start in range(0, count, _BLOCK)]


def count_where(test: Callable[..., Mask], *columns: NDArray[Any]) -> int:
    """Count the rows that pass `test`, with no mask of them all."""
    pieces = ([column[block] for column in columns] for block in blocks(len(columns[0])))
    return sum(int(np.count_nonzero(test(*piece))) for piece in pieces)


def has_blanks(values: Floats) -> bool:
    return bool(np.isnan(values.min(initial=0)))


def look_up(table: NDArray[Any], codes: Ints, dtype: DTypeLike | None = None) -> NDArray[Any]:
    """Return `table[codes]`, as `dtype`. NumPy would first widen narrow codes, all at once."""
    result = np.empty(len(codes), table.dtype if dtype is None else dtype)

    def fill(block: slice) -> None:
        result[block] = table.take(codes[block])

    # Reordering a large column waits on memory, so it is shared among Arrow's number of threads.
    if min(len(table), len(codes)) < 16 * _BLOCK or pa.cpu_count() == 1:
        for block in blocks(len(codes)):
            fill(block)
    else:
        with ThreadPoolExecutor(min(pa.cpu_count(), 8)) as pool:
            list(pool.map(fill, blocks(len(codes))))
    return result


def present(codes: Ints, size: int, lowest: int = 0) -> Mask:
    """Mark which of `size` codes from `lowest` on occur."""
    seen = np.zeros(size, bool)
    possible = seen[: int(codes.max(initial=lowest)) - lowest + 1] if len(codes) > _BLOCK else seen
    # A spread of rows usually shows them all.
    for block in (slice(None, None, _PRIME_STEP), *blocks(len(codes))):
        places = np.subtract(codes[block], lowest, dtype=np.intp)
        # Looking is quicker than marking, and once a few blocks have passed there is seldom news.
        if not seen.take(places).all():
            seen[places] = True
        if (block.step or size <= _BLOCK) and possible.all():
            break
    return seen


def distinct_days(day: Ints) -> Ints:
    """Return in order the days that occur, without sorting them all."""
    start = int(day.min())
    return np.flatnonzero(present(day, int(day.max()) - start + 1, start)) + start


def tally(codes: Ints, size: int, weights: Floats | None = None, lowest: int = 0) -> Floats:
    """Count, or add up `weights`, for each of `size` codes from `lowest` on."""
    totals = np.zeros(size)
    for block in blocks(len(codes)) if size < 4 * _BLOCK else [slice(None)]:
        totals += np.bincount(
            codes[block] - lowest, None if weights is None else weights[block], size
        )
    return totals


def changes(*columns: NDArray[Any]) -> Mask:
    """Mark the first row, and each that differs from the one before in any column."""
    changed = np.zeros(len(columns[0]), bool)
    changed[:1] = True
    for column in columns:
        changed[1:] |= column[1:] != column[:-1]
    return changed


def combined(*columns: NDArray[Any]) -> Ints:
    """Number the distinct combinations of the columns' values, from 0."""
    codes = np.zeros(len(columns[0]), np.int64)
    for column in columns:
        own, distinct = pd.factorize(column, use_na_sentinel=False)
        codes = pd.factorize(codes * len(distinct) + own)[0]
    return codes


def varies(values: NDArray[Any], starts: Ints) -> Mask:
    """Mark the runs of rows, from each of `starts`, whose values differ. NaN does not count."""
    differs: Mask = np.fmax.reduceat(values, starts) > np.fmin.reduceat(values, starts)
    return differs
