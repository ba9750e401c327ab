"""Sparse graphs on samples, and their normalisations."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from rsc_bench.numerics.distances import mean_distance
from rsc_bench.numerics.neighbors.exact import nearest_neighbors
from rsc_bench.numerics.rows import inverse_or_zero, scale_rows
from rsc_bench.support.records import Array, Matrix

EPS = 2.0**-52


def neighbor_graph(indices: Array, weights: Array | float, n_columns: int | None = None) -> Matrix:
    """Return the directed CSR graph with weights[i, j] on the edge from i to indices[i, j]."""
    n, k = indices.shape
    index = np.int32 if n * k < 2**31 else np.int64
    graph = sparse.csr_array(
        (
            np.broadcast_to(weights, indices.shape).flatten(),
            indices.astype(index).ravel(),
            np.arange(n + 1, dtype=index) * k,
        ),
        shape=(n, n_columns or n),
    )
    graph.eliminate_zeros()
    return graph


def symmetrized(graph: Matrix) -> Matrix:
    """Return S + S'."""
    return (graph + graph.T).tocsr()


def averaged(graph: Matrix) -> Matrix:
    """Return (S + S') / 2."""
    return ((graph + graph.T) / 2).tocsr()


def heat_kernel_graph(X: Matrix, n_neighbors: int) -> Matrix:
    """Join rows if either is among the other's nearest; the bandwidth is the mean distance."""
    indices, distances = nearest_neighbors(X, n_neighbors)
    graph = neighbor_graph(indices, np.exp(-distances / (2 * (mean_distance(X) or 1) ** 2)))
    return graph.maximum(graph.T).tocsr()


def adaptive_weights(distances: Array) -> Array:
    """Weigh neighbours by how much nearer they are than the last, which gets 0; rows sum to 1."""
    margins = distances[:, -1:] - distances
    return margins / (margins.sum(axis=1, keepdims=True) + EPS)


def normalize_affinity(affinity: Matrix, *, regularization: float = 0.0) -> Matrix:
    """Return D^-1/2 W D^-1/2, where D holds the row sums of W plus `regularization`.

    Isolated samples keep a zero row.
    """
    scaling = sparse.diags_array(inverse_or_zero(np.sqrt(affinity.sum(axis=1) + regularization)))
    return (scaling @ affinity @ scaling).tocsr()


def random_walk(affinity: Matrix) -> Matrix:
    """Return D^-1 A, in single precision."""
    return scale_rows(affinity, 1 / affinity.sum(axis=1)).astype(np.float32)


def laplacian(affinity: Matrix) -> Matrix:
    """Return D - W."""
    return (sparse.diags_array(affinity.sum(axis=1)) - affinity).tocsr()


def count_components(affinity: Matrix) -> int:
    """Return the number of connected components."""
    return int(connected_components(affinity > 0, directed=False, return_labels=False))


def subgraph(affinity: Matrix, indices: Array | None = None) -> Matrix:
    """Return the rows and columns at `indices`, or all of them, as CSR."""
    return sparse.csr_array(affinity if indices is None else affinity[indices][:, indices])
