"""K-means on the features themselves."""

import numpy as np

from rsc_bench.numerics.kmeans import kmeans
from rsc_bench.support.parameters import Count
from rsc_bench.support.records import Clustering, Draw, Matrix


def prepare(X: Matrix, n_clusters: int, *, n_init: Count = 10, max_iter: Count = 100) -> Draw:
    """Keep the least sum of squares of `n_init` k-means++ starts."""

    def draw(rng: np.random.Generator) -> Clustering:
        best = kmeans(X, n_clusters, rng, solver="elkan", n_init=n_init, max_iter=max_iter)
        details = {"sum_of_squares": best.sum_of_squares, "iterations": best.iterations}
        return Clustering(best.labels, details=details)

    return draw
