"""The usual ways to cluster tables with categories, as plug-ins. From the repository's root:

pip install stepmix
rsc compare mixed --method auto --method benchmarks.mixed_peers:LatentClasses@raw

A plug-in gets a matrix. In it a category is a run of 0/1 columns, all 0 if the cell was missing,
and a missing number is its column's mean.
"""

import numpy as np
from sklearn.base import BaseEstimator, ClusterMixin
from sklearn.cluster import KMeans
from sklearn.preprocessing import scale
from stepmix import StepMix


def are_binary(X):
    return ((X == 0) | (X == 1)).all(axis=0)


def category_codes(binary):
    """Return a column of codes for each category in the 0/1 columns, with NaN where missing."""
    codes, start = [], 0
    while start < binary.shape[1]:
        # A category goes on for as long as no row has a second 1.
        is_exclusive = np.cumsum(binary[:, start:], axis=1).max(axis=0) <= 1
        run = binary[:, start : start + is_exclusive.sum()]
        if run.shape[1] == 1:  # Yes or no.
            codes.append(run[:, 0])
        else:
            codes.append(np.where(run.any(axis=1), run.argmax(axis=1), np.nan))
        start += run.shape[1]
    return np.array(codes, dtype=float).reshape(-1, len(binary)).T


class _Peer(ClusterMixin, BaseEstimator):
    def __init__(self, n_clusters=8, random_state=None):
        self.n_clusters = n_clusters
        self.random_state = random_state


class PlainKMeans(_Peer):
    """K-means with ten starts, on standardised numbers and on 0/1 columns as they are."""

    def fit(self, X, y=None):
        model = KMeans(self.n_clusters, n_init=10, random_state=self.random_state)
        self.labels_ = model.fit_predict(np.where(are_binary(X), X, scale(X.astype(float))))
        return self


class LatentClasses(_Peer):
    """StepMix's mixture of categorical and Gaussian columns, with five starts.

    It leaves missing categories out. Its model for missing numbers has no least variance and
    collapses, so they stay filled; the floor of 0.01 scored better than variances fixed at 1.
    """

    def fit(self, X, y=None):
        is_binary = are_binary(X)
        parts = [(category_codes(X[:, is_binary]), {"model": "categorical_nan"})]
        if not is_binary.all():
            numbers = scale(X[:, ~is_binary].astype(float))
            parts.append((numbers, {"model": "gaussian_diag", "reg_covar": 0.01}))
        parts = [(columns, model) for columns, model in parts if columns.size]
        mixture = StepMix(
            self.n_clusters,
            measurement={
                model["model"]: {**model, "n_columns": columns.shape[1]} for columns, model in parts
            },
            n_init=5,
            abs_tol=1e-4,
            random_state=self.random_state,
            progress_bar=0,
        )
        data = np.hstack([columns for columns, _ in parts])
        self.labels_ = mixture.fit(data).predict(data)
        return self
