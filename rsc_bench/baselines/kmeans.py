"""K-means on the features themselves."""

import numpy as np
from scipy import sparse
from sklearn.cluster import kmeans_plusplus

from rsc_bench.numerics.bounded_kmeans import lloyd
from rsc_bench.numerics.parallel import map_threads
from rsc_bench.parameters import Count
from rsc_bench.records import Clustering, Draw, Labels, Matrix


def prepare(X: Matrix, n_clusters: int, *, n_init: Count = 10, max_iter: Count = 100) -> Draw:
    """Keep the least sum of squares of `n_init` k-means++ starts."""
    if not sparse.issparse(X):  # A common offset would swamp the distances in rounding.
        X = X - X.mean(axis=0, dtype=np.float64).astype(X.dtype)

    def one_start(seed: int) -> tuple[float, Labels]:
        return lloyd(X, kmeans_plusplus(X, n_clusters, random_state=seed)[0], max_iter=max_iter)

    def draw(rng: np.random.Generator) -> Clustering:
        starts = map_threads(one_start, rng.integers(2**31, size=n_init).tolist(), "k-means")
        sum_of_squares, labels = min(starts, key=lambda start: start[0])
        return Clustering(labels, details={"sum_of_squares": sum_of_squares})

    return draw
