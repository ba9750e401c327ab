"""Proposes a number of clusters."""

import numpy as np
from sklearn.metrics import pairwise_distances, silhouette_score

from rsc_bench.errors import InputError
from rsc_bench.numerics.kmeans import kmeans_labels
from rsc_bench.progress import track
from rsc_bench.records import Matrix

_SAMPLE = 2000


def silhouettes(X: Matrix, most: int, seed: int) -> dict[int, float]:
    """Return the mean silhouette of k-means on a sample of rows, for 2 to `most` clusters."""
    rng = np.random.default_rng(seed)
    sample = X[np.sort(rng.permutation(X.shape[0])[:_SAMPLE])]
    distances = pairwise_distances(sample)
    found = {}
    for count in track(range(2, min(most, sample.shape[0] // 2) + 1), "trying counts"):
        labels = kmeans_labels(sample, count, rng, n_init=5)
        if len(np.unique(labels)) == count:
            found[count] = float(silhouette_score(distances, labels, metric="precomputed"))
    if not found:
        raise InputError("-k auto needs at least four rows that are not all alike")
    return found
