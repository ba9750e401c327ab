"""Work on dense n x n matrices, in tiles that fit the cache and without hidden copies."""

import warnings

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import lobpcg

from rsc_bench.numerics.distances import gram_matrix
from rsc_bench.numerics.parallel import map_threads
from rsc_bench.numerics.rows import dense, slices
from rsc_bench.support.records import Array, Matrix

Tile = tuple[slice, slice]

_TILE_SIDE = 512
_DIRECT_ROWS = 400
_DOUBLE_PRECISION_ROWS = 2500


def working_dtype(n: int) -> type:
    """Return the type of n x n arrays: double precision while it is cheap, else single."""
    return np.float64 if n <= _DOUBLE_PRECISION_ROWS else np.float32


def square_bytes(n: int) -> int:
    """Return the size of one n x n array of the working type."""
    return n * n * np.dtype(working_dtype(n)).itemsize


def upper_tiles(n: int) -> list[Tile]:
    """Return the square tiles on and above the diagonal."""
    sides = slices(n, _TILE_SIDE)
    return [(rows, columns) for i, rows in enumerate(sides) for columns in sides[i:]]


def set_symmetric(A: Array, tile: Tile, values: Array) -> None:
    """Write `values` into a tile of `A`, and their transpose into its mirror image."""
    A[tile] = values
    if tile[0] != tile[1]:
        A[tile[::-1]] = values.T


def symmetric_times(A: Array, V: Array) -> Array:
    """Return A V in double precision, for a symmetric `A` that must not be converted."""
    return (V.T.astype(A.dtype, order="C") @ A).T.astype(np.float64)


def symmetric_gram(X: Array) -> Array:
    """Return X X' for a dense `X` in half the products, by mirroring the upper triangle."""
    gram = np.empty((len(X), len(X)), X.dtype)

    def fill(rows: slice) -> None:
        strip = X[rows] @ X[rows.start :].T
        gram[rows.start :, rows] = strip.T
        gram[rows, rows.start :] = strip

    map_threads(fill, slices(len(X), _TILE_SIDE), "inner products")
    return gram


def left_singular_bytes(n: int, d: int) -> int:
    """Return the peak memory of `left_singular`, its result included."""
    return 8 * (3 * n * n if d > n else 3 * n * d + 4 * d * d)


def left_singular(X: Matrix) -> tuple[Array, Array]:
    """Return U and s of the thin decomposition X = U diag(s) V', without the zero values."""
    n, d = X.shape
    if d > n:
        # The transpose is the same matrix in LAPACK's layout, so it is not copied.
        squares, U = linalg.eigh(gram_matrix(X).T, overwrite_a=True, driver="evd")
        dropped = np.count_nonzero(squares <= squares[-1] * n * np.finfo(np.float64).eps)
        return U[:, dropped:], np.sqrt(squares[dropped:])
    U, s, _ = linalg.svd(dense(X).astype(np.float64, copy=False), full_matrices=False)
    rank = np.count_nonzero(s > s[0] * n * np.finfo(np.float64).eps)
    return U[:, :rank], s[:rank]


class DenseLaplacian:
    """The least eigenvectors of D - W for a dense W that changes little from call to call."""

    def __init__(self, n: int, k: int, *, tol: float) -> None:
        self._k, self._tol = k, tol
        # Spare vectors speed the block solver up when eigenvalues k and k + 1 are close.
        self._previous = np.random.default_rng(0).standard_normal((n, k + 5))

    def least_vectors(self, W: Array) -> Array:
        """Return k orthonormal eigenvectors; with more than k components, the largest ones'."""
        n, k = len(W), self._k
        known = np.zeros((n, 0))
        for members in sorted(_components(W), key=len, reverse=True)[:k]:
            known = np.column_stack([known, np.zeros(n)])
            known[members, -1] = len(members) ** -0.5
        if known.shape[1] == k:
            return known
        degrees = W.sum(axis=1, dtype=np.float64)
        if n <= max(_DIRECT_ROWS, 7 * (k + 5)):
            return linalg.eigh(np.diag(degrees) - W, driver="evd")[1][:, :k]
        vectors = np.column_stack([known, self._block_solve(W, degrees, known)])
        # If components merge, the next start must not lie within the new indicators' span.
        self._previous = vectors + 1e-6 * np.random.default_rng(0).standard_normal(vectors.shape)
        return vectors[:, :k]

    def _block_solve(self, W: Array, degrees: Array, known: Array) -> Array:
        def times(V: Array) -> Array:
            return degrees[:, None] * V - symmetric_times(W, V)

        vectors, wanted = self._previous[:, known.shape[1] :].copy(), self._k - known.shape[1]
        scaling = sparse.diags_array(1 / (degrees + 0.01))
        # In short runs, since LOBPCG itself would wait for the spare vectors to converge too.
        for _ in range(20):
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                values, vectors = lobpcg(
                    times, vectors, M=scaling, Y=known, tol=self._tol, maxiter=20, largest=False
                )
            values, vectors = np.sort(values)[:wanted], vectors[:, np.argsort(values)]
            residuals = times(vectors[:, :wanted]) - vectors[:, :wanted] * values
            if np.linalg.norm(residuals, axis=0).max() <= self._tol:
                break
        return vectors


def _components(W: Array) -> list[Array]:
    """Search breadth first; SciPy's routine would first copy the dense graph as a sparse one."""
    unseen = np.ones(len(W), dtype=bool)
    components = []
    while unseen.any():
        members = np.flatnonzero(unseen)[:1]
        unseen[members] = False
        visited = 0
        while visited < len(members) and unseen.any():
            frontier = members[visited : visited + 128]
            visited += len(frontier)
            reached = np.flatnonzero(W[frontier].any(axis=0) & unseen)
            unseen[reached] = False
            members = np.concatenate([members, reached])
        components.append(members)
    return components
