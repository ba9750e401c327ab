"""How documents lie to each other: their nearest neighbours, and their latent dimensions."""

import numpy as np

from rsc_bench.numerics.linalg.diffusion import sparse_times
from rsc_bench.numerics.linalg.subspace import leading_subspace, roughly_orthonormal
from rsc_bench.numerics.neighbors.approximate import fast_neighbors
from rsc_bench.numerics.neighbors.inverted_index import most_similar, search_steps
from rsc_bench.numerics.parallel import single_threaded_blas
from rsc_bench.numerics.rows import unit_rows
from rsc_bench.support.records import Array, Matrix

_LEAST_DIMENSIONS, _MOST_DIMENSIONS = 96, 384
_POWER_STEPS = 2
# The exact search grows with the square of the rows; this is some ten seconds of it.
_MOST_SEARCH_STEPS = 10**10
_SEARCHED_DIMENSIONS = 192


def nearest_documents(X: Matrix, k: int) -> Array:
    """Return each unit CSR row's `k` nearest, with -1 where too few share a term with it."""
    if search_steps(X) <= _MOST_SEARCH_STEPS:
        return most_similar(X, k)
    placed = np.flatnonzero(np.diff(X.indptr))
    nearest = np.full((X.shape[0], k), -1)
    if len(placed) > 1:
        found = fast_neighbors(latent_rows(X[placed], _SEARCHED_DIMENSIONS), k)[0]
        nearest[placed, : found.shape[1]] = placed[found]
    return nearest


def latent_dimensions(n_clusters: int) -> int:
    """Return enough dimensions to tell so many topics apart."""
    return int(np.clip(2 * n_clusters, _LEAST_DIMENSIONS, _MOST_DIMENSIONS))


def latent_rows(X: Matrix, dimensions: int) -> Array:
    """Return unit rows along about the leading singular vectors of float32 CSR `X`.

    A few steps of subspace iteration in single precision are enough to keep the topics.
    """
    if X.shape[1] <= dimensions:
        return unit_rows(X.toarray())
    by_term = X.T.tocsr()
    noise = np.random.default_rng(0).standard_normal((X.shape[0], dimensions), np.float32)
    with single_threaded_blas():
        # Random mixtures of the documents are a better start than those of the terms.
        start = roughly_orthonormal(sparse_times(by_term, noise))
        axes = leading_subspace(
            lambda V: sparse_times(by_term, sparse_times(X, V)),
            start,
            _POWER_STEPS,
            basis_of=roughly_orthonormal,
        )
    return unit_rows(sparse_times(X, axes))
