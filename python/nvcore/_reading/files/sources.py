"""Open files of any supported kind, or a data frame, as one grid."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from typing import Any

from nvcore._reading.files.frames import open_frame, read_json
from nvcore._reading.files.parquet import read_parquet, share_a_schema
from nvcore._reading.files.paths import ZIP, File, find_files
from nvcore._reading.files.stacking import stacked, with_file_names, with_partition
from nvcore._reading.files.text_files import read_plain_file, read_text
from nvcore._reading.files.workbooks import read_workbook
from nvcore._reading.grid import Grid
from nvcore._reading.notes import Notes, counted, errors_about, quoted_list
from nvcore._reading.options import Options

_WORKBOOKS = (ZIP, b"\xd0\xcf\x11\xe0")
_JSON = re.compile(rb'(\xef\xbb\xbf)?\s*(\[\s*[\[{]|\{\s*")')
_UNSUPPORTED = {
    b"%PDF": "a PDF: export the table as CSV or xlsx",
    b"\x89PNG": "a picture, not a table",
    b"\xff\xd8\xff": "a picture, not a table",
    b"7z\xbc\xaf": "a 7z archive: unpack it first",
    b"Rar!\x1a": "a RAR archive: unpack it first",
}


def paths_of(source: object) -> Sequence[str | os.PathLike[str]]:
    """Return the paths that `source` gives, which for a frame are none."""
    paths: list[Any] = list(source) if isinstance(source, list | tuple) else [source]
    return paths if all(isinstance(path, str | os.PathLike) for path in paths) else []


def source_name(source: object) -> str:
    """Return what to call a single path in a message, and otherwise ""."""
    paths = paths_of(source)
    name = os.fspath(paths[0]) if len(paths) == 1 else ""
    return "standard input" if name == "-" else name


def open_source(
    source: object, options: Options, notes: Notes, names: frozenset[str] | None = None
) -> Grid:
    """`names` are the keys of a side table's columns, and None stands for a sales table."""
    if not (paths := paths_of(source)):
        return open_frame(source)
    files = find_files(paths, notes)
    if len(files) == 1:
        grid = _open_file(files[0], options, notes, names)
        return with_file_names(with_partition(grid, files[0]), options)
    if empty := [file.name for file in files if not file.size]:
        notes.tell(f"Empty files: {quoted_list(empty)}.")
        files = [file for file in files if file.size] or files
    notes.tell(f"Read {counted(len(files), 'file')} as one table.")
    if share_a_schema(files):
        return with_file_names(read_parquet(files), options)
    grids, own_notes = [], Notes()
    for file in files:
        with errors_about(file.name):
            grid = _open_file(file, options, own_notes, names)
        grids.append(with_partition(grid, file))
    notes.adopt(own_notes)
    return with_file_names(stacked(grids, [file.name for file in files]), options)


def _open_file(file: File, options: Options, notes: Notes, names: frozenset[str] | None) -> Grid:
    """Go by the content: exports often carry the wrong extension."""
    if file.is_parquet:
        return read_parquet([file])
    is_text = not file.signature.startswith((*_WORKBOOKS, *_UNSUPPORTED))
    is_text &= not _JSON.match(file.signature)
    if is_text and file.path and (grid := read_plain_file(file.path, options, names)):
        return grid
    data = file.read()
    for signature, kind in _UNSUPPORTED.items():
        if data.startswith(signature):
            raise ValueError(f"the file is {kind}")
    if data.startswith(_WORKBOOKS):
        return read_workbook(data, options, notes, names)
    return read_json(data) if _JSON.match(data) else read_text(data, options, notes, names)
