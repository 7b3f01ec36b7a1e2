"""A progress bar that appears only once a run has proved long."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

# None: a bar if standard error is a terminal. A function is called with the share done, 0 to 1.
Progress = bool | Callable[[float], object] | None
Report = Callable[[float], object]

_QUIET_SECONDS = 0.5


@contextmanager
def progress_reporter(progress: Progress, label: str) -> Iterator[Report]:
    if callable(progress):
        yield progress
        return
    if progress is not None and not isinstance(progress, bool):
        raise TypeError(f"progress must be True, False, None or a function, got {progress!r}")
    if not (progress or (progress is None and sys.stderr and sys.stderr.isatty())):
        yield lambda share: None
        return
    due = time.monotonic() + (0 if progress else _QUIET_SECONDS)
    bar: Any = None
    with ExitStack() as stack:

        def report(share: float) -> None:
            nonlocal bar
            if bar is None and time.monotonic() >= due:
                bar = stack.enter_context(_new_bar(transient=not progress))
                bar.add_task(label, total=1)
            if bar is not None:
                bar.update(bar.task_ids[0], completed=share)

        yield report


def part_of(report: Report, index: int, count: int) -> Report:
    """Return the reporter for one of `count` equal steps."""
    return lambda share: report((index + share) / count)


def _new_bar(transient: bool) -> Any:
    from rich import progress
    from rich.console import Console

    return progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeRemainingColumn(),
        console=Console(stderr=True),
        transient=transient,
        redirect_stdout=False,
    )
