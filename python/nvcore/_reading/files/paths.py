"""The files behind what a user names: paths, folders, patterns, archives and standard input."""

from __future__ import annotations

import bz2
import glob
import gzip
import io
import lzma
import os
import re
import sys
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path, PurePath
from typing import Any
from urllib.parse import unquote

from nvcore._reading import limits
from nvcore._reading.notes import Notes, quoted_list
from nvcore._support.output import printable

ZIP = b"PK\x03\x04"
DAMAGED_ARCHIVE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError)
_STREAMS: dict[bytes, Any] = {b"\x1f\x8b": gzip, b"BZh91AY&SY": bz2, b"\xfd7zXZ\0": lzma}
_TABLE_SUFFIXES = ".csv .tsv .txt .xlsx .xlsm .xlsb .xls .ods .parquet .pq .json .jsonl .ndjson"
_SUFFIXES = frozenset(["", ".gz", ".bz2", ".xz", ".zip", *_TABLE_SUFFIXES.split()])
_HIDDEN = (".", "_", "~$")  # also _SUCCESS, __MACOSX and the lock of an open workbook


@dataclass(frozen=True)
class File:
    """A file on disk, or one that was unpacked or piped."""

    name: str  # within the folder or archive, if it was found in one
    path: Path | None = None
    content: bytes = b""

    @property
    def size(self) -> int:
        return len(self.content) if self.path is None else self.path.stat().st_size

    @cached_property
    def signature(self) -> bytes:
        if self.path is None:
            return self.content[:256]
        with self.path.open("rb") as stream:
            return stream.read(256)

    @property
    def is_parquet(self) -> bool:
        return self.signature.startswith(b"PAR1")

    @property
    def partition(self) -> dict[str, str]:
        """The columns that Hive writes as folders: store=7/year=2024/part-0.parquet."""
        pairs = (folder.split("=", 1) for folder in PurePath(self.name).parts[:-1] if "=" in folder)
        return {
            unquote(k): "" if v == "__HIVE_DEFAULT_PARTITION__" else unquote(v) for k, v in pairs
        }

    def read(self) -> bytes:
        return self.content if self.path is None else self.path.read_bytes()


def find_files(paths: Sequence[str | os.PathLike[str]], notes: Notes) -> list[File]:
    """Return the files in the order given, and those of a folder or archive by name."""
    found = [file for path in paths for file in _named_by(os.fspath(path), notes)]
    limits.check(len(found), limits.MOST_FILES, "files")
    for file in found:
        if file.size > limits.MOST_BYTES and not file.is_parquet:
            limits.check(file.size, limits.MOST_BYTES, "bytes", "Split the file, or use Parquet.")
    allowance = _Allowance(limits.most_unpacked(sum(file.size for file in found)))
    files = [each for file in found for each in _unpacked(file, allowance, notes)]
    if not files:
        raise ValueError(f"found no table in it, by the extensions {_TABLE_SUFFIXES}")
    return files


def _named_by(name: str, notes: Notes) -> list[File]:
    if name == "-":
        return [
            File("standard input", content=_Allowance(limits.MOST_BYTES).read(sys.stdin.buffer))
        ]
    path = Path(name).expanduser()
    # Windows' shells leave patterns to the program.
    if re.search(r"[*?]", name) and not os.path.exists(path) and (matches := glob.glob(str(path))):
        return [file for match in sorted(matches) for file in _named_by(match, notes)]
    if path.is_dir():
        names = [p.relative_to(path).as_posix() for p in path.rglob("*") if p.is_file()]
        return [File(each, path / each) for each in _tables_among(names, notes)]
    if path.is_file():
        return [File(name, path)]
    with path.open("rb") as stream:  # a pipe can be read only once
        return [File(name, content=_Allowance(limits.MOST_BYTES).read(stream))]


def _tables_among(names: list[str], notes: Notes) -> list[str]:
    """Sort day2 before day10, and leave out what is hidden or is no table."""

    def natural(name: str) -> list[str]:
        return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", name)]

    shown = [n for n in names if not any(part.startswith(_HIDDEN) for part in n.split("/"))]
    others = {name for name in shown if not _may_be_table(PurePath(name))}
    if others:
        notes.tell(f"Files not read: {quoted_list(sorted(others))}.")
    return sorted((name for name in shown if name not in others), key=natural)


def _may_be_table(name: PurePath) -> bool:
    about = name.stem.lower() in ("readme", "license", "licence", "notes")
    return name.suffix.lower() in _SUFFIXES and not about


@dataclass
class _Allowance:
    """The bytes that may be read from streams, whose lengths are unknown or can be false."""

    limit: int
    used: int = 0

    def read(self, stream: Any) -> bytes:
        content = io.BytesIO()
        while piece := stream.read(1 << 20):
            self.used += content.write(piece)
            if self.used > self.limit:
                raise ValueError(
                    f"it holds more than {self.limit:,} bytes, the limit for a stream or for an "
                    "archive of this size. If it is a real table, save it as a plain file."
                )
        return content.getvalue()


def _unpacked(file: File, allowance: _Allowance, notes: Notes, depth: int = 0) -> Iterator[File]:
    module = next((m for mark, m in _STREAMS.items() if file.signature.startswith(mark)), None)
    if module is None and (not file.signature.startswith(ZIP) or _is_workbook(file)):
        yield file
        return
    if depth > 2:
        raise ValueError("archives are nested in it more than three deep. Unpack it first.")
    packed = io.BytesIO(file.read())
    try:
        if module is not None:
            inner = [replace(file, path=None, content=allowance.read(module.open(packed)))]
        else:
            with zipfile.ZipFile(packed) as archive:
                names = [name for name in archive.namelist() if not name.endswith("/")]
                limits.check(len(names), limits.MOST_FILES, "files")
                names = _tables_among(names, notes) if names[1:] else names
                inner = [File(n, content=allowance.read(archive.open(n))) for n in names]
    except DAMAGED_ARCHIVE as error:
        raise ValueError(
            f"the compressed file {printable(PurePath(file.name).name)} is damaged or has a "
            f"password: {printable(error)}"
        ) from error
    for each in inner:
        yield from _unpacked(each, allowance, notes, depth + 1)


def _is_workbook(file: File) -> bool:
    """Workbooks are zip archives too."""
    try:
        with zipfile.ZipFile(file.path or io.BytesIO(file.content)) as archive:
            return not {"[Content_Types].xml", "mimetype"}.isdisjoint(archive.namelist())
    except DAMAGED_ARCHIVE:
        return not file.name.lower().endswith(".zip")
