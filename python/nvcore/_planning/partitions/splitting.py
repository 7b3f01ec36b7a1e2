"""Cut a data set into parts, and work on each."""

import math
import os
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple, TypeVar

import numpy as np
import pyarrow as pa

from nvcore._planning.partitions.files import Files, item_columns, parquet_files, rows_of
from nvcore._planning.partitions.merging import merged_notes
from nvcore._planning.partitions.survey import Survey, items_showing_dates, survey
from nvcore._planning.request import Request
from nvcore._planning.running import Work
from nvcore._planning.sample import sampled_items
from nvcore._reading import load_sales
from nvcore._reading.notes import Notes
from nvcore._reading.options import Options
from nvcore._support.executors import as_executor, run_on
from nvcore._support.progress import progress_reporter
from nvcore._support.warn import warn_user

T = TypeVar("T")

# Fewer would spend most of their time on the items that all parts share.
PART_ITEMS = 5000
_MOST_SURVEYS = 64
# The arguments of a `Request` that link items to one another.
_INDIVISIBLE = ("capacity", "budget", "sell_outs")
_SIDE_TABLES = ("catalogue", "on_order", "future", "holidays", "capacity", "budget")


class _Part(NamedTuple):
    files: Files  # those that have rows of its own
    columns: list[str]  # that name items
    own: list[str]  # the items to read from the files
    shared_rows: pa.Table  # of the items that every part has


def in_parts(
    executor: object,
    work: Work[T],
    source: object,
    reading: dict[str, Any],
    request: Request,
    has_page: bool = False,
) -> tuple[list[T], list[str]]:
    """Return the result of `work` for each part, and the notes. A part may be the whole."""
    pool, options = as_executor(executor), Options.of(reading)
    paths: Any = {name: _with_full_path(getattr(request, name)) for name in _SIDE_TABLES}
    remote = replace(request, progress=False, threads=request.threads or 1, **paths)
    indivisible = [name for name in _INDIVISIBLE if getattr(request, name) is not None]
    indivisible += ["report"] * has_page
    with progress_reporter(request.progress, "Planning") as report:
        parts = [] if indivisible else _split(pool, source, options, remote)
        parts = parts or [(_with_full_path(source), remote)]
        tasks = [(work, part, options, asked) for part, asked in parts]
        results, notes = zip(*run_on(pool, _work_on, tasks, report), strict=True)
    merged = merged_notes(notes)
    if indivisible:
        merged.assume(f"{indivisible[0]} needs all items at once, so a single worker planned them.")
    for assumption in merged.assumptions:
        warn_user(assumption)
    return list(results), merged.all


def _split(
    pool: object, source: object, options: Options, request: Request
) -> list[tuple[object, Request]]:
    if not (files := parquet_files(source)):
        return []
    (columns,) = run_on(pool, item_columns, [(files, options)], _unreported)
    if not columns:
        return []
    size = math.ceil(len(files) / _MOST_SURVEYS)
    batches = [files[first : first + size] for first in range(0, len(files), size)]
    surveys = run_on(pool, survey, [(each, columns, options) for each in batches], _unreported)
    # Items that share files are neighbours here, so that a part reads few files.
    names = list(dict.fromkeys(name for each in surveys for name in each.items))
    if (is_sampled := sampled_items(names)).all():
        return []
    shared = {names[item] for item in np.flatnonzero(is_sampled)} | items_showing_dates(surveys)
    tasks = [(each, columns, shared) for each in batches]
    shared_rows = pa.concat_tables(
        run_on(pool, rows_of, tasks, _unreported), promote_options="permissive"
    )

    size = math.ceil(len(names) / max(math.ceil(len(names) / PART_ITEMS), 2))
    everything, parts = frozenset(names), list[tuple[object, Request]]()
    for first in range(0, len(names), size):
        own = names[first : first + size]
        unshared = set(own) - shared
        part = _Part(_files_with(unshared, batches, surveys), columns, [*unshared], shared_rows)
        parts.append((part, _for_part(request, own, everything - shared - unshared)))
    return parts


def _files_with(items: set[str], batches: list[Files], surveys: list[Survey]) -> Files:
    pairs = zip(batches, surveys, strict=True)
    return [file for files, each in pairs if not items.isdisjoint(each.items) for file in files]


def _for_part(request: Request, own: list[str], elsewhere: frozenset[str]) -> Request:
    lot = request.lot
    if isinstance(lot, Mapping):
        lot = {item: size for item, size in lot.items() if str(item) not in elsewhere}
    return replace(request, only=own, elsewhere=elsewhere, lot=lot)


def _with_full_path(source: object) -> object:
    """A worker has a working directory of its own."""
    if isinstance(source, str | os.PathLike) and os.path.exists(source):
        return os.path.abspath(source)
    return source


def _work_on(work: Work[T], source: object, options: Options, request: Request) -> tuple[T, Notes]:
    if isinstance(source, _Part):
        own = [rows_of(source.files, source.columns, set(source.own))] if source.files else []
        options = replace(options, item=source.columns)
        source = pa.concat_tables([source.shared_rows, *own], promote_options="permissive")
    sales = load_sales(source, options, details=request.sell_outs is not None)
    notes = Notes(list(sales.notes.all), list(sales.notes.assumptions))
    return work(sales, request, notes), notes


def _unreported(share: float) -> None:
    """The surveys are over too soon to show."""
