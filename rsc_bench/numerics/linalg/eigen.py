"""Leading eigenvectors of sparse symmetric matrices. The same input gives the same output."""

import inspect
import logging
import warnings

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh, lobpcg

from rsc_bench.numerics.parallel import single_threaded_blas
from rsc_bench.support.records import Array, Matrix

logger = logging.getLogger(__name__)

Eigenpairs = tuple[Array, Array]

_DENSE_ROWS = 500
_TOLERANCE = 1e-10
_LANCZOS_RESTARTS = 1000
# From SciPy 1.17 ARPACK draws its restart vectors from this argument, unseeded by default.
_SEEDED = {"rng": 0} if "rng" in inspect.signature(eigsh).parameters else {}


def leading_eigenpairs(A: Matrix, k: int) -> Eigenpairs:
    """Return the `k` algebraically largest eigenvalues, descending, and their (n, k) vectors.

    Connected components are solved apart, since Lanczos misses copies of an eigenvalue that they
    share. Among equal eigenvalues those of the larger components come first.
    """
    A = sparse.csr_array(A, dtype=np.float64, copy=True)
    A.eliminate_zeros()
    _, component = connected_components(A, directed=False)
    order, ends = np.argsort(component, kind="stable"), np.cumsum(np.bincount(component))
    parts = sorted(np.split(order, ends[:-1]), key=len, reverse=True)
    diagonal = A.diagonal()
    found = []
    for rows in parts:
        if len(rows) == 1:
            found.append((diagonal[rows[0]], rows, np.ones(1)))
            continue
        values, vectors = _solve_connected(
            A if len(parts) == 1 else A[rows][:, rows], min(k, len(rows))
        )
        found += [(value, rows, vector) for value, vector in zip(values, vectors.T, strict=True)]
    norm = abs(A).sum(axis=1).max() or 1.0
    found.sort(key=lambda pair: -round(pair[0] / norm, 12))
    embedding = np.zeros((A.shape[0], len(found[:k])))
    for column, (_, rows, vector) in enumerate(found[:k]):
        embedding[rows, column] = vector * np.sign(vector[np.abs(vector).argmax()])
    return np.array([pair[0] for pair in found[:k]]), embedding


def _solve_connected(A: Matrix, k: int) -> Eigenpairs:
    n = A.shape[0]
    if n <= max(_DENSE_ROWS, 12 * k):
        # The drivers that find a subset can fail on tight clusters of eigenvalues.
        values, vectors = linalg.eigh(A.toarray(), driver="evd")
        return values[-k:], vectors[:, -k:]
    # With the spectrum moved into [0, 2], a relative tolerance suits the eigenvalue 0 too.
    norm = abs(A).sum(axis=1).max()
    shifted = (A / norm + sparse.eye_array(n)).tocsr()
    rng = np.random.default_rng(0)
    with single_threaded_blas():
        try:
            values, vectors = _with_missed_copies(shifted, *_lanczos(shifted, k, rng), rng)
        except ArpackError:
            values, vectors = _block_solve(shifted, k, rng)
    return (values - 1) * norm, vectors


def _lanczos(
    A: Matrix, k: int, rng: np.random.Generator, tolerance: float = _TOLERANCE
) -> Eigenpairs:
    return eigsh(
        A,
        k,
        which="LA",
        v0=rng.standard_normal(A.shape[0]),
        ncv=max(40, 3 * k),
        tol=tolerance,
        maxiter=_LANCZOS_RESTARTS,
        **_SEEDED,
    )


def _with_missed_copies(
    A: Matrix, values: Array, vectors: Array, rng: np.random.Generator
) -> Eigenpairs:
    """Swap in any larger eigenvalue that is left once the found ones are deflated."""

    def deflated(x: Array) -> Array:
        return A @ x - vectors @ (values * (vectors.T @ x))

    rest = LinearOperator(A.shape, matvec=deflated, dtype=np.float64)
    for _ in values:
        least = values.argmin()
        if _lanczos(rest, 1, rng, 1e-6)[0][0] <= values[least] + 10 * _TOLERANCE:
            break
        values[[least]], vectors[:, [least]] = _lanczos(rest, 1, rng)
    return values, vectors


def _block_solve(A: Matrix, k: int, rng: np.random.Generator) -> Eigenpairs:
    """Return LOBPCG's best answer, and warn if even that has not converged."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        values, vectors = lobpcg(A, rng.standard_normal((A.shape[0], k + 5)), tol=1e-8, maxiter=500)
    leading = np.argsort(values)[-k:]
    values, vectors = values[leading], vectors[:, leading]
    residual = np.linalg.norm(A @ vectors - vectors * values, axis=0).max()
    if residual > 1e-6:
        logger.warning("the eigenvectors are approximate: their residual is %.1e", residual)
    return values, vectors
