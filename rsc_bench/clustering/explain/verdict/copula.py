"""Tests whether clusters that touch are still more than the parts of one cloud.

The null hypothesis is a Gaussian copula: one Gaussian whose columns may each have been stretched
in any way, which includes uniform and skewed noise. Giving each column normal scores undoes the
stretching. A single Gaussian is then the true model, so a Gaussian for each cluster predicts
held-out rows worse, once the labels are paid for.
"""

import numpy as np
from scipy.special import ndtri

from rsc_bench.numerics.partitions import members_of
from rsc_bench.numerics.sampling import folds_of, sample_rows
from rsc_bench.support.records import Array, Labels

_MOST_ROWS, _MOST_DIMENSIONS = 3000, 30
_STANDARD_ERRORS = 3


def beats_one_cloud(points: Array, labels: Labels) -> bool:
    """Tell whether a Gaussian for each cluster predicts the rows clearly better than one does."""
    rows = sample_rows(len(labels), _MOST_ROWS)
    scores, labels = _normal_scores(points[rows]), labels[rows]
    if scores.shape[1] < 2:  # One column's normal scores are the same for any data.
        return False
    folds, gains = folds_of(labels), np.log(np.bincount(labels)[labels] / len(labels))
    for fold in np.unique(folds):
        held = folds == fold
        white = _whitened(scores, scores[~held])
        for members in members_of(labels).values():
            fitted, tried = members[~held[members]], members[held[members]]
            gains[tried] += _log_gains(white[fitted], white[tried])
    return bool(gains.mean() > _STANDARD_ERRORS * gains.std() / np.sqrt(len(gains)))


def _normal_scores(points: Array) -> Array:
    """Return the leading principal components of the columns' normal scores."""
    n = len(points)
    untied = points + 1e-9 * points.std(axis=0) * np.random.default_rng(0).random(points.shape)
    scores = np.empty(points.shape)
    quantiles = ndtri((np.arange(n) + 0.5) / n)[:, None]
    np.put_along_axis(scores, np.argsort(untied, axis=0), quantiles, axis=0)
    variances, axes = np.linalg.eigh(scores.T @ scores / n)
    # With few rows to a column, the single Gaussian's covariance would be a poor rival.
    kept = np.flatnonzero(variances > 1e-3)[::-1][: min(_MOST_DIMENSIONS, n // 10)]
    return scores @ axes[:, kept]


def _whitened(scores: Array, fitted: Array) -> Array:
    """Return the scores in coordinates where the Gaussian of `fitted` is the standard one."""
    variances, axes = np.linalg.eigh(np.cov(fitted, rowvar=False))
    return (scores - fitted.mean(axis=0)) @ (axes / np.sqrt(np.maximum(variances, 1e-9)))


def _log_gains(fitted: Array, held: Array) -> Array:
    """Return `held`'s log-densities in the Gaussian of `fitted`, less those in the standard."""
    if len(fitted) < 2:
        return np.zeros(len(held))
    mean, width = fitted.mean(axis=0), fitted.shape[1]
    # Drawn towards the standard Gaussian, as if by two of its rows for each column.
    scatter = (fitted - mean).T @ (fitted - mean) + 2 * width * np.eye(width)
    root = np.linalg.cholesky(scatter / (len(fitted) + 2 * width))
    residuals = np.linalg.solve(root, (held - mean).T)
    squares = np.square(held).sum(axis=1) - np.square(residuals).sum(axis=0)
    return squares / 2 - np.log(np.diag(root)).sum()
