"""The block-order scoring: a reconstruction of the figures that the paper prints.

It is not a measure of clustering quality. The authors' code was not seen; these steps reproduce
their tables, and say nothing about how those were in fact computed:

1. The data set is sorted by class.
2. Each cycle re-sorts the rows of X by their label, but not the labels Y or the embedding M.
3. The final labels are compared, position by position, with the sorted classes.
"""

import importlib
from collections.abc import Mapping
from typing import Any

import numpy as np

from rsc_bench.methods.restarts.registry import (
    PAPER_ALGORITHMS,
    restart_generator,
    restart_module,
    restart_parameters,
)
from rsc_bench.numerics.validation import check_matrix, check_n_clusters, check_start, encode_labels
from rsc_bench.support.errors import InputError, check_choice
from rsc_bench.support.records import Array, Clustering, Labels, Matrix

BLOCK_ORDER_NOTE = (
    "block-order reconstructs the paper's printed figures by scoring labels out of row order; "
    "it does not measure clustering quality."
)


def sorted_classes(classes: Any) -> Labels:
    """Return what the labels of `reconstruct` are compared with."""
    return np.sort(encode_labels(classes, "classes"))


def reconstruct(
    alg: str,
    X: Matrix,
    start: Any,
    classes: Any,
    n_clusters: int,
    *,
    seed: int = 0,
    parameters: Mapping[str, Any] | None = None,
) -> Clustering:
    """Run Algorithm 1 or 2 with the rows re-sorted. The labels are **not** in input order."""
    check_choice("block-order alg", alg, PAPER_ALGORITHMS)
    parameters = restart_parameters(alg, parameters)
    X = check_matrix(X)
    n_clusters = check_n_clusters(n_clusters, X.shape[0])
    start = check_start(start, X.shape[0], n_clusters)
    rows = np.argsort(encode_labels(classes, "classes"), kind="stable")
    if len(rows) != len(start):
        raise InputError(f"there are {len(rows):,} classes for {len(start):,} samples")

    def sort_rows_by_label(labels: Labels) -> tuple[Labels, Array]:
        nonlocal rows
        order = np.argsort(labels, kind="stable")
        rows = rows[order]
        return labels[order], rows

    restart = importlib.import_module(restart_module(alg)).restart
    rng = restart_generator(seed)
    return restart(X, start[rows], n_clusters, rng, sort_rows_by_label, **parameters)
