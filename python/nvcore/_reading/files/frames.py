"""pandas, Polars and Arrow tables, and JSON records, as grids."""

from __future__ import annotations

import json
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from nvcore._reading import limits
from nvcore._reading.grid import Grid, text_of

_KEPT_IN_ARROW = ("string", "large_string", "double", "date32[day]")


def open_frame(frame: Any) -> Grid:
    """The grid shares the frame's data and only reads it."""
    if not isinstance(frame, pd.DataFrame) and hasattr(frame, "collect_schema"):
        frame = frame.lazy().collect().to_arrow()  # to_pandas would round integers beside a null
    if isinstance(frame, pa.Table):
        limits.check_table(*frame.shape)
        columns = [series_of(column.chunks or [pa.nulls(0)]) for column in frame.columns]
        return Grid([text_of(name) for name in frame.column_names], columns, "row {}".format)
    if isinstance(frame, pd.Series) and isinstance(frame.index, pd.DatetimeIndex | pd.PeriodIndex):
        frame = frame.to_frame("sales" if frame.name is None else frame.name)
    converted = frame.to_pandas() if hasattr(type(frame), "to_pandas") else frame
    if not isinstance(converted, pd.DataFrame):
        raise TypeError(
            f"table must be a path or a pandas or Polars DataFrame, got {type(frame).__name__}"
        )
    limits.check_table(*converted.shape)
    index = converted.index
    if any(name is not None and name not in converted.columns for name in index.names) or (
        index.name is None and index.inferred_type in ("datetime64", "date", "period")
    ):
        converted = converted.reset_index(allow_duplicates=True)
    return Grid.of(list(converted.columns), converted, "row {}".format)


def series_of(chunks: Sequence[pa.Array]) -> pd.Series[Any]:
    """Keep integers exact, and make no Python object for each row of text."""
    kind = chunks[0].type
    if pa.types.is_dictionary(kind):
        return _from_dictionaries(chunks)
    column = pa.chunked_array(chunks)
    if str(kind) == "string_view":
        column = column.cast(pa.large_string())
    if pa.types.is_integer(kind) or str(column.type) in _KEPT_IN_ARROW:
        return pd.Series(pd.arrays.ArrowExtensionArray(column), copy=False)
    series: pd.Series[Any] = column.to_pandas(date_as_object=False)
    return series


def _from_dictionaries(chunks: Sequence[pa.DictionaryArray]) -> pd.Series[Any]:
    """Each chunk has a dictionary of its own, though often the same as the one before."""
    dictionaries: list[pa.Array] = []
    offsets, total = [], 0
    for chunk in chunks:
        if not dictionaries or not chunk.dictionary.equals(dictionaries[-1]):
            dictionaries.append(chunk.dictionary)
            total += len(chunk.dictionary)
        offsets.append(total - len(chunk.dictionary))
    merged = pa.concat_arrays(dictionaries).dictionary_encode()
    # The types are those that pandas would choose, so that it does not copy the codes.
    size = len(merged.dictionary)
    code_type: Any = next(t for t in (np.int8, np.int16, np.int32) if size < np.iinfo(t).max)
    numbers = merged.indices.fill_null(-1).to_numpy().astype(code_type)
    codes, row = np.empty(sum(map(len, chunks)), code_type), 0
    for chunk, offset in zip(chunks, offsets, strict=True):
        own = np.append(numbers[offset : offset + len(chunk.dictionary)], code_type(-1))
        indices = chunk.indices
        if indices.null_count:
            indices = indices.cast(pa.int32()).fill_null(len(own) - 1)
        codes[row : row + len(chunk)] = pa.array(own).take(indices).to_numpy()
        row += len(chunk)
    categories = pd.Index(merged.dictionary.to_pylist(), dtype=object)
    return pd.Series(pd.Categorical.from_codes(codes, categories, validate=False), copy=False)


def read_json(data: bytes) -> Grid:
    """Read a list of records, or a record on each line."""
    limits.check(len(data), limits.MOST_JSON_BYTES, "bytes of JSON", "Save it as CSV or Parquet.")
    try:
        text = data.decode("utf-8-sig").strip()
        if text.startswith("{") and "\n" in text and text.partition("\n")[0].rstrip()[-1] == "}":
            records = [json.loads(line) for line in text.split("\n") if line.strip()]
        else:
            records = json.loads(text)
    except RecursionError:
        raise ValueError("the JSON is nested too deeply to be a list of records") from None
    except ValueError as error:
        raise ValueError(f"not readable as JSON: {error}") from None
    if isinstance(records, dict):  # a web service's answer: {"data": [...], "page": 1}
        lists = [value for value in records.values() if isinstance(value, list) and value]
        records = lists[0] if len(lists) == 1 else records
    if not isinstance(records, list) or not all(isinstance(record, dict) for record in records):
        raise ValueError('the JSON must be a list of records, such as [{"date": ..., "sales": 3}]')
    names = list({name: None for record in records for name in record})
    limits.check_table(len(records), len(names))
    implied = len(records) * len(names) - sum(map(len, records))
    limits.check(implied, limits.MOST_IMPLIED_CELLS, "keys missing from records")
    columns = [pd.Series([_flat(r.get(name)) for r in records], dtype=object) for name in names]
    return Grid([text_of(name) for name in names], columns, lambda row: f"row {row + 1}")


def _flat(value: object) -> object:
    """Nested values are never read, and deep ones cannot even be printed."""
    return "[...]" if isinstance(value, list | dict) else value
