"""Numbering the clusters of one partition after those of another."""

from rsc_bench.numerics.rows import indicator
from rsc_bench.support.records import Labels


def numbered_like(model: Labels, labels: Labels) -> Labels:
    """Return `labels`, renumbered so that the most samples have their number in `model`."""
    # Imported here, since it takes a third of a second.
    from scipy.optimize import linear_sum_assignment

    count = max(int(model.max()), int(labels.max())) + 1
    overlap = (indicator(labels, count).T @ indicator(model, count)).toarray()
    return linear_sum_assignment(overlap, maximize=True)[1][labels]
