"""K-means on the features themselves."""

from rsc_bench.numerics.kmeans import kmeans_labels
from rsc_bench.parameters import Count
from rsc_bench.records import Clustering, Draw, Matrix


def prepare(X: Matrix, n_clusters: int, *, n_init: Count = 10, max_iter: Count = 100) -> Draw:
    """Keep the least sum of squares of `n_init` k-means++ starts."""
    return lambda rng: Clustering(
        kmeans_labels(X, n_clusters, rng, n_init=n_init, max_iter=max_iter)
    )
