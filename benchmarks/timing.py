"""What the benchmarks share: measuring a call or a process, and printing a ratio."""

import os
import subprocess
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


def peak_memory(command: list[Any]) -> int:
    """Run a command, and return the most bytes that it held. The caller's own peak is a floor."""
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"this command failed: {command}")
    return 1024 * usage.ru_maxrss


def report(what: str, value: float, *, unit: str = "x") -> None:
    """Print one measurement, by default a ratio."""
    print(f"{what:58}{value:9.2f} {unit}", flush=True)
