"""The rows of some items, from the files of a Parquet data set."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from nvcore._reading import load_sales
from nvcore._reading.cells.labels import parse_items
from nvcore._reading.files.frames import open_frame
from nvcore._reading.files.paths import File, find_files
from nvcore._reading.files.sources import paths_of
from nvcore._reading.notes import Notes, errors_about
from nvcore._reading.options import Options

Files = list[File]


def parquet_files(source: object) -> Files:
    """Return none unless all are Parquet files on disk."""
    if not (paths := paths_of(source)) or "-" in paths:
        return []
    files = [file for file in find_files(paths, Notes()) if file.size]
    if not all(file.path and file.is_parquet for file in files):
        return []
    # A worker has a working directory of its own.
    return [replace(file, path=file.path.resolve()) for file in files if file.path]


def table_of(file: File) -> pa.Table:
    """Folders named `store=7` become columns, as they do in a local run."""
    with errors_about(file.name), pq.ParquetFile(file.path) as parquet:
        table = parquet.read()
    for name, value in file.partition.items():
        if name not in table.column_names:
            codes = np.zeros(len(table), np.int32)
            table = table.append_column(name, pa.DictionaryArray.from_arrays(codes, [value]))
    return table.select([n for n in table.column_names if not n.startswith("__index_level_")])


def item_columns(files: Files, options: Options) -> list[str]:
    """Return the columns that name items, going by the first, the middle and the last file."""
    sample = [files[index] for index in sorted({0, len(files) // 2, len(files) - 1})]
    table = pa.concat_tables(map(table_of, sample), promote_options="permissive")
    columns = list(load_sales(table, replace(options, absent="skip")).name_parts)
    return columns if set(columns) <= set(table.column_names) else []


def rows_of(files: Files, columns: list[str], items: Collection[str]) -> pa.Table:
    tables = []
    for table in map(table_of, files):
        if len(table):
            named = parse_items(open_frame(table.select(columns)), [*range(len(columns))], None)
            table = table.filter(np.array([label in items for label in named.labels])[named.codes])
        tables.append(table)
    return pa.concat_tables(tables, promote_options="permissive")
