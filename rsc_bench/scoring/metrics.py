"""The paper's seven metrics and their Average, all from one contingency table; and AMI."""

import math
import warnings
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import min_weight_full_bipartite_matching

from rsc_bench.numerics.validation import encode_labels
from rsc_bench.support.errors import InputError, check_choice
from rsc_bench.support.records import Array, Labels, Matrix

METRICS = ("ACC", "NMI", "Purity", "ARI", "Precision", "Recall", "F-score")
SCORES = (*METRICS, "Average")

_NMI_NORMALISERS: dict[str, Callable[[float, float], float]] = {
    "max": max,
    "arithmetic": lambda a, b: (a + b) / 2,
    "geometric": lambda a, b: math.sqrt(a * b),
}


def score(classes: Any, labels: Any, *, nmi: str = "max") -> dict[str, float]:
    """Score labels against the known classes, by the paper's seven metrics.

    Each label is compared with the class of its own row; this is the aligned scoring.

    Parameters
    ----------
    classes : array-like of shape (n_samples,)
        The known classes, in any symbols.
    labels : array-like of shape (n_samples,)
        The clusters, in any symbols, in the same order of rows.
    nmi : {"max", "arithmetic", "geometric"}
        The mean of the two entropies that divides the mutual information.

    Returns
    -------
    dict
        "ACC", "NMI", "Purity", "ARI", "Precision", "Recall", "F-score", and their mean, "Average".
        ACC matches clusters to classes one to one, and the last four count pairs of samples. Each
        is 1 for a perfect clustering.

    References
    ----------
    .. [1] Y. Guo and G. Wu, "A Restarted Large-Scale Spectral Clustering with Self-Guiding and
           Block Diagonal Representation", arXiv:2306.15138.

    Examples
    --------
    >>> from rsc_bench import score
    >>> scores = score(["cat", "cat", "dog", "dog"], [1, 1, 1, 0])
    >>> scores["ACC"], scores["Recall"]
    (0.75, 0.5)
    """
    check_choice("NMI normaliser", nmi, _NMI_NORMALISERS)
    table = contingency(classes, labels)
    n = int(table.sum())
    values = (
        _matched(table) / n,
        _normalised_mutual_information(table, nmi),
        table.max(axis=0).sum() / n,
        *_pair_metrics(table),
    )
    return dict(zip(SCORES, map(float, (*values, np.mean(values))), strict=True))


def score_runs(classes: Any, runs: Sequence[Any]) -> dict[str, list[float]]:
    """Return for each of `SCORES` one value a run; `runs` holds the labels of each."""
    scores = [score(classes, labels) for labels in runs]
    return {name: [each[name] for each in scores] for name in SCORES}


def adjusted_mutual_information(classes: Labels, labels: Labels) -> float:
    """Return the mutual information less that of chance, over the mean entropy less the same.

    Unlike NMI it is 0 for random labels, however many clusters they have.
    """
    from sklearn.metrics import adjusted_mutual_info_score  # It is slow to import.

    with warnings.catch_warnings():
        # It suspects measurements if most clusters have one member.
        warnings.simplefilter("ignore", UserWarning)
        return float(adjusted_mutual_info_score(classes, labels, average_method="arithmetic"))


def contingency(classes: Any, labels: Any) -> Matrix:
    """Return the sparse table whose entry (i, j) counts the samples of class i in cluster j."""
    rows, columns = encode_labels(classes, "classes"), encode_labels(labels)
    if len(rows) != len(columns):
        raise InputError(f"there are {len(rows):,} classes but {len(columns):,} labels")
    return sparse.csr_array((np.ones(len(rows), dtype=np.int64), (rows, columns)))


def same_partition(first: Any, second: Any) -> bool:
    """Tell whether two labellings differ at most in the names of their clusters."""
    table = contingency(first, second)
    return table.nnz == table.shape[0] == table.shape[1]


def _matched(table: Matrix) -> int:
    if table.shape[0] > table.shape[1]:
        table = table.T.tocsr()
    # A spare column for each row makes a full matching exist without densifying the table.
    # Every weight is raised by one, since a zero would mean no edge.
    weights = table.astype(np.float64)
    weights.data += 1
    weights = sparse.hstack([weights, sparse.eye_array(table.shape[0])], format="csr")
    rows, columns = min_weight_full_bipartite_matching(weights, maximize=True)
    return round(weights[rows, columns].sum()) - table.shape[0]


def _normalised_mutual_information(table: Matrix, nmi: str) -> float:
    if 1 in table.shape:
        return float(table.shape == (1, 1))
    of_classes, of_clusters = _entropy(table.sum(axis=1)), _entropy(table.sum(axis=0))
    shared = of_classes + of_clusters - _entropy(table.data)
    return min(1.0, max(0.0, shared) / _NMI_NORMALISERS[nmi](of_classes, of_clusters))


def _entropy(counts: Array) -> float:
    """Return the entropy of positive counts. SciPy's function takes half a second to import."""
    shares = counts / counts.sum()
    return float(-(shares * np.log(shares)).sum())


def _pairs(counts: Array) -> int:
    # A Python integer: the product of two pair counts overflows 64 bits near n = 100,000.
    return int((counts * (counts - 1) // 2).sum())


def _pair_metrics(table: Matrix) -> tuple[float, float, float, float]:
    both, same_class = _pairs(table.data), _pairs(table.sum(axis=1))
    same_cluster, total = _pairs(table.sum(axis=0)), math.comb(int(table.sum()), 2)
    chance = same_class * same_cluster
    span = total * (same_class + same_cluster) - 2 * chance
    ari = 2 * (total * both - chance) / span if span else 1.0
    precision = both / same_cluster if same_cluster else 1.0
    recall = both / same_class if same_class else 1.0
    f_score = 2 * precision * recall / (precision + recall) if precision + recall else 0.0
    return ari, precision, recall, f_score
