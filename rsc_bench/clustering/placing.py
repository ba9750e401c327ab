"""Takes rows of features to the space in which their clusters were found."""

from typing import Any

from rsc_bench.support.records import Array, Matrix


def placed(
    X: Matrix, missing: Matrix | None, rows: Array | None, imputer: Any, space: Any
) -> Matrix:
    """Return these `rows` of `X`, or all, after a `Clustering`'s `imputer` and `space`."""
    if rows is not None:
        X, missing = X[rows], None if missing is None else missing[rows]
    if imputer is not None and missing is not None:
        X = imputer.apply(X, missing)
    return X if space is None else space.apply(X)
