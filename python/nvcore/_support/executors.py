"""Tasks spread over an executor, whose results come back in order."""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, TypeVar

from nvcore._support.progress import Report

if TYPE_CHECKING:
    from concurrent.futures import Executor

T = TypeVar("T")

_POLL_SECONDS = 0.1


def as_executor(executor: Any) -> "Executor":
    """Return a `concurrent.futures.Executor`, given one or a Dask `Client`."""
    # A client has `submit` too, but its futures are not those of concurrent.futures.
    if hasattr(executor, "get_executor"):
        executor = executor.get_executor(pure=False)
    if not hasattr(executor, "submit"):
        raise TypeError(
            f"executor must be a concurrent.futures.Executor or a Dask Client, got {executor!r}"
        )
    checked: Executor = executor
    return checked


def run_on(
    executor: object, task: Callable[..., T], arguments: Iterable[tuple[Any, ...]], report: Report
) -> list[T]:
    """Return ``task(*each)`` for each of `arguments`. The first failure cancels the rest."""
    from concurrent.futures import FIRST_EXCEPTION, wait

    pool, futures = as_executor(executor), []
    try:
        for each in arguments:
            futures.append(pool.submit(task, *each))
        pending = set(futures)
        while pending:
            # On Windows, Ctrl-C does not interrupt a wait that has no timeout.
            done, pending = wait(pending, _POLL_SECONDS, FIRST_EXCEPTION)
            for future in done:
                future.result()
            report(1 - len(pending) / len(futures))
    finally:
        for future in futures:
            future.cancel()
    return [future.result() for future in futures]
