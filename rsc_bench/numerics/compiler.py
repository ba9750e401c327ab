"""How rsc's kernels are compiled."""

from collections.abc import Callable
from typing import Any


def compiled(function: Callable[..., Any]) -> Any:
    """Compile on first use, free of the interpreter's lock; keep the code if there is a place."""
    import numba

    try:
        return numba.njit(nogil=True, cache=True)(function)
    except RuntimeError:  # Neither the package's folder nor a home can be written to.
        return numba.njit(nogil=True)(function)
