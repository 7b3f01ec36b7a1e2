"""A progress bar that appears only once a run has proved long."""

import builtins
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

# None: a bar in a terminal or a notebook. A function is called with the share done, 0 to 1.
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
    in_notebook = _in_notebook()
    is_watched = in_notebook or (sys.stderr and sys.stderr.isatty())
    if not (progress or (progress is None and is_watched)):
        yield lambda share: None
        return
    due = time.monotonic() + (0 if progress else _QUIET_SECONDS)
    draw: Report | None = None
    with ExitStack() as stack:

        def report(share: float) -> None:
            nonlocal draw
            if draw is None and time.monotonic() >= due:
                bar = _text_bar(label) if in_notebook else _rich_bar(label, transient=not progress)
                draw = stack.enter_context(bar)
            if draw is not None:
                draw(share)

        yield report


def part_of(report: Report, index: int, count: int) -> Report:
    """Return the reporter for one of `count` equal steps."""
    return lambda share: report((index + share) / count)


def _in_notebook() -> bool:
    shell = getattr(builtins, "get_ipython", lambda: None)()
    return shell is not None and type(shell).__name__ != "TerminalInteractiveShell"


@contextmanager
def _text_bar(label: str) -> Iterator[Report]:
    """One line, redrawn in place. In a notebook, Rich's bar would need ipywidgets."""
    shown = -1

    def draw(share: float) -> None:
        nonlocal shown
        if (percent := int(100 * share)) != shown:
            shown = percent
            line = f"\r{label} [{'#' * (percent // 4):.<25}] {percent:3}%"
            print(line, end="", file=sys.stderr, flush=True)

    try:
        yield draw
    finally:
        print(file=sys.stderr)


@contextmanager
def _rich_bar(label: str, transient: bool) -> Iterator[Report]:
    from rich import progress
    from rich.console import Console

    with progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeRemainingColumn(),
        console=Console(stderr=True),
        transient=transient,
        redirect_stdout=False,
    ) as bar:
        task = bar.add_task(label, total=1)
        yield lambda share: bar.update(task, completed=share)
