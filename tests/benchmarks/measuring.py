"""Timing two things side by side, and the rows in which the benchmarks report."""

import gc
import time
import tracemalloc
from typing import NamedTuple


class Row(NamedTuple):
    """`met` is None where there is no target."""

    work: str
    ours: str
    against: str
    result: str
    target: str = ""
    met: bool | None = None


def seconds(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def best_times(*works, rounds=15):
    """The least time of each, taken in turns so that a busy moment spoils none of them alone."""
    gc.collect()
    return [min(times) for times in zip(*([seconds(work) for work in works] for _ in range(rounds)), strict=True)]


def peak_bytes(work):
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def duration(time):
    return f"{time:.3g} s" if time >= 1 else f"{1000 * time:.3g} ms"


def faster(work, ours, peer, theirs, target=None):
    ratio = theirs / ours
    goal = (f"{target:g}x", ratio >= target) if target else ()
    return Row(work, duration(ours), f"{peer}: {duration(theirs)}", f"{ratio:.3g}x as fast", *goal)
