"""K-means, which turns features or an embedding into labels."""

import warnings
from typing import Literal

import numpy as np
from sklearn.cluster import KMeans, kmeans_plusplus
from sklearn.exceptions import ConvergenceWarning

from rsc_bench.numerics.parallel import map_threads, single_threaded_openmp
from rsc_bench.support.records import Array, Labels, Matrix


def kmeans_labels(
    X: Matrix,
    n_clusters: int,
    rng: np.random.Generator,
    *,
    n_init: int = 10,
    max_iter: int = 100,
    init: Literal["k-means++", "single-draw", "random"] | Array = "k-means++",
) -> Labels:
    """Return the labels of the best of `n_init` runs of Lloyd's algorithm, each to a standstill.

    "k-means++" takes the best of several draws for each centre; "single-draw" is the original rule.
    """
    seeding = _single_draw if isinstance(init, str) and init == "single-draw" else init

    def one_start(seed: int) -> tuple[float, Labels]:
        # Threads within a start would make its sums, and so its labels, depend on their number,
        # and on a busy machine they spend most of their time waiting for each other.
        with single_threaded_openmp():
            model = KMeans(
                n_clusters, init=seeding, n_init=1, max_iter=max_iter, tol=0, random_state=seed
            ).fit(X)
        return model.inertia_, model.labels_

    with warnings.catch_warnings(), single_threaded_openmp():
        # Fewer distinct points than clusters leaves some empty, which every caller allows.
        warnings.simplefilter("ignore", ConvergenceWarning)
        starts = map_threads(one_start, rng.integers(2**31, size=n_init).tolist(), "k-means")
    return min(starts, key=lambda start: start[0])[1].astype(np.intp)


def _single_draw(X: Matrix, n_clusters: int, random_state: np.random.RandomState) -> Array:
    return kmeans_plusplus(X, n_clusters, random_state=random_state, n_local_trials=1)[0]
