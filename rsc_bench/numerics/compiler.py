"""How rsc's kernels are compiled."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any


def compiled(function: Callable[..., Any]) -> Any:
    """Compile on first use, free of the interpreter's lock; keep the code if there is a place."""
    import numba

    try:
        kernel = numba.njit(nogil=True, cache=True)(function)
    except RuntimeError:  # Neither the package's folder nor a home can be written to.
        return numba.njit(nogil=True)(function)
    _ignore_failed_saves(kernel)
    return kernel


def _ignore_failed_saves(kernel: Any) -> None:
    """Let a kernel run though the disk is too full for its code. Numba has no setting for that."""
    cache = getattr(kernel, "_cache", None)
    if cache is None:  # Compiling is switched off.
        return
    save = cache.save_overload

    def save_if_possible(*arguments: Any) -> None:
        with suppress(OSError):
            save(*arguments)

    cache.save_overload = save_if_possible
