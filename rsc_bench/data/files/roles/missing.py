"""Refuses, fills or drops missing and infinite values, as the user chose."""

import logging
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy import sparse

from rsc_bench.data.dataset import Dataset
from rsc_bench.data.files.limits import check_array
from rsc_bench.errors import InputError
from rsc_bench.numerics.rows import row_blocks
from rsc_bench.records import Array, Matrix

logger = logging.getLogger(__name__)

# Says where the cell at a row and a column, both counted from 0, is in the user's file.
Place = Callable[[int, int], str]


def _matrix_place(row: int, column: int) -> str:
    return f"row {row + 1}, column {column + 1}"


def settle_missing(dataset: Dataset, policy: str, place: Place = _matrix_place) -> Dataset:
    """Return the data set with only finite values; a blank document is a missing one."""
    X = dataset.samples
    if isinstance(X, list):
        rows = np.flatnonzero([not document.strip() for document in X])
        columns = np.zeros_like(rows)
    else:
        rows, columns = _gaps(X)
    if not rows.size:
        return dataset
    first = place(int(rows[0]), int(columns[0]))
    if policy == "drop":
        return drop_rows(dataset, rows, f"missing or infinite values, the first in {first}")
    if policy == "refuse":
        infinite = not isinstance(X, list) and np.isinf(X[rows[0], columns[0]])
        more = f", and {rows.size - 1:,} more are missing or infinite" if rows.size > 1 else ""
        raise InputError(
            f"{first}: the value is {'infinite' if infinite else 'missing'}{more}; "
            "--missing mean fills such values in, and --missing drop leaves their rows out"
        )
    if isinstance(X, list):
        logger.warning("%s: kept %d blank documents, first in %s", dataset.name, rows.size, first)
        return dataset
    logger.info(
        "%s: put the column's mean for %d missing or infinite value%s, the first in %s",
        *(dataset.name, rows.size, "s" * (rows.size > 1), first),
    )
    return replace(dataset, samples=_filled(X, rows, columns))


def drop_rows(dataset: Dataset, rows: Array, reason: str) -> Dataset:
    """Return the data set without `rows`, remembering their places."""
    kept = np.ones(dataset.n_samples, dtype=bool)
    kept[rows] = False
    if not kept.any():
        raise InputError(f"every row has {reason}")
    logger.info("%s: dropped %d of %d rows for %s", dataset.name, (~kept).sum(), len(kept), reason)
    return replace(dataset.take(np.flatnonzero(kept)), kept=kept, all_ids=dataset.ids)


def _gaps(X: Matrix) -> tuple[Array, Array]:
    """Return the rows and columns of the values that are not finite, in reading order."""
    if sparse.issparse(X):
        at = np.flatnonzero(~np.isfinite(X.data))
        return np.searchsorted(X.indptr, at, side="right") - 1, X.indices[at]
    found = [np.empty((0, 2), dtype=np.intp)]
    for rows in row_blocks(X) if X.dtype.kind == "f" else ():
        if not (finite := np.isfinite(X[rows])).all():
            found.append(np.argwhere(~finite) + np.array([rows.start, 0]))
    places = np.concatenate(found)
    return places[:, 0], places[:, 1]


def _filled(X: Matrix, rows: Array, columns: Array) -> Matrix:
    if not sparse.issparse(X):
        check_array(X.shape, X.dtype.itemsize)
    X = X.copy() if sparse.issparse(X) else np.array(X)
    X[rows, columns] = 0
    present = X.shape[0] - np.bincount(columns, minlength=X.shape[1])
    X[rows, columns] = (X.sum(axis=0, dtype=np.float64) / np.maximum(present, 1))[columns]
    return X
