"""The short k-means from random rows with which the landmark methods summarise the data."""

import numpy as np
from scipy import sparse

from rsc_bench.numerics.distances import Targets, pair_blocks, search_targets
from rsc_bench.numerics.parallel import map_threads
from rsc_bench.numerics.rows import indicator, inverse_or_zero, scale_rows, squared_norms, unit_rows
from rsc_bench.support.records import Array, Labels, Matrix


def nearest_centre(X: Matrix, centres: Matrix) -> tuple[Labels, Array]:
    """Return each row's nearest centre, and its squared distance."""
    squared_distances = search_targets(X, centres)

    def assign(rows: slice) -> tuple[Labels, Array]:
        distances = squared_distances(rows)
        return distances.argmin(axis=1), distances.min(axis=1)

    blocks = map_threads(assign, pair_blocks(X.shape[0], centres.shape[0]))
    labels, distances = zip(*blocks, strict=True)
    return np.concatenate(labels), np.concatenate(distances, dtype=np.float64)


def find_landmarks(
    X: Matrix, k: int, rng: np.random.Generator, *, max_iter: int, spherical: bool = False
) -> tuple[Labels, Matrix]:
    """Return the last assignment and its means, which are sparse if `X` is.

    Unused labels go to the points farthest from their centres. A library's k-means differs in
    reassigning the points to the final means, and in holding the centres dense.
    """
    # Single precision is enough to assign, once a common offset cannot swamp the differences.
    offset = None if sparse.issparse(X) or spherical else X.mean(axis=0, dtype=np.float64)
    if offset is None:
        X = X.astype(np.float32)
    else:
        X = np.subtract(X, offset, out=np.empty(X.shape, np.float32))
    n = X.shape[0]
    labels, closeness = np.full(n, -1), np.empty((n, k), np.float32)
    # Most small clusters stop changing after a few steps; only the others are worked on again.
    changed, centres = np.arange(k), X[rng.choice(n, k, replace=False)]
    for _ in range(max_iter):
        previous, labels = labels, _reassign(X, centres, changed, closeness)
        unused = np.flatnonzero(np.bincount(labels, minlength=k) == 0)
        if len(unused):
            distances = squared_norms(X) - 2 * closeness[np.arange(n), labels]
            labels[np.argsort(-distances, kind="stable")[: len(unused)]] = unused
        moved = labels != previous
        if not moved.any():
            break
        changed = np.union1d(labels[moved], previous[moved]) if previous[0] >= 0 else changed
        centres = _means(X, labels, k, changed, spherical)
    centres = _means(X, labels, k, np.arange(k), spherical)
    return labels, centres.astype(np.float64) if offset is None else centres + offset


def _means(X: Matrix, labels: Labels, k: int, clusters: Array, spherical: bool) -> Matrix:
    members = indicator(labels, k).astype(np.float32).T.tocsr()[clusters]
    means = scale_rows(members @ X, inverse_or_zero(np.diff(members.indptr)))
    return unit_rows(means) if spherical else means


def _reassign(X: Matrix, centres: Matrix, columns: Array, closeness: Array) -> Labels:
    """Write x'c - |c|^2 / 2 for `centres` to `columns` of `closeness`; return each row's best."""
    targets = Targets(centres, np.float32)
    halves = (targets.squared_norms / 2).astype(np.float32)
    place = slice(None) if len(columns) == closeness.shape[1] else columns

    def assign(rows: slice) -> Labels:
        closeness[rows, place] = targets.products(X[rows]) - halves
        return closeness[rows].argmax(axis=1)

    return np.concatenate(map_threads(assign, pair_blocks(*closeness.shape)))
