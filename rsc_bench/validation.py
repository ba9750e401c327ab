"""Checks at the library's edge; the code behind it assumes that they passed."""

import numbers
from typing import Any

import numpy as np
from scipy import sparse

from rsc_bench.errors import InputError
from rsc_bench.numerics.rows import row_blocks
from rsc_bench.records import Labels, Matrix


def check_matrix(X: Any) -> Matrix:
    """Return `X` as finite floats, dense or CSR. Float arrays and memory maps are not copied."""
    if not sparse.issparse(X) and not isinstance(X, np.memmap):
        X = np.asarray(X)
    if X.ndim != 2 or 0 in X.shape:
        raise InputError(f"the data must have rows and columns, but its shape is {X.shape}")
    if X.dtype.kind == "c":
        raise InputError("the data must be real numbers, not complex ones")
    if X.dtype not in (np.float32, np.float64):
        try:
            X = X.astype(np.float64)
        except (TypeError, ValueError) as error:
            raise InputError(f"the data must be numbers: {error}") from error
    if sparse.issparse(X):
        X = _canonical_csr(X)
    _check_finite(X)
    return X


def _canonical_csr(X: Matrix) -> Matrix:
    X = sparse.csr_array(X)
    if not X.has_canonical_format:
        X = X.copy()
        X.sum_duplicates()
    if max(X.nnz, *X.shape) < 2**31:  # scikit-learn's k-means takes 32-bit indices only.
        X.indices, X.indptr = sparse.safely_cast_index_arrays(X, np.int32)
    return X


def _check_finite(X: Matrix) -> None:
    for rows in row_blocks(X):
        block = X[rows]
        if np.isfinite(block.data if sparse.issparse(block) else block).all():
            continue
        entries = sparse.coo_array(block)
        first = np.flatnonzero(~np.isfinite(entries.data))[0]
        value = entries.data[first]
        raise InputError(
            f"the data has {'a missing value (NaN)' if np.isnan(value) else 'an infinite value'} "
            f"in row {rows.start + entries.row[first] + 1}, column {entries.col[first] + 1}"
        )


def check_n_clusters(n_clusters: Any, n_samples: int) -> int:
    """Return `n_clusters` if so many clusters can be made of `n_samples` samples."""
    if not isinstance(n_clusters, numbers.Integral) or not 1 <= int(n_clusters) <= n_samples:
        raise InputError(
            f"the number of clusters must be a whole number from 1 to the number of samples "
            f"(n_samples={n_samples}), not {n_clusters!r}"
        )
    return int(n_clusters)


def encode_labels(labels: Any, what: str = "labels") -> Labels:
    """Return any symbols as 0, 1, 2, ..., numbered in their sorted order."""
    symbols = np.asarray(labels)
    if symbols.ndim == 2 and 1 in symbols.shape:
        symbols = symbols.ravel()
    if symbols.ndim != 1 or symbols.size == 0:
        raise InputError(f"the {what} must be one per sample, but their shape is {symbols.shape}")
    if symbols.dtype.kind == "O":
        missing = np.array([str(symbol) in ("None", "nan", "<NA>") for symbol in symbols])
        missing &= [not isinstance(symbol, str) for symbol in symbols]
    else:
        missing = symbols != symbols
    if missing.any():
        raise InputError(f"the {what} have a missing value in row {missing.argmax() + 1}")
    try:
        return np.unique(symbols, return_inverse=True)[1]
    except TypeError:  # Numbers and text together have no order of their own.
        return np.unique(symbols.astype(str), return_inverse=True)[1]


def check_start(start: Any, n_samples: int, n_clusters: int) -> Labels:
    """Return start labels in 0..n_clusters-1. Those already in that range keep their numbers."""
    labels = encode_labels(start, "start labels")
    if len(labels) != n_samples:
        raise InputError(f"there are {len(labels):,} start labels for {n_samples:,} samples")
    if labels.max() >= n_clusters:
        raise InputError(
            f"the start labels name {labels.max() + 1} clusters, but {n_clusters} are asked for"
        )
    given = np.asarray(start).ravel()
    if given.dtype.kind in "iu" and given.min() >= 0 and given.max() < n_clusters:
        return given.astype(np.intp)
    return labels
