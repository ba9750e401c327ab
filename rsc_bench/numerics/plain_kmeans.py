"""The short k-means from random rows with which the landmark methods summarise the data."""

import numpy as np
from scipy import sparse

from rsc_bench.numerics.distances import Targets, pair_blocks
from rsc_bench.numerics.parallel import map_threads
from rsc_bench.numerics.rows import indicator, inverse_or_zero, scale_rows, squared_norms, unit_rows
from rsc_bench.records import Array, Labels, Matrix


def nearest_centre(X: Matrix, centres: Matrix) -> tuple[Labels, Array]:
    """Return each row's nearest centre and its squared distance, in the precision of `X`."""
    targets = Targets(centres, X.dtype)
    halves = (targets.squared_norms / 2).astype(X.dtype)

    def assign(rows: slice) -> tuple[Labels, Array]:
        block = X[rows]
        closeness = targets.products(block)
        closeness -= halves
        labels = closeness.argmax(axis=1)
        return labels, squared_norms(block) - 2 * closeness[np.arange(len(labels)), labels]

    labels, distances = zip(*map_threads(assign, pair_blocks(X.shape[0], len(halves))), strict=True)
    return np.concatenate(labels), np.maximum(np.concatenate(distances), 0)


def plain_kmeans(
    X: Matrix, k: int, rng: np.random.Generator, *, max_iter: int, spherical: bool = False
) -> tuple[Labels, Matrix]:
    """Return the last assignment and its means, which are sparse if `X` is.

    Unused labels go to the points farthest from their centres. A library's k-means differs in
    reassigning the points to the final means, and in holding the centres dense.
    """
    # Single precision is enough to assign, once a common offset cannot swamp the differences.
    offset = None if sparse.issparse(X) or spherical else X.mean(axis=0)
    X = (X if offset is None else X - offset).astype(np.float32)
    centres = X[rng.choice(X.shape[0], k, replace=False)]
    labels = np.full(X.shape[0], -1)
    for _ in range(max_iter):
        previous, (labels, distances) = labels, nearest_centre(X, centres)
        unused = np.flatnonzero(np.bincount(labels, minlength=k) == 0)
        if len(unused):
            labels[np.argsort(-distances, kind="stable")[: len(unused)]] = unused
        sums = indicator(labels, k).astype(np.float32).T.tocsr() @ X
        centres = scale_rows(sums, inverse_or_zero(np.bincount(labels, minlength=k)))
        if spherical:
            centres = unit_rows(centres)
        if np.array_equal(labels, previous):
            break
    return labels, centres.astype(np.float64) if offset is None else centres + offset
