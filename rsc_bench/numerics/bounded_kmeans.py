"""Lloyd's algorithm for wide data, skipping the rows that provably stay (Hamerly, 2010).

It takes the steps that scikit-learn's does, several times faster on pixels and text, where that
one's pass over every row in every step is most of the time of an experiment.
"""

import numpy as np
from scipy import sparse

from rsc_bench.numerics.rows import BLOCK_ENTRIES, dense, indicator, slices, squared_norms
from rsc_bench.records import Array, Labels, Matrix


def lloyd(X: Matrix, centres: Array, *, max_iter: int) -> tuple[float, Labels]:
    """Return the sum of squares and the labels once no row moves, or after `max_iter` steps.

    A cluster that empties keeps its centre.
    """
    n, k = X.shape[0], len(centres)
    # Centres are columns, so that a sparse row's product reads adjacent memory.
    columns, lengths = np.array(centres.T, np.float64, order="C"), squared_norms(X)
    labels, slack = _assign(X, np.arange(n), lengths, columns)
    sums = _summed(X, np.arange(n), indicator(labels, k))
    for _ in range(max_iter):
        sizes = np.bincount(labels, minlength=k)
        old, columns = columns, np.where(sizes > 0, sums / np.maximum(sizes, 1), columns)
        shifts = np.sqrt(squared_norms((columns - old).T))
        slack -= shifts[labels] + shifts.max()
        doubtful = np.flatnonzero(slack <= 0)
        nearest, slack[doubtful] = _assign(X, doubtful, lengths, columns)
        changed = nearest != labels[doubtful]
        if not changed.any():
            break
        moved, nearest = doubtful[changed], nearest[changed]
        sums += _summed(X, moved, indicator(nearest, k) - indicator(labels[moved], k))
        labels[moved] = nearest
    explained = squared_norms(sums.T) / np.maximum(np.bincount(labels, minlength=k), 1)
    return float(lengths.sum() - explained.sum()), labels


def _summed(X: Matrix, rows: Array, weights: Matrix) -> Array:
    """Return X[rows]' weights, in double precision."""
    sums = np.zeros((X.shape[1], weights.shape[1]))
    for piece in slices(len(rows), 8192):
        sums += dense(weights[piece].T.tocsr() @ X[rows[piece]]).T
    return sums


def _assign(X: Matrix, rows: Array, lengths: Array, columns: Array) -> tuple[Labels, Array]:
    """Return the nearest centre of each of `rows`, and how much farther the second one is."""
    factors = (-2 * columns).astype(X.dtype)
    distances = np.add.outer(lengths[rows], squared_norms(columns.T))
    # The copy of a dense piece should stay in the cache.
    step = len(rows) if sparse.issparse(X) else max(64, BLOCK_ENTRIES // 32 // X.shape[1])
    for piece in slices(len(rows), step):
        distances[piece] += X[rows[piece]] @ factors
    places, nearest = np.arange(len(rows)), distances.argmin(axis=1)
    least = distances[places, nearest]
    distances[places, nearest] = np.inf
    second = distances[places, distances.argmin(axis=1)]
    return nearest, np.sqrt(np.maximum(second, 0)) - np.sqrt(np.maximum(least, 0))
