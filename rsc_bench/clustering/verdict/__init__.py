"""Says whether clusters are clear, weak, or no better than chance.

Each kind of data has its own null hypothesis, and none of the tests runs the method again.
"""

import numpy as np
from scipy import sparse

from rsc_bench.clustering.verdict.grades import CHANCE, Verdict
from rsc_bench.clustering.verdict.links import judge_documents, judge_graph
from rsc_bench.clustering.verdict.points import judge_points
from rsc_bench.prediction.fitting import Prepared
from rsc_bench.records import Labels

_FEWEST_ROWS = 6


def judge(prepared: Prepared, labels: Labels) -> Verdict:
    """Return the verdict on the `labels` of the prepared rows."""
    dataset, features, X = prepared.dataset, prepared.features, prepared.X
    sizes = np.bincount(labels)
    if np.count_nonzero(sizes) < 2:
        return Verdict(CHANCE, "there is only one")
    if len(labels) < _FEWEST_ROWS or sizes.max() < 3:
        return Verdict(CHANCE, "they have too few rows to tell")
    if features == "graph":
        return judge_graph(X, labels)
    if features == "text" or (dataset.kind == "text" and sparse.issparse(X)):
        return judge_documents(X, labels)
    if prepared.is_table:
        # On its own columns, since a recipe can make gaps: unit rows turn one cloud into a ring.
        return judge_points(dataset.samples, labels, is_table=True)
    return judge_points(X, labels, is_table=False)
