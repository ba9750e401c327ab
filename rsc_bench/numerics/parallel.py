"""Independent pieces of work on all the cores that this process was given."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager
from functools import cache
from typing import Any, TypeVar

import sklearn  # noqa: F401  It loads the BLAS and OpenMP libraries that the controller looks for.
from threadpoolctl import ThreadpoolController

from rsc_bench.progress import track

Piece = TypeVar("Piece")
Result = TypeVar("Result")


@cache
def _libraries(api: str) -> ThreadpoolController:
    return ThreadpoolController().select(user_api=api)


def thread_count() -> int:
    """Return the threads that BLAS may use, which `--jobs` and OMP_NUM_THREADS both limit."""
    return min((library["num_threads"] for library in _libraries("blas").info()), default=1)


def single_threaded_blas() -> AbstractContextManager[Any]:
    """Limit BLAS to one thread: on small matrices more threads only wait for each other."""
    return _libraries("blas").limit(limits=1)


def single_threaded_openmp() -> AbstractContextManager[Any]:
    """Limit scikit-learn's compiled loops to one thread, in the calling thread."""
    return _libraries("openmp").limit(limits=1)


def map_threads(
    work: Callable[[Piece], Result], pieces: Sequence[Piece], description: str | None = None
) -> list[Result]:
    """Return `work` of each piece, in order. A `description` shows progress.

    NumPy's entrywise steps use one core, so a thread per piece beats threads inside BLAS.
    """

    def collect(results: Iterator[Result]) -> list[Result]:
        return list(track(results, description, len(pieces)) if description else results)

    threads = min(thread_count(), len(pieces))
    if threads <= 1:
        return collect(map(work, pieces))
    with single_threaded_blas():
        pool = ThreadPoolExecutor(threads)
        try:
            return collect(pool.map(work, pieces))
        finally:
            pool.shutdown(cancel_futures=True)
