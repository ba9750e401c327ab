"""Nearest neighbours at large n, by an inverted file of faiss."""

import numpy as np
from scipy import sparse

from rsc_bench.numerics.neighbors import Neighbors, nearest_neighbors
from rsc_bench.numerics.parallel import map_threads
from rsc_bench.numerics.pca import spread_rows
from rsc_bench.numerics.plain_kmeans import nearest_centre, plain_kmeans
from rsc_bench.numerics.rows import row_blocks, slices
from rsc_bench.records import Array, Matrix

EXACT_ROWS = 20_000
# A tree searches so few dimensions exactly, and faster.
_TREE_DIMENSIONS = 6
_ROWS_PER_LIST = 160
_MOST_LISTS = 2048
_PROBED_LISTS = 12
_QUERY_BLOCK = 4096


def fast_neighbors(X: Matrix, k: int) -> Neighbors:
    """Return each row's `k` nearest other rows: exactly if that is quick, else approximately."""
    if sparse.issparse(X) or X.shape[0] <= EXACT_ROWS or X.shape[1] <= _TREE_DIMENSIONS:
        return nearest_neighbors(X, k)
    return approximate_neighbors(X, k)


def approximate_neighbors(X: Array, k: int) -> Neighbors:
    """Like `nearest_neighbors` for dense `X`, but compare a row only with those of nearby lists."""
    # scikit-learn is loaded by now, and has told OpenMP to tolerate a second runtime.
    import faiss

    points, scale = _standard_points(X)
    n, width = points.shape
    n_lists = int(np.clip(n // _ROWS_PER_LIST, 1, _MOST_LISTS))
    sample = points[spread_rows(n, 32 * n_lists)]
    centres = plain_kmeans(sample, n_lists, np.random.default_rng(0), max_iter=6)[1]
    lists = nearest_centre(points, centres)[0].astype(np.int64)
    # Queries of one list probe the same few lists, which then stay in the cache.
    order = np.argsort(lists, kind="stable")
    index = faiss.IndexIVFFlat(faiss.IndexFlatL2(width), width, n_lists)
    indices, distances = np.empty((n, k + 1), np.int64), np.empty((n, k + 1), np.float32)

    def search(block: slice) -> None:
        # Where two OpenMP runtimes are loaded, as on macOS, faiss can crash on starting threads
        # of its own. The limit holds for the calling thread only.
        faiss.omp_set_num_threads(1)
        rows = order[block]
        distances[rows], indices[rows] = index.search(points[rows], k + 1)

    threads = faiss.omp_get_max_threads()
    try:
        faiss.omp_set_num_threads(1)
        index.quantizer.add(centres.astype(np.float32))
        index.is_trained, index.nprobe = True, _PROBED_LISTS
        index.add_core(n, faiss.swig_ptr(points), None, faiss.swig_ptr(lists))
        faiss.omp_set_num_threads(threads)
        map_threads(search, slices(n, _QUERY_BLOCK), "neighbours")
    finally:
        faiss.omp_set_num_threads(threads)
    return _without_self(X, indices, distances.astype(np.float64) * scale**2)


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
