"""Fixed random samples of rows, which keep what is said about a clustering cheap at any size."""

import numpy as np

from rsc_bench.support.records import Array, Labels, Matrix

_MOST_ROWS, _LEAST_ROWS = 10_000, 1500
_MOST_ENTRIES = 1_000_000
_FOLDS = 4
# A wider table is not gone through column by column.
MOST_COLUMNS = 1000


def affordable_rows(X: Matrix) -> int:
    """Return how many rows of `X` a sample may have."""
    return int(np.clip(_MOST_ENTRIES / X.shape[1], _LEAST_ROWS, _MOST_ROWS))


def any_rows(n_rows: int, most: int) -> Array:
    """Return the sorted indices of at most `most` rows, each as likely as any other."""
    if n_rows <= most:
        return np.arange(n_rows)
    return np.sort(np.random.default_rng(0).choice(n_rows, most, replace=False))


def members_of(labels: Labels) -> dict[int, Array]:
    """Return the rows of each cluster that has any, in order."""
    # NumPy sorts short integers in linear time.
    order = np.argsort(labels.astype(np.min_scalar_type(labels.max())), kind="stable")
    groups = np.split(order, np.cumsum(np.bincount(labels))[:-1])
    return {cluster: rows for cluster, rows in enumerate(groups) if len(rows)}


def rows_of_every_cluster(labels: Labels, about: int, at_least: int) -> Array:
    """Return `about` sorted rows, from each cluster in step with its size but `at_least` of it."""
    share = about / len(labels)
    chosen = [
        rows[any_rows(len(rows), max(at_least, round(share * len(rows))))]
        for rows in members_of(labels).values()
    ]
    return np.sort(np.concatenate(chosen))


def folds_of(labels: Labels) -> Array:
    """Return each row's fold for cross-validation, with every cluster spread evenly over them."""
    n = len(labels)
    folds = np.empty(n, int)
    folds[np.lexsort((np.random.default_rng(0).random(n), labels))] = np.arange(n) % _FOLDS
    return folds
