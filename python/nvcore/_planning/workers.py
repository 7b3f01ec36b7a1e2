"""Work on many items, on all cores."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from nvcore._simulation.runs import thread_count
from nvcore._support.progress import Report

# Small enough that Ctrl-C, which waits for the chunks under way, is felt at once.
_CHUNK = 16
# More would only queue for the GIL, which each item needs for part of its work.
_MOST_USEFUL_THREADS = 8


def for_each_item(
    work: Callable[[int], None], count: int, threads: int | None, report: Report
) -> None:
    """Call `work` with each number below `count`. With one thread, that is the caller's."""

    def work_on_chunk(start: int) -> float:
        stop = min(start + _CHUNK, count)
        for item in range(start, stop):
            work(item)
        return stop / count

    starts = range(0, count, _CHUNK)
    workers = min(thread_count(threads) or min(_cores(), _MOST_USEFUL_THREADS), len(starts))
    if workers <= 1:
        for start in starts:
            report(work_on_chunk(start))
        return
    pool = ThreadPoolExecutor(workers)
    try:
        for share in pool.map(work_on_chunk, starts):
            report(share)
    finally:
        pool.shutdown(cancel_futures=True)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
