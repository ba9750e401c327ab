"""How many cores this process may use, and how to hold a new process to fewer."""

import math
import os
from collections.abc import Mapping

from rsc_bench.support import cgroups

_GENERAL_VARIABLE = "OMP_NUM_THREADS"
ACCELERATE_VARIABLE = "VECLIB_MAXIMUM_THREADS"
THREAD_VARIABLES = (
    _GENERAL_VARIABLE,
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "NUMBA_NUM_THREADS",
    ACCELERATE_VARIABLE,
)


def visible_cores() -> int:
    """Return the cores that this process may run on, which under SLURM are not all."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def usable_cores() -> int:
    """Return the visible cores, or fewer under a quota such as that of `docker --cpus`."""
    return math.ceil(min(visible_cores(), cgroups.cpu_quota()))


def asked_threads(variables: Mapping[str, str], name: str) -> int | None:
    """Return the threads that the variable `name` asks for, or else OMP_NUM_THREADS does."""
    for candidate in (name, _GENERAL_VARIABLE):
        # OpenMP takes a list, with one number for each level of nesting.
        outermost = variables.get(candidate, "").partition(",")[0].strip()
        if outermost.isdecimal() and int(outermost):
            return int(outermost)
    return None


def thread_variables(variables: Mapping[str, str], sharing: int) -> dict[str, str]:
    """Return what to add to the environment of one of `sharing` processes on this machine.

    Each gets an equal share of the cores, unless `variables` already ask for less.
    """
    share = max(1, usable_cores() // sharing)
    added = {}
    for name in THREAD_VARIABLES:
        threads = min(share, asked_threads(variables, name) or share)
        # With the whole machine to use, each library's own default is best.
        if threads < visible_cores():
            added[name] = str(threads)
    return added
