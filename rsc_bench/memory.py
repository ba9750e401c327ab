"""The memory that a method may plan on, so that one that cannot fit refuses at once."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

import psutil

from rsc_bench.errors import MemoryLimitError

_CONTAINER_LIMIT = Path("/sys/fs/cgroup/memory.max")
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
    """Return the least of the free memory, the container's limit and the budget, in bytes."""
    limits = [psutil.virtual_memory().available, _budget.get() or float("inf")]
    with suppress(OSError, ValueError):  # No such file, or "max" for no limit.
        limits.append(int(_CONTAINER_LIMIT.read_text()))
    return min(limits)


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
