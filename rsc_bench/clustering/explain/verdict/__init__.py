"""Says whether clusters are clear, weak, or no better than chance.

Each kind of data has its own null hypothesis, and none of the tests runs the method again.
"""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from rsc_bench.clustering.explain.verdict.grades import CHANCE, Verdict
from rsc_bench.clustering.explain.verdict.links import verdict_on_documents, verdict_on_graph
from rsc_bench.clustering.explain.verdict.points import verdict_on_points
from rsc_bench.clustering.preparation import PreparedInput
from rsc_bench.support.records import Array, Labels, Matrix

_FEWEST_ROWS = 6


def verdict_on(
    prepared: PreparedInput, labels: Labels, as_clustered: Callable[[Array], Matrix] | None = None
) -> Verdict:
    """Return the verdict on the `labels` of the prepared rows.

    `as_clustered` takes row numbers to the space in which the clusters were found; by default, to
    the features.
    """
    dataset, features, X = prepared.dataset, prepared.features, prepared.X
    sizes = np.bincount(labels)
    if np.count_nonzero(sizes) < 2:
        return Verdict(CHANCE, "there is only one")
    if len(labels) < _FEWEST_ROWS or sizes.max() < 3:
        return Verdict(CHANCE, "they have too few rows to tell")
    if features == "graph":
        return verdict_on_graph(X, labels)
    if features == "text" or (dataset.kind == "text" and sparse.issparse(X)):
        return verdict_on_documents(X, labels)
    as_clustered = as_clustered or (lambda rows: X[rows])
    if prepared.is_table:
        # On its own columns, since a recipe can make gaps: unit rows turn one cloud into a ring.
        table, missing = prepared.encoded.samples, prepared.encoded.missing
        return verdict_on_points(table, labels, as_clustered, is_table=True, missing=missing)
    return verdict_on_points(X, labels, as_clustered, is_table=False)
