"""Inner products and Euclidean distances between rows, dense or sparse."""

import numpy as np
from scipy import sparse
from sklearn.utils.extmath import safe_sparse_dot

from rsc_bench.numerics.parallel import map_threads
from rsc_bench.numerics.rows import BLOCK_ENTRIES, slices, squared_norms
from rsc_bench.records import Array, Matrix


class Targets:
    """Rows that many blocks of other rows will be compared with, prepared once."""

    def __init__(self, rows: Matrix, dtype: type = np.float64) -> None:
        rows = rows.astype(dtype, copy=False)
        self.columns = rows.T.tocsr() if sparse.issparse(rows) else rows.T
        self.squared_norms = squared_norms(rows)

    def products(self, X: Matrix) -> Array:
        """Return the inner product of each row of `X` with each target."""
        X = X.astype(self.columns.dtype, copy=False)
        return np.asarray(safe_sparse_dot(X, self.columns, dense_output=True))

    def squared_distances(self, X: Matrix) -> Array:
        """Return the squared distance from each row of `X` to each target."""
        distances = self.products(X)
        distances *= -2
        distances += self.squared_norms
        distances += squared_norms(X)[:, None]
        return np.maximum(distances, 0, out=distances)


def pair_blocks(n_rows: int, n_targets: int) -> list[slice]:
    """Cut the rows so that a block's values against all the targets take little memory."""
    # Below 128 rows a matrix product is bound by memory, not by arithmetic.
    return slices(n_rows, min(1024, max(128, BLOCK_ENTRIES // n_targets)))


def gram_matrix(X: Matrix, dtype: type = np.float64) -> Array:
    """Return the dense X X'."""
    n = X.shape[0]
    targets, gram = Targets(X, dtype), np.empty((n, n), dtype)

    def fill(rows: slice) -> None:
        gram[rows] = targets.products(X[rows])

    map_threads(fill, pair_blocks(n, n), "inner products")
    return gram


def mean_distance(X: Matrix, *, most_rows: int = 3000) -> float:
    """Return the mean distance over all ordered pairs of at most `most_rows` fixed random rows."""
    if X.shape[0] > most_rows:
        X = X[np.sort(np.random.default_rng(0).choice(X.shape[0], most_rows, replace=False))]
    n = X.shape[0]
    if not sparse.issparse(X):
        X = X - X.mean(axis=0, dtype=np.float64)
    targets = Targets(X)
    sums = map_threads(
        lambda rows: np.sqrt(targets.squared_distances(X[rows])).sum(), pair_blocks(n, n)
    )
    return float(sum(sums)) / n**2
