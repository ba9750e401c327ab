"""The spectral embedding, in which k-means finds a low normalised cut."""

from rsc_bench.numerics.graphs.affinity import normalize_affinity
from rsc_bench.numerics.linalg.eigen import leading_eigenpairs
from rsc_bench.numerics.linalg.filtered import MOST_PRODUCTS, rough_leading_vectors
from rsc_bench.numerics.rows import unit_rows
from rsc_bench.support.records import Array, Matrix


def spectral_embedding(
    affinity: Matrix,
    k: int,
    *,
    regularization: float = 0.0,
    rough: bool = False,
    most_products: int = MOST_PRODUCTS,
) -> Array:
    """Return the `k` leading eigenvectors of D^-1/2 W D^-1/2, with rows of unit length.

    `regularization` is added to every degree. `rough` vectors take a bounded time: about
    `most_products` products with the matrix, or fewer if it is large.
    """
    normalized = normalize_affinity(affinity, regularization=regularization)
    if rough:
        return unit_rows(rough_leading_vectors(normalized, k, most_products))
    return unit_rows(leading_eigenpairs(normalized, k)[1])
