"""Results as one HTML page that needs no server or network."""

import os
from pathlib import Path

from nvcore._support.output import atomic_path, check_destination, printable

ReportPath = str | os.PathLike[str] | None


def check_report(path: object, *sources: object) -> None:
    """`sources` are the tables being read, of which none may be written over."""
    if path is None:
        return
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"report must be a path, got {path!r}")
    if Path(path).suffix.lower() not in (".html", ".htm"):
        raise ValueError(f"cannot write {printable(path)}: a report's name must end in .html")
    check_destination(path, sources)


def write_report(html: str, path: str | os.PathLike[str]) -> None:
    with atomic_path(path) as scratch:
        scratch.write_bytes(html.encode(errors="backslashreplace"))
