"""Subspace iteration: a few products that find roughly the span of the leading eigenvectors.

Where eigenvalues lie close together, as those of graphs do, use `filtered` or `eigen` instead.
"""

from collections.abc import Callable

import numpy as np
from scipy import linalg

from rsc_bench.support.records import Array


def orthonormal(columns: Array) -> Array:
    """Return an orthonormal basis of the columns, with as many vectors."""
    return linalg.qr(columns, mode="economic", check_finite=False)[0]


def roughly_orthonormal(columns: Array) -> Array:
    """Like `orthonormal`, but several times faster on tall matrices, and good to a few digits.

    It works on the columns' inner products, and leaves out directions that are only rounding.
    """
    squares, axes = np.linalg.eigh((columns.T @ columns).astype(np.float64))
    kept = squares > 1e-6 * squares[-1]
    return columns @ (axes[:, kept] / np.sqrt(squares[kept])).astype(columns.dtype)


def leading_subspace(
    times: Callable[[Array], Array],
    start: Array,
    steps: int,
    *,
    basis_of: Callable[[Array], Array] = orthonormal,
) -> Array:
    """Return an orthonormal basis of A^steps `start`; `times` multiplies by the symmetric A."""
    basis = start
    for _ in range(steps):
        basis = basis_of(times(basis))
    return basis
