"""What is said about a clustering: the evidence for its count, sizes, terms and scores."""

import numpy as np

from rsc_bench.clustering.pipeline import Outcome
from rsc_bench.data.dataset import Dataset
from rsc_bench.data.files.cells import has_label
from rsc_bench.features.text import count_terms
from rsc_bench.numerics.rows import indicator
from rsc_bench.scoring.metrics import score

_TOP_TERMS = 8
_WEAK_SILHOUETTE = 0.25  # Kaufman and Rousseeuw's bound for "no substantial structure".


def summarize(dataset: Dataset, outcome: Outcome) -> list[str]:
    """Return the lines of the summary."""
    labels, terms = outcome.labels, _top_terms(dataset, outcome)
    lines = [*_evidence(outcome.silhouettes), "cluster      size" + "  top terms" * bool(terms)]
    for cluster, size in zip(*np.unique(labels, return_counts=True), strict=True):
        lines.append(f"{cluster:7}{size:10,}  {terms.get(cluster, '')}".rstrip())
    if dataset.classes is not None and (known := has_label(dataset.classes)).any():
        scores = score(dataset.classes[known], labels[known])
        rows = "" if known.all() else f" of the {known.sum():,} rows with a class"
        lines.append(
            f"aligned scores{rows}: " + "  ".join(f"{n} {v:.3f}" for n, v in scores.items())
        )
    return lines


def _evidence(silhouettes: dict[int, float]) -> list[str]:
    if not silhouettes:
        return []
    best = max(silhouettes, key=lambda count: silhouettes[count])
    lines = ["  k  silhouette"]
    lines += [f"{k:3}{value:12.3f}  {'#' * round(40 * value)}" for k, value in silhouettes.items()]
    lines.append(f"proposed -k {best}, which has the highest silhouette")
    if silhouettes[best] < _WEAK_SILHOUETTE:
        lines.append("the evidence is weak: no count gives well-separated clusters")
    if best == max(silhouettes):
        lines.append("that is the largest count tried; see --max-k")
    return lines


def _top_terms(dataset: Dataset, outcome: Outcome) -> dict[int, str]:
    """Return the terms whose mean weight in each cluster most exceeds that in all documents."""
    X, labels = outcome.features, outcome.labels
    if dataset.kind != "text":
        return {}
    names = (
        count_terms(dataset.samples)[1] if isinstance(dataset.samples, list) else dataset.columns
    )
    if not names or len(names) != X.shape[1]:
        return {}
    overall = np.asarray(X.mean(axis=0)).ravel()
    members, terms = indicator(labels, labels.max() + 1).tocsc(), {}
    for cluster in np.unique(labels):
        inside = members[:, [cluster]].toarray().ravel()
        excess = X.T @ inside / inside.sum() - overall
        top = np.argsort(-excess, kind="stable")[:_TOP_TERMS]
        terms[cluster] = ", ".join(names[term] for term in top if excess[term] > 0)
    return terms
