"""The verdicts on rows that are linked by shared terms, or by a graph's edges."""

import numpy as np

from rsc_bench.clustering.nearness import Topics
from rsc_bench.clustering.sampling import any_rows
from rsc_bench.clustering.verdict.grades import CHANCE, CLEAR, WEAK, Verdict
from rsc_bench.clustering.verdict.information import grade_savings, nats_saved
from rsc_bench.numerics.rows import indicator, squared_norms
from rsc_bench.records import Labels, Matrix

_MOST_TERMS_SEEN = 600_000
_MOST_PLACED = 2000
_CLEAR_AGREEMENT = 0.9
# The best modularity of a random graph, over its edges' noise: for two clusters, and for more.
_RANDOM_HALVES, _RANDOM_PARTS = 0.8, 1.0
_CLEAR_ASSORTATIVITY = 0.6


def judge_documents(X: Matrix, labels: Labels) -> Verdict:
    """Compare with documents whose terms are drawn independently from one vocabulary."""
    rows = any_rows(len(labels), max(_MOST_PLACED, _MOST_TERMS_SEEN * len(labels) // (X.nnz or 1)))
    X, labels = X[rows], labels[rows]
    grade = grade_savings(nats_saved(X != 0, labels), labels)
    if grade == CHANCE:
        return Verdict(CHANCE, "texts of words drawn at random could be cut as well")
    placed = any_rows(len(labels), _MOST_PLACED)
    likest = Topics(X, labels).likeness(X[placed], labels[placed]).argmax(axis=1)
    agreement = np.mean(likest == labels[placed])
    share = f"{agreement:.0%} of the texts are most like the rest of their own cluster"
    if grade == CLEAR and agreement >= _CLEAR_AGREEMENT:
        return Verdict(CLEAR, f"each has its own terms, and {share}")
    return Verdict(WEAK, f"their terms differ by more than chance, but they overlap; {share}")


def judge_graph(affinity: Matrix, labels: Labels) -> Verdict:
    """Compare the modularity with the best in a random graph with these degrees and weights."""
    members = indicator(labels, labels.max() + 1)
    between = members.T @ affinity @ members
    total = between.sum() or 1.0
    within, expected = between.trace() / total, np.square(between.sum(axis=1) / total).sum()
    # A node's weight to a random side varies as the root of its squared weights, and the best cut
    # of a random graph gains just so much.
    noise = np.sqrt(squared_norms(affinity)).sum() / total
    by_chance = noise * (_RANDOM_HALVES if len(np.unique(labels)) == 2 else _RANDOM_PARTS)
    share = f"{within:.0%} of the edges' weight lies within them"
    if within - expected <= by_chance:
        return Verdict(CHANCE, f"{share}, which a random graph would allow too")
    grade = CLEAR if within - expected >= _CLEAR_ASSORTATIVITY * (1 - expected) else WEAK
    return Verdict(grade, f"{share}; a random graph would allow about {expected + by_chance:.0%}")
