"""K-means, which turns features or an embedding into labels."""

import warnings
from typing import Literal

import numpy as np
from sklearn.cluster import KMeans
from sklearn.exceptions import ConvergenceWarning

from rsc_bench.records import Array, Labels, Matrix


def kmeans_labels(
    X: Matrix,
    n_clusters: int,
    rng: np.random.Generator,
    *,
    n_init: int = 10,
    max_iter: int = 100,
    init: Literal["k-means++", "random"] | Array = "k-means++",
) -> Labels:
    """Return the labels of the best of `n_init` runs of Lloyd's algorithm, each to a standstill."""
    model = KMeans(
        n_clusters,
        init=init,
        n_init=n_init,
        max_iter=max_iter,
        tol=0,
        random_state=int(rng.integers(2**31)),
    )
    with warnings.catch_warnings():
        # Fewer distinct points than clusters leaves some empty, which every caller allows.
        warnings.simplefilter("ignore", ConvergenceWarning)
        return model.fit(X).labels_.astype(np.intp)
