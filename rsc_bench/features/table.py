"""`table`: standardised columns, for measurements in different units."""

import numpy as np
from scipy import sparse

from rsc_bench.data.dataset import Dataset
from rsc_bench.errors import InputError
from rsc_bench.numerics.columns import range_scaled
from rsc_bench.numerics.pca import principal_axes
from rsc_bench.numerics.rows import dense, inverse_or_zero, row_blocks
from rsc_bench.records import Array, Matrix
from rsc_bench.validation import check_matrix

_MOST_COLUMNS = 100
_COMPONENTS = 50


def make(dataset: Dataset) -> Matrix:
    """Give each column mean 0 and deviation 1, or zeros if constant; reduce a wide table by PCA."""
    if isinstance(dataset.samples, list):
        raise InputError("table features need numbers, not documents; use --features text")
    X = check_matrix(dataset.samples)
    wide = X.shape[1] > _MOST_COLUMNS
    standard = _scaled_sparse(X) if wide and sparse.issparse(X) else _standardised(X)
    return principal_axes(standard, _COMPONENTS).apply(standard) if wide else standard


def _standardised(X: Matrix) -> Array:
    least, most = (dense(end).ravel().astype(np.float64) for end in (X.min(axis=0), X.max(axis=0)))
    # On [0, 1] no square overflows, and a large offset costs no precision.
    shrink = inverse_or_zero(most - least)
    standard = np.empty(X.shape, np.float32)
    for rows in row_blocks(X):
        standard[rows] = (dense(X[rows]) - least) * shrink
    standard -= standard.mean(axis=0, dtype=np.float64)
    squares = np.einsum("ij,ij->j", standard, standard, dtype=np.float64)
    standard *= inverse_or_zero(np.sqrt(squares / len(standard)))
    return standard


def _scaled_sparse(X: Matrix) -> Matrix:
    """Scale without centring, which would fill the matrix; PCA centres it implicitly."""
    X = range_scaled(X)
    variances = X.power(2).mean(axis=0) - X.mean(axis=0) ** 2
    return (X @ sparse.diags_array(inverse_or_zero(np.sqrt(np.maximum(variances, 0))))).tocsr()
