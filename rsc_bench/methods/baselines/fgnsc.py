"""FGNSC: subspace clustering via good neighbours (Yang, Liang, Wang, Rosin and Yang, 2020)."""

from typing import Literal

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, cg
from sklearn.decomposition import PCA

from rsc_bench.methods.baselines.embedding import cluster_embedding
from rsc_bench.numerics.distances import pair_blocks
from rsc_bench.numerics.graphs.affinity import (
    EPS,
    laplacian,
    neighbor_graph,
    normalize_affinity,
    symmetrized,
)
from rsc_bench.numerics.linalg.dense import left_singular, left_singular_bytes, symmetric_gram
from rsc_bench.numerics.linalg.eigen import leading_eigenpairs
from rsc_bench.numerics.neighbors.exact import Neighbors, least_in_blocks, nearest_neighbors
from rsc_bench.numerics.parallel import map_threads, single_threaded_blas
from rsc_bench.numerics.rows import unit_rows
from rsc_bench.support.memory import require_memory
from rsc_bench.support.parameters import Count, Positive
from rsc_bench.support.progress import track
from rsc_bench.support.records import Array, Draw, Matrix


def prepare(
    X: Matrix,
    n_clusters: int,
    *,
    alpha: Positive = 2.0**15,
    n_neighbors: Count = 3,
    exponent: Count = 5,
    edges: Count = 7,
    graph: Literal["released", "good-neighbors"] = "released",
    searched: Count = 20,
    pca: bool = False,
    n_init: Count = 20,
) -> Draw:
    """Cut a sparse graph of the strongest similarities in a smooth self-representation.

    The released code finds the good neighbours and then cuts another graph, which is the one
    that matches the paper's scores. `pca` first reduces the data to 6 dimensions per cluster.
    """
    X = unit_rows(_projected(X, 6 * n_clusters) if pca else X)
    require_memory(
        left_singular_bytes(*X.shape),
        work=f"FGNSC on {X.shape[0]:,} x {X.shape[1]:,} data",
        instead="try `parameters={'fgnsc': {'pca': True}}`, or ncut or uspec",
    )
    factor = representation_factor(X, alpha, n_neighbors)
    if graph == "released":
        indices, similarities = strongest_similarities(factor, exponent, edges + 1)
        # No misprint: each neighbour takes the weight of the rank above it.
        chosen = neighbor_graph(indices[:, 1:], similarities[:, :-1])
    else:
        chosen = _good_neighbors(*strongest_similarities(factor, exponent, searched), edges)
    chosen = chosen - sparse.diags_array(chosen.diagonal())
    affinity = symmetrized(chosen)
    _, vectors = leading_eigenpairs(normalize_affinity(affinity, regularization=EPS), n_clusters)
    vectors /= np.sqrt(affinity.sum(axis=1) + EPS)[:, None]
    embedding = unit_rows(vectors / np.linalg.norm(vectors, axis=0))
    return cluster_embedding(embedding, affinity, n_init=n_init, max_iter=1000, init="random")


def _projected(X: Matrix, dimensions: int) -> Matrix:
    """Project the uncentred rows on the principal directions of the centred ones."""
    if dimensions >= min(X.shape):
        return X
    return X @ PCA(dimensions, svd_solver="arpack", random_state=0).fit(X).components_.T


def representation_factor(X: Matrix, alpha: float, n_neighbors: int) -> Array:
    """Return P with Z'Z = P P', where Z solves alpha G Z + Z M = alpha G for G = X X'.

    In the basis of the left singular vectors of X, that equation is one sparse system a column.
    """
    graph = neighbor_graph(nearest_neighbors(X, n_neighbors)[0], 1.0)
    M = laplacian(graph.maximum(graph.T)) / (2 * n_neighbors**2)
    P, singular_values = left_singular(X)
    with single_threaded_blas():
        for k in track(range(P.shape[1]), "FGNSC representation", P.shape[1]):
            weight = alpha * singular_values[k] ** 2
            system = LinearOperator(
                M.shape, lambda p, w=weight: M @ p + (w + 0.01) * p, dtype=float
            )
            P[:, k] = cg(system, weight * P[:, k], rtol=1e-13)[0]
    return P


def strongest_similarities(P: Array, exponent: int, k: int) -> Neighbors:
    """Return the columns and values of the `k` largest entries in each row of the similarity.

    With K = |P P'|^exponent, it is K over its column maxima, then over its row sums, plus the
    transpose of that.
    """
    n = len(P)
    # For a wide P, storing P P' takes about the room of P and saves two of the three passes.
    stored = symmetric_gram(P) if 2 * P.shape[1] > n else None

    def kernel(rows: slice) -> Array:
        base = np.abs(P[rows] @ P.T if stored is None else stored[rows])
        power = base.copy()
        for _ in range(exponent - 1):
            power *= base
        return power

    blocks = pair_blocks(n, n)
    by_maxima = 1 / (
        np.hstack(map_threads(lambda b: kernel(b).max(axis=1), blocks, "maxima")) + EPS
    )
    sums = np.hstack(map_threads(lambda rows: kernel(rows) @ by_maxima, blocks, "sums"))
    scales = np.column_stack([1 / np.maximum(sums, 1e-200), by_maxima])

    def negated_similarity(rows: slice) -> Array:
        similarity = kernel(rows)
        similarity *= -scales[rows, ::-1] @ scales.T
        return similarity

    indices, negated = least_in_blocks(negated_similarity, (n, n), min(k, n))
    return indices, -negated


def _good_neighbors(indices: Array, similarities: Array, edges: int) -> Matrix:
    """Join i to the second and later strongest of the j that count i among their strongest."""
    n, k = indices.shape
    rows, columns = indices.ravel(), np.repeat(np.arange(n), k)
    order = np.lexsort((-similarities.ravel(), rows))
    rows, columns = rows[order], columns[order]
    ranks = np.arange(len(rows)) - np.searchsorted(rows, rows)
    kept = (ranks >= 1) & (ranks <= edges)
    return sparse.csr_array((np.full(kept.sum(), 1 / edges), (rows[kept], columns[kept])), (n, n))
