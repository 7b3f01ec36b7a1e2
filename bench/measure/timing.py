"""Timing, and the rows of the report."""

import time
from typing import NamedTuple


class Row(NamedTuple):
    work: str
    ours: str
    beside: str = ""
    ratio: str = ""
    target: str = ""


def duration(seconds):
    for unit, size in (("ns", 1e-9), ("µs", 1e-6), ("ms", 1e-3)):
        if seconds < 999.5 * size:
            return f"{seconds / size:.3g} {unit}"
    return f"{seconds:.3g} s"


def quickest(*works, rounds=7):
    """Return the least seconds per unit of each (function, units).

    They take turns, so that a slow spell of the machine falls on all alike.
    """
    best = [float("inf")] * len(works)
    for _ in range(rounds):
        for index, (function, units) in enumerate(works):
            start = time.perf_counter()
            function()
            best[index] = min(best[index], (time.perf_counter() - start) / units)
    return best


def faster(work, ours, peer_name, peer, target=None):
    ratio = peer / ours
    shown = f"{ratio:,.0f}× faster" if ratio >= 20 else f"{ratio:.3g}× faster"
    goal = "" if target is None else f"{target}×" + ("" if ratio >= target else ", missed")
    return Row(work, duration(ours), f"{peer_name}: {duration(peer)}", shown, goal)


def within(work, ours, peer_name, peer, target):
    goal = f"within {target}×" + ("" if ours <= target * peer else ", missed")
    shown = f"{ours / peer:.2f}× its time"
    return Row(work, duration(ours), f"{peer_name}: {duration(peer)}", shown, goal)
