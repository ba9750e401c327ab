"""The memory that a method may plan on, so that one that cannot fit refuses at once."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import psutil

from rsc_bench.support import cgroups
from rsc_bench.support.errors import MemoryLimitError

_budget: ContextVar[float | None] = ContextVar("budget", default=None)


@contextmanager
def memory_budget(limit: float | None) -> Iterator[None]:
    """Have the enclosed methods plan on at most `limit` bytes."""
    token = _budget.set(limit)
    try:
        yield
    finally:
        _budget.reset(token)


def usable_memory() -> float:
    """Return the least of the machine's free memory, the container's and the budget, in bytes."""
    free = min(psutil.virtual_memory().available, cgroups.free_memory())
    return min(free, _budget.get() or free)


def require_memory(needed: float, *, work: str, instead: str) -> None:
    """Refuse `work` if its peak of `needed` bytes does not fit; `instead` says what would."""
    usable = usable_memory()
    if needed > usable:
        raise MemoryLimitError(
            f"{work} needs about {_size(needed)} of memory, "
            f"but {_size(usable)} can be used; {instead}"
        )


def _size(n_bytes: float) -> str:
    return f"{n_bytes / 1e9:,.1f} GB" if n_bytes >= 1e9 else f"{n_bytes / 1e6:.0f} MB"
