"""Nearest neighbours at large n, by an inverted file.

The rows are divided into lists by k-means, and each row probes the lists nearest to it. All the
rows that probe a list meet it in one matrix product.
"""

import numpy as np
from scipy import sparse

from rsc_bench.numerics.kmeans import find_landmarks
from rsc_bench.numerics.neighbors.exact import Neighbors, nearest_neighbors
from rsc_bench.numerics.parallel import map_threads
from rsc_bench.numerics.rows import row_blocks, slices
from rsc_bench.numerics.sampling import sample_rows
from rsc_bench.support.records import Array, Matrix

EXACT_ROWS = 20_000
# A tree searches so few dimensions exactly, and faster.
_TREE_DIMENSIONS = 6
_ROWS_PER_LIST = 160
_MOST_LISTS = 2048
_PROBED_LISTS = 16
_PROBE_BLOCK = 512
_QUERY_BLOCK = 2**17
_PAIRS = 2**17


def fast_neighbors(X: Matrix, k: int, *, exact_rows: int = EXACT_ROWS) -> Neighbors:
    """Return each row's `k` nearest other rows: exactly if that is quick, else approximately."""
    if sparse.issparse(X) or X.shape[0] <= exact_rows or X.shape[1] <= _TREE_DIMENSIONS:
        return nearest_neighbors(X, k)
    return approximate_neighbors(X, k)


def approximate_neighbors(X: Array, k: int) -> Neighbors:
    """Like `nearest_neighbors` for dense `X`, but compare a row only with those of nearby lists."""
    from rsc_bench.numerics.neighbors.shortlists import Shortlists  # It loads Numba.

    points, scale = _standard_points(X)
    n = len(points)
    n_lists = int(np.clip(n // _ROWS_PER_LIST, 1, _MOST_LISTS))
    sample = points[sample_rows(n, 32 * n_lists)]
    centres = find_landmarks(sample, n_lists, np.random.default_rng(0), max_iter=6)[1]
    centres = centres.astype(np.float32)

    def probe(rows: slice) -> Array:
        nearest = Shortlists(rows.stop - rows.start, min(_PROBED_LISTS, n_lists))
        squares = _squared_distances(points[rows], centres, np.zeros_like(centres[0]))
        nearest.offer(np.arange(len(squares)), np.arange(n_lists), squares)
        return nearest.indices.astype(np.int16)

    probes = np.concatenate(map_threads(probe, slices(n, _PROBE_BLOCK), "lists"))
    members = _positions_by_list(probes[:, 0], n_lists)
    # Queries of one list probe the same few lists, which makes the products tall.
    order = np.concatenate(members)
    indices, distances = np.empty((n, k + 1), np.int64), np.empty((n, k + 1))

    def search(block: slice) -> None:
        rows = order[block]
        queries, askers = points[rows], _positions_by_list(probes[rows].ravel(), n_lists)
        nearest = Shortlists(len(rows), k + 1)
        for centre, own, asking in zip(centres, members, askers, strict=True):
            for piece in slices(len(asking) if len(own) else 0, _PAIRS // max(1, len(own))):
                chosen = asking[piece] // probes.shape[1]
                nearest.offer(chosen, own, _squared_distances(queries[chosen], points[own], centre))
        indices[rows], distances[rows] = nearest.indices, np.maximum(nearest.values, 0)

    map_threads(search, slices(n, min(n // 4 + 1, _QUERY_BLOCK)), "neighbours")
    return _without_self(X, indices, distances * scale**2)


def _positions_by_list(lists: Array, n_lists: int) -> list[Array]:
    ends = np.cumsum(np.bincount(lists, minlength=n_lists))
    return np.split(np.argsort(lists, kind="stable"), ends[:-1])


def _squared_distances(queries: Array, targets: Array, centre: Array) -> Array:
    """Return all squared distances from one product. A nearby `centre` keeps them precise."""
    left, right = (np.ones((len(r), len(centre) + 2), np.float32) for r in (queries, targets))
    for padded, rows, column in ((left, queries, -2), (right, targets, -1)):
        offsets = np.subtract(rows, centre, out=padded[:, :-2])
        padded[:, column] = np.einsum("ij,ij->i", offsets, offsets)
    right[:, :-2] *= -2
    return left @ right.T


def _standard_points(X: Array) -> tuple[Array, float]:
    """Return `X` centred and scaled to suit single precision, and the scale."""
    centre = X.mean(axis=0, dtype=np.float64)
    scale = float((X.max(axis=0) - X.min(axis=0)).max()) or 1.0
    points = np.empty(X.shape, np.float32)
    for rows in row_blocks(X):
        points[rows] = (X[rows] - centre) / scale
    return points, scale


def _without_self(X: Array, indices: Array, distances: Array) -> Neighbors:
    """Drop each row's own index, after an exact search for rows whose lists were too short."""
    n, k = len(indices), indices.shape[1] - 1
    short = np.flatnonzero(indices[:, -1] < 0)
    if len(short):
        indices[short], distances[short] = nearest_neighbors(X, k + 1, X[short])
    # A row that did not find itself among its duplicates loses its farthest instead.
    kept = np.argsort(indices == np.arange(n)[:, None], axis=1, kind="stable")[:, :k]
    return np.take_along_axis(indices, kept, axis=1), np.take_along_axis(distances, kept, axis=1)
