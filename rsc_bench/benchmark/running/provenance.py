"""Where a result was computed. No host name and no path is recorded."""

import importlib.metadata
import platform
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import psutil

from rsc_bench import __version__
from rsc_bench.support.cores import usable_cores

_LIBRARIES = ("numpy", "scipy", "scikit-learn", "numba")


@cache
def environment() -> dict[str, Any]:
    """Return the versions of rsc, Python and the libraries, and a line on the machine."""
    processor = platform.processor() or platform.machine()
    with suppress(OSError, IndexError):
        model = Path("/proc/cpuinfo").read_text().split("model name")[1]
        processor = model.splitlines()[0].strip(" \t:")
    memory = psutil.virtual_memory().total / 2**30
    versions = {"rsc": __version__, "python": platform.python_version()}
    for library in _LIBRARIES:
        with suppress(importlib.metadata.PackageNotFoundError):
            versions[library] = importlib.metadata.version(library)
    machine = f"{processor}, {usable_cores()} cores, {memory:.0f} GiB, {platform.system()}"
    return {"machine": machine, "versions": versions}
