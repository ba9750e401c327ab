"""MVCMK: graph learning with multiple kernels (Huang, Kang, Tsang and Xu, 2019), on one view."""

from collections.abc import Iterator
from typing import Literal

import numpy as np
from scipy import linalg

from rsc_bench.methods.baselines.embedding import cluster_embedding
from rsc_bench.numerics.distances import gram_matrix
from rsc_bench.numerics.graphs.affinity import EPS
from rsc_bench.numerics.linalg import dense
from rsc_bench.numerics.linalg.subspace import leading_subspace
from rsc_bench.numerics.parallel import map_threads
from rsc_bench.numerics.rows import slices, squared_norms, unit_rows
from rsc_bench.support.errors import InputError
from rsc_bench.support.memory import require_memory
from rsc_bench.support.parameters import Count, NonNegative, Positive
from rsc_bench.support.progress import track
from rsc_bench.support.records import Array, Draw, Matrix

_N_KERNELS = 9
_LEAST_ITERATIONS = 11


def prepare(
    X: Matrix,
    n_clusters: int,
    *,
    alpha: Positive = 0.1,
    beta: NonNegative = 1e-5,
    sign: Literal["corrected", "released"] = "corrected",
    max_iter: Count = 20,
    tol: NonNegative = 1e-3,
    n_init: Count = 100,
) -> Draw:
    """Learn a graph Z that rebuilds each sample from the others under a weighted sum of kernels.

    The released code keeps the entries of Z that should be dropped, and clusters at chance.
    """
    n = X.shape[0]
    require_memory(
        3.1 * dense.square_bytes(n) + 16 * X.size,
        work=f"MVCMK on {n:,} samples",
        instead="uspec and ncut hold no n x n matrix",
    )
    kernels = _Kernels(unit_rows(X))
    laplacian = dense.DenseLaplacian(n, n_clusters, tol=1e-5)
    Z, work = np.eye(n, dtype=kernels.gram.dtype), np.empty_like(kernels.gram)
    F, shares, weights = np.eye(n, n_clusters), np.full(_N_KERNELS, 1 / _N_KERNELS), [1.0]
    for iteration in track(range(1, max_iter + 1), "MVCMK iterations"):
        if iteration > 1:
            F = laplacian.least_vectors(_average_with_transpose(Z, out=work))
        kernels.combine(weights[-1] * shares, out=work)
        Z, work = _solve_graph(work, F, alpha, beta, 1 if sign == "corrected" else -1), Z
        errors = np.maximum(kernels.rebuilding_errors(Z), EPS)
        weights.append(0.5 / float(np.sqrt(shares @ errors)))
        shares = (1 / errors / (1 / errors).sum()) ** 2
        if iteration >= _LEAST_ITERATIONS:
            allowed = tol * _spectral_norm(work)
            if _spectral_norm(np.subtract(Z, work, out=work)) < allowed:
                break
    details = {"iterations": iteration, "view_weights": weights[1:]}
    return cluster_embedding(F, _average_with_transpose(Z, out=work), details, n_init=n_init)


class _Kernels:
    """Nine kernels of unit rows, evaluated tile by tile from the inner products."""

    def __init__(self, X: Matrix) -> None:
        self.gram = gram_matrix(X, dense.working_dtype(X.shape[0]))
        self._tiles = dense.upper_tiles(X.shape[0])
        self._half_diameter = max(1 - float(self.gram.min()), 1e-6)

    def _evaluate(self, tile: dense.Tile) -> Iterator[Array]:
        products = np.ascontiguousarray(self.gram[tile])
        closeness = (products - 1) / self._half_diameter
        for width in (0.01, 0.1, 1, 10):
            # Smaller values are lost in rounding, and their products would be slow subnormals.
            yield np.exp(np.maximum(closeness / width, -40))
        yield products
        for base in (products, (1 + products) / 2):
            square = base * base
            yield square
            yield square * square

    def combine(self, weights: Array, *, out: Array) -> None:
        """Write the weighted sum of the kernels to the upper triangle of `out`."""

        def fill(tile: dense.Tile) -> None:
            out[tile] = sum(map(np.multiply, weights.tolist(), self._evaluate(tile)))

        map_threads(fill, self._tiles)

    def rebuilding_errors(self, Z: Array) -> Array:
        """Return tr((I - Z)' K (I - Z)) for each kernel K."""

        def errors_in(tile: dense.Tile) -> Array:
            products = Z[tile[0]] @ Z[tile[1]].T
            sums = [np.vecdot(K, products).sum(dtype=np.float64) for K in self._evaluate(tile)]
            return np.array(sums) * (1 if tile[0] == tile[1] else 2)

        diagonal = Z.diagonal().copy()
        np.fill_diagonal(Z, diagonal - 1)
        errors = np.sum(map_threads(errors_in, self._tiles), axis=0)
        np.fill_diagonal(Z, diagonal)
        return errors


def _average_with_transpose(Z: Array, *, out: Array) -> Array:
    tiles = dense.upper_tiles(len(Z))
    map_threads(lambda at: dense.set_symmetric(out, at, (Z[at] + Z[at[::-1]].T) / 2), tiles)
    return out


def _solve_graph(K: Array, F: Array, alpha: float, beta: float, sign: int) -> Array:
    """Overwrite `K` with max(0, sign * N (K - beta E / 4)), where N = (alpha I + K)^-1.

    E holds the squared distances between the rows of F. It has low rank, so it is never formed.
    """
    N = _invert_in_place(K, alpha)
    lengths, ones = squared_norms(F)[:, None], np.ones((len(F), 1))
    left = (-beta / 4) * (N @ np.hstack([lengths, ones, -2 * F], dtype=N.dtype))
    right = np.hstack([ones, lengths, F], dtype=N.dtype)

    def update(rows: slice) -> None:
        values = left[rows] @ right.T - alpha * N[rows]
        np.fill_diagonal(values[:, rows], values[:, rows].diagonal() + 1)
        np.maximum(sign * values, 0, out=N[rows])

    map_threads(update, slices(len(N), 64))
    return N


def _invert_in_place(K: Array, alpha: float) -> Array:
    np.fill_diagonal(K, K.diagonal() + alpha)
    factorise, invert = linalg.get_lapack_funcs(("potrf", "potri"), (K,))
    # The transpose has LAPACK's layout, so nothing is copied; its lower triangle is our upper.
    factor, failed = factorise(K.T, lower=True, overwrite_a=True, clean=False)
    if failed:
        raise InputError(f"mvcmk's alpha={alpha:g} is too small to invert its kernel; raise it")
    N = invert(factor, lower=True, overwrite_c=True)[0].T

    def mirror(tile: dense.Tile) -> None:
        upper = N[tile]
        whole = np.triu(upper) + np.triu(upper, 1).T if tile[0] == tile[1] else upper
        dense.set_symmetric(N, tile, whole)

    map_threads(mirror, dense.upper_tiles(len(N)))
    return N


def _spectral_norm(A: Array) -> float:
    """Estimate it from below by subspace iteration, to the few digits that a tolerance needs."""
    start = np.random.default_rng(0).random((len(A), min(4, len(A)))).astype(A.dtype)
    basis = leading_subspace(lambda V: A.T @ (A @ V), start, 10)
    return float(np.linalg.norm(A @ basis, 2))
