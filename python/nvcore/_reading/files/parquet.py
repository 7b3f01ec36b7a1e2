"""Parquet files, and data sets of many, read a row group at a time."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from nvcore._reading import limits
from nvcore._reading.arrays import Ints
from nvcore._reading.files.frames import series_of
from nvcore._reading.files.paths import File
from nvcore._reading.grid import Files, Grid, text_of
from nvcore._reading.notes import errors_about
from nvcore._support.output import printable

_NARROW_TYPES = (pa.int16(), pa.int32())


def share_a_schema(files: Sequence[File]) -> bool:
    """Tell whether the files are all Parquet, and can be read as one."""
    if not all(file.is_parquet for file in files):
        return False
    schemas = set()
    for file in files:
        with errors_about(file.name), _opened(file) as parquet:
            fields = tuple((field.name, field.type) for field in parquet.schema_arrow)
            schemas.add((fields, tuple(file.partition)))
    return len(schemas) == 1


def read_parquet(files: Sequence[File]) -> Grid:
    """The files have one schema. Folders named `store=7` become columns."""
    pa.array(pd.PeriodIndex([], freq="D").array)  # registers pandas' periods with Arrow
    with _opened(files[0]) as parquet:
        schema = parquet.schema_arrow
    starts = _checked_starts(files, len(schema))
    texts = [field.name for field in schema if str(field.type) in ("string", "large_string")]
    keys = [name for name in files[0].partition if name not in schema.names]
    chunks: list[list[pa.Array]] = [[] for _ in range(len(schema) + len(keys))]
    for file in files:
        with errors_about(file.name if files[1:] else ""), _opened(file, texts) as parquet:
            for group in range(parquet.num_row_groups):
                table = parquet.read_row_group(group)
                for own, column in zip(chunks, table.columns, strict=False):
                    own += map(_narrowed, column.chunks)
                for own, name in zip(chunks[len(schema) :], keys, strict=True):
                    codes = np.zeros(len(table), np.int8)
                    own.append(pa.DictionaryArray.from_arrays(codes, [file.partition[name]]))
    columns = []
    for kind in [*schema.types, *[pa.string()] * len(keys)]:
        columns.append(series_of(_of_one_type(chunks.pop(0), kind)))
        pa.default_memory_pool().release_unused()
    # pandas saves an index without a name under one of its own making.
    names = ["" if n.startswith("__index_level_") else text_of(n) for n in schema.names + keys]
    if len(files) == 1:
        return Grid(names, columns, lambda row: f"row {row + 1}")
    sources = Files([file.name for file in files], starts)

    def place(row: int) -> str:
        file = sources.of_rows(row)
        return f"row {row - starts[file] + 1} of {printable(sources.names[file])}"

    return Grid(names, columns, place, files=sources)


@contextmanager
def _opened(file: File, as_dictionaries: Sequence[str] = ()) -> Iterator[pq.ParquetFile]:
    try:
        source = file.content if file.path is None else file.path
        source = pa.BufferReader(source) if isinstance(source, bytes) else pa.OSFile(str(source))
        with source, pq.ParquetFile(source, read_dictionary=as_dictionaries) as parquet:
            yield parquet
    except (pa.ArrowInvalid, OSError, NotImplementedError) as error:
        raise ValueError(f"not a readable Parquet file: {printable(error)}") from error


def _checked_starts(files: Sequence[File], width: int) -> Ints:
    """Return each file's first row, once the footers show that all is within the limits."""
    rows, unpacked = [0], 0
    for file in files:
        with _opened(file) as parquet:
            groups = [parquet.metadata.row_group(n) for n in range(parquet.num_row_groups)]
            rows.append(sum(group.num_rows for group in groups))
            unpacked += sum(group.total_byte_size for group in groups)
    limits.check_table(sum(rows), width)
    most = limits.most_unpacked(sum(file.size for file in files))
    limits.check(sum(rows) * width, most, "cells, in a file of this size,")
    limits.check(unpacked, most, "bytes once unpacked")
    return np.cumsum(rows[:-1])


def _narrowed(chunk: pa.Array) -> pa.Array:
    """Most quantities fit a quarter of the bytes that they are saved in, and dates a half."""
    kind = chunk.type
    if pa.types.is_timestamp(kind) and kind.tz is None:
        days = chunk.cast(pa.date32())
        return days if days.cast(kind).equals(chunk) else chunk
    for narrow in _NARROW_TYPES if kind in (pa.int32(), pa.int64(), pa.float64()) else ():
        with suppress(pa.ArrowInvalid):  # it does not fit, or has a fraction
            return chunk.cast(narrow)
    return chunk


def _of_one_type(chunks: list[pa.Array], saved_as: pa.DataType) -> list[pa.Array]:
    kinds = {chunk.type for chunk in chunks}
    if kinds == {pa.date32()}:  # in one piece, the days need no copy later
        return [pa.concat_arrays(chunks)]
    if len(kinds) < 2 or all(map(pa.types.is_dictionary, kinds)):
        return chunks or [pa.nulls(0)]
    common = _NARROW_TYPES[-1] if kinds <= set(_NARROW_TYPES) else saved_as
    return [chunk.cast(common) for chunk in chunks]
