"""Files that are written whole or not at all, and users' text that stays text."""

from __future__ import annotations

import json
import os
import re
import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

# Control characters, line separators, direction overrides and undecodable bytes.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
# Leading apostrophes count too, so that removing one always restores the original.
_FORMULA = re.compile(r"'*(?:[\t\r\n]|\s*[=+\-@＝＋－＠])")


def printable(text: object) -> str:
    r"""Return `text` on one line, with anything that could steer a terminal spelled out.

    >>> print(printable("rye\x1b[2J\n"))
    rye\x1b[2J\n
    """
    return _UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1], str(text))


def escape_formula(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would calculate."""
    return "'" + text if _FORMULA.match(text) else text


def unescape_formula(text: str) -> str:
    """Undo `escape_formula`."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


@contextmanager
def atomic_path(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a scratch path with the same extension, which replaces `path` on success.

    If the block fails, `path` is left as it was. A link is followed, and a file that is
    replaced keeps its permissions.
    """
    check_destination(path, ())
    target = Path(os.path.realpath(path))
    if target.exists() and not target.is_file():
        raise ValueError(f"cannot write {printable(path)}: it is not an ordinary file")
    if target.exists() and not os.access(target, os.W_OK):
        raise ValueError(f"cannot write {printable(path)}: it is read-only")
    scratch = target.with_name(f".nvcore-{secrets.token_hex(8)}{Path(path).suffix}")
    try:
        scratch.touch(exist_ok=False)
        if target.exists():
            shutil.copymode(target, scratch)
        yield scratch
        with scratch.open("rb+") as written:
            os.fsync(written.fileno())
        scratch.replace(target)
    except OSError as error:
        if error.errno is None or error.filename not in (None, scratch, str(scratch)):
            raise
        raise OSError(error.errno, error.strerror, os.fspath(path)) from error
    finally:
        scratch.unlink(missing_ok=True)


def check_destination(path: str | os.PathLike[str], sources: Iterable[object]) -> None:
    """Refuse, before any long work, a file that has no folder or is one of those being read."""
    if not Path(os.path.realpath(path)).parent.is_dir():
        raise ValueError(f"cannot write {printable(path)}: its folder does not exist")
    for source in sources:
        if isinstance(source, list | tuple):
            check_destination(path, source)
        elif isinstance(source, str | os.PathLike) and _is_same_file(path, source):
            raise ValueError(f"cannot write {printable(path)}: it is the file being read")


def _is_same_file(a: str | os.PathLike[str], b: str | os.PathLike[str]) -> bool:
    return os.path.exists(a) and os.path.exists(b) and os.path.samefile(a, b)


def table_format(path: str | os.PathLike[str]) -> str:
    """Return "csv", "json" or "xlsx". Call it before long work, to refuse a bad name early."""
    extension = Path(path).suffix.lower()
    if extension not in (".csv", ".json", ".xlsx"):
        raise ValueError(
            f"cannot write {printable(path)}: its name must end in .csv or .json, or in .xlsx"
        )
    return extension[1:]


def write_table(frame: pd.DataFrame, path: str | os.PathLike[str]) -> None:
    """Write the columns of `frame` as CSV, a JSON list of records or a workbook, by extension."""
    kind = table_format(path)
    with atomic_path(path) as scratch:
        if kind == "xlsx":
            from nvcore._support.workbook import write_workbook

            write_workbook(frame, scratch)
        else:
            scratch.write_bytes(_as_csv(frame) if kind == "csv" else _as_json(frame))


def _as_csv(frame: pd.DataFrame) -> bytes:
    def escape(value: object) -> object:
        return escape_formula(value) if isinstance(value, str) else value

    safe = frame.rename(columns=escape)
    for position, dtype in enumerate(frame.dtypes):
        if dtype.kind not in "biufmM":
            safe.isetitem(position, frame.iloc[:, position].astype(object).map(escape).to_numpy())
    # With this line ending, text that holds either of its characters is quoted.
    text = safe.to_csv(index=False, lineterminator="\r\n")
    # Without a byte-order mark, Excel reads UTF-8 as the local code page.
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def _as_json(frame: pd.DataFrame) -> bytes:
    plain = frame.replace([float("inf"), float("-inf")], float("nan"))
    for position, dtype in enumerate(frame.dtypes):
        if dtype.kind == "M":
            dates = frame.iloc[:, position]
            plain.isetitem(position, dates.astype(str).where(dates.notna()).to_numpy())
    records = plain.astype(object).where(plain.notna(), None).to_dict("records")
    return (json.dumps(records, indent=2, default=str) + "\n").encode()
