"""What the benchmarks share: timing one call, and printing a ratio beside its target."""

import time
from collections.abc import Callable
from typing import Any


def timed(work: Callable[[], Any], repeats: int = 1) -> tuple[float, Any]:
    """Return the least elapsed seconds of `repeats` calls, and the last result."""
    seconds = []
    for _ in range(repeats):
        started = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - started)
    return min(seconds), result


def report(what: str, value: float, *, at_most: float, unit: str = "x") -> None:
    """Print a measurement beside its target."""
    verdict = "met" if value <= at_most else "MISSED"
    print(f"{what:58}{value:9.2f} {unit:6} target {at_most:g}: {verdict}", flush=True)
