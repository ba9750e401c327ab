"""Exact nearest neighbours among sparse non-negative unit rows, through an inverted index."""

import numpy as np

from rsc_bench.numerics.compiler import compiled
from rsc_bench.numerics.parallel import map_threads
from rsc_bench.numerics.rows import slices
from rsc_bench.support.records import Array, Matrix

_BLOCK_ROWS = 512


def search_steps(X: Matrix) -> float:
    """Return about how many steps `most_similar` takes."""
    holders = np.bincount(X.indices).astype(np.float64)
    return float(np.square(holders).sum() + X.shape[0] ** 2)


def most_similar(X: Matrix, k: int) -> Array:
    """Return the `k` other rows with the largest inner products, best first, for each CSR row.

    Ties go to the lowest index. Where fewer than `k` rows share a column with it, -1 fills up.
    """
    X = X.astype(np.float32, copy=False)
    by_column = X.T.tocsr()
    # Unsigned indices spare the compiled loop a test for negative ones.
    postings = by_column.indptr.astype(np.uint64), by_column.indices.astype(np.uint32)
    nearest = np.full((X.shape[0], k), -1, np.intp)

    def search(rows: slice) -> None:
        entries = X.indptr, X.indices, X.data
        _search(*entries, *postings, by_column.data, rows.start, rows.stop, nearest)

    map_threads(search, slices(X.shape[0], _BLOCK_ROWS), "neighbours")
    return nearest


@compiled
def _search(
    row_starts: Array,
    columns: Array,
    values: Array,
    column_starts: Array,
    holders: Array,
    held_values: Array,
    first: int,
    last: int,
    nearest: Array,
) -> None:
    n, k = nearest.shape
    products, best = np.zeros(n, np.float32), np.zeros(k, np.float32)
    for row in range(first, last):
        for entry in range(row_starts[row], row_starts[row + 1]):
            column, value = columns[entry], values[entry]
            for posting in range(column_starts[column], column_starts[column + 1]):
                products[holders[posting]] += value * held_values[posting]
        products[row] = 0
        best.fill(0)
        least = best[k - 1]
        for other in range(n):
            if products[other] > least:
                place = k - 1
                while place > 0 and best[place - 1] < products[other]:
                    best[place], nearest[row, place] = best[place - 1], nearest[row, place - 1]
                    place -= 1
                best[place], nearest[row, place] = products[other], other
                least = best[k - 1]
        products.fill(0)
