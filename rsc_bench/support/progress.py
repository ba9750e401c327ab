"""Progress of long loops. The library is silent until a caller installs a display."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

Item = TypeVar("Item")

# Takes the items, a description and their number if known; yields the same items.
Display = Callable[[Iterable[Any], str, int | None], Iterable[Any]]

_display: ContextVar[Display | None] = ContextVar("display", default=None)


def track(items: Iterable[Item], description: str, total: int | None = None) -> Iterable[Item]:
    """Yield `items`, reporting each to the installed display."""
    display = _display.get()
    return items if display is None else display(items, description, total)


def track_shares(amounts: Iterable[float], description: str, total: float) -> Iterable[int]:
    """Report pieces of work of unequal `amounts`, which add up to `total`, in steps of 1%."""

    def percents() -> Iterator[int]:
        done, reported = 0.0, 0
        for amount in amounts:
            done += amount
            reached = int(100 * done / total)
            yield from range(reported, reached)
            reported = reached

    return track(percents(), description, 100)


@contextmanager
def showing(display: Display | None) -> Iterator[None]:
    """Send the progress of the enclosed work to `display`; None silences it."""
    token = _display.set(display)
    try:
        yield
    finally:
        _display.reset(token)
