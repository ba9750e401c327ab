"""BDR, the paper's BDRSC: block diagonal representation (Lu, Feng, Lin, Mei and Yan, 2019)."""

from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np
from scipy import sparse

from rsc_bench.methods.baselines.embedding import cluster_embedding
from rsc_bench.numerics.distances import pair_blocks
from rsc_bench.numerics.graphs.affinity import EPS, symmetrized
from rsc_bench.numerics.graphs.spectral import spectral_embedding
from rsc_bench.numerics.linalg import dense
from rsc_bench.numerics.parallel import map_threads, thread_count
from rsc_bench.numerics.rows import squared_norms, unit_rows
from rsc_bench.support.memory import require_memory
from rsc_bench.support.parameters import Count, NonNegative, Positive, Share
from rsc_bench.support.progress import track
from rsc_bench.support.records import Array, Draw, Matrix

_GRAPH_COPIES = 7


class Representation(NamedTuple):
    """The affinity B, and the representation Z as a function from columns to their transpose."""

    B: Array
    Z_columns: Callable[[slice], Array]
    iterations: int


def prepare(
    X: Matrix,
    n_clusters: int,
    *,
    coupling: Positive = 50.0,
    gamma: NonNegative = 1.0,
    rho: Share = 0.4,
    matrix: Literal["Z", "B"] = "Z",
    max_iter: Count = 1000,
    tol: NonNegative = 1e-3,
    n_init: Count = 20,
) -> Draw:
    """Learn a self-representation Z near a graph B of `n_clusters` components, and cut one of them.

    `coupling` is the method's lambda, and `rho` the share of each column that the cut keeps.
    """
    n, d = X.shape
    require_memory(
        peak_bytes(n, d, rho) + 16 * X.size,
        work=f"BDRSC on {n:,} x {d:,} data",
        instead="uspec and ncut hold no n x n matrix",
    )
    found = solve(unit_rows(X), n_clusters, coupling, gamma, max_iter=max_iter, tol=tol)
    return cut(found, n_clusters, matrix=matrix, rho=rho, n_init=n_init)


def peak_bytes(n: int, d: int, rho: float) -> float:
    """Return the memory of the largest of the three stages: factorising, solving and cutting."""
    square = dense.square_bytes(n)
    factor = square * min(n, d) / n
    # A column keeps at most rho of its entries, at 12 bytes each, and the cut copies the graph.
    graphs = _GRAPH_COPIES * 12 * rho * n * n
    blocks = pair_blocks(n, n)
    pruning = 40 * blocks[0].stop * n * min(thread_count(), len(blocks))
    solving, cutting = 3 * square + 7 * factor, 2 * square + 2 * factor + graphs
    return max(dense.left_singular_bytes(n, d), solving, cutting) + pruning


def cut(found: Representation, n_clusters: int, *, matrix: str, rho: float, n_init: int) -> Draw:
    """Cut the graph of the strongest entries in each column of Z or B."""
    n = len(found.B)
    columns = found.Z_columns if matrix == "Z" else found.B.__getitem__
    blocks = map_threads(lambda b: strongest(np.abs(columns(b)), rho), pair_blocks(n, n), "pruning")
    kept = sparse.vstack(blocks, format="csr", dtype=np.float64)
    affinity, details = symmetrized(kept), {"iterations": found.iterations}
    del blocks, kept
    embedding = spectral_embedding(affinity, n_clusters)
    return cluster_embedding(embedding, affinity, details, n_init=n_init, max_iter=1000)


def solve(
    X: Matrix, n_clusters: int, coupling: float, gamma: float, *, max_iter: int, tol: float
) -> Representation:
    """Minimise over Z, B and the embedding F in turn, until no entry of Z or B moves by `tol`.

    With Q Q' = (G + lambda I)^-1 G, the best Z is B + Q E' for E = Q - B Q; it is never stored.
    """
    n = X.shape[0]
    dtype = dense.working_dtype(n)
    Q, singular_values = dense.left_singular(X)
    Q *= singular_values / np.sqrt(singular_values**2 + coupling)
    Q = np.ascontiguousarray(Q, dtype)
    laplacian = dense.DenseLaplacian(n, n_clusters, tol=1e-4)
    spare, old_B, B = (np.zeros((n, n), dtype) for _ in range(3))
    E, F = np.zeros_like(Q), np.zeros((n, n_clusters))
    for iteration in track(range(1, max_iter + 1), "BDRSC iterations"):
        old_E, E = E, Q - B @ Q
        change = _update_affinity(B, Q, E, F * np.sqrt(gamma / coupling), out=spare)
        settled = change < tol and _representation_change(B, old_B, Q, E - old_E) < tol
        spare, old_B, B = old_B, B, spare
        if settled or iteration == max_iter:
            break
        F = laplacian.least_vectors(B)
    return Representation(B, lambda columns: old_B[columns] + E[columns] @ Q.T, iteration)


def _update_affinity(B: Array, Q: Array, E: Array, F: Array, *, out: Array) -> float:
    """Write max(0, (Z + Z') / 2 - |f_i - f_j|^2 / 2) to `out`; return the largest change from B."""
    halves, ones = -squared_norms(F)[:, None] / 2, np.ones((len(B), 1))
    left = np.hstack([Q, E, F, halves, ones], dtype=B.dtype)
    right = np.hstack([E, Q, F, ones, halves], dtype=B.dtype)
    right[:, : 2 * Q.shape[1]] /= 2

    def update(tile: dense.Tile) -> float:
        values = left[tile[0]] @ right[tile[1]].T
        values += B[tile]
        np.maximum(values, 0, out=values)
        if tile[0] == tile[1]:
            values = np.triu(values, 1) + np.triu(values, 1).T
        dense.set_symmetric(out, tile, values)
        values -= B[tile]
        return max(values.max(), -values.min())

    return max(map_threads(update, dense.upper_tiles(len(B))))


def _representation_change(B: Array, old_B: Array, Q: Array, E_change: Array) -> float:
    def change(rows: slice) -> float:
        return np.abs(B[rows] - old_B[rows] + Q[rows] @ E_change.T).max()

    return max(map_threads(change, pair_blocks(len(B), len(B))))


def strongest(values: Array, share: float) -> Matrix:
    """Keep each row's fewest largest entries that reach `share` of its sum, over its largest."""
    ranked = np.sort(values, axis=1)[:, ::-1]
    sums = np.cumsum(ranked, axis=1, dtype=np.float64)
    last = (sums < share * sums[:, -1:]).sum(axis=1, keepdims=True)
    least = np.take_along_axis(ranked, last, axis=1)
    above, tied = values > least, values == least
    kept = above | tied & (np.cumsum(tied, axis=1) <= last + 1 - above.sum(axis=1, keepdims=True))
    return sparse.csr_array(values * kept / (ranked[:, :1] + EPS))
