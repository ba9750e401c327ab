"""The mixture of multinomials that `anneal` fits: a distribution of terms for each cluster."""

from copy import copy
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from rsc_bench.numerics.linalg.diffusion import sparse_times
from rsc_bench.numerics.rows import indicator, scale_rows
from rsc_bench.support.errors import InputError
from rsc_bench.support.records import Array, Labels, Matrix

# Even an empty cluster is smoothed, as one of this share of the mean size.
_LEAST_SIZE = 1e-3


def certain(labels: Labels, n_clusters: int) -> Array:
    """Return the (rows, clusters) memberships of rows that each belong wholly to one cluster."""
    return indicator(labels, n_clusters).astype(np.float32).toarray()


def _check_counts(X: Matrix) -> None:
    if X.min() < 0:
        raise InputError(
            "anneal needs counts or other features without negative values, such as "
            "`features='text'`; for these features use reseed"
        )


@dataclass(frozen=True)
class TermModel:
    """Labels a new row by the cluster under whose terms it is likeliest."""

    log_shares: Array  # (terms, clusters)
    clusters: Labels

    def predict(self, X: Matrix) -> Labels:
        _check_counts(X)
        return self.clusters[(X @ self.log_shares).argmax(axis=1)]


class Corpus:
    """Term weights, scaled so that the mean positive entry is 1: `smoothing` then has no unit.

    A row counts as often as its entry in `weights` says, relative to the mean.
    """

    def __init__(self, X: Matrix, smoothing: float, weights: Array | None = None) -> None:
        _check_counts(X)
        X = sparse.csr_array(X, copy=True)
        X.eliminate_zeros()
        X.data /= X.data.mean() if X.nnz else 1
        self.X, self.smoothing = X.astype(np.float32), smoothing
        self.terms_per_row = X.nnz / X.shape[0]
        self.weights = np.ones(X.shape[0]) if weights is None else weights / weights.mean()
        self._weighted = scale_rows(self.X, self.weights)
        self._by_term = self._weighted.T.tocsr()
        self._squares = scale_rows(self.X.power(2), self.weights)
        self._lengths = self.X.sum(axis=1, dtype=np.float64)
        self._weighted_lengths = self._lengths * self.weights
        self._roots = np.sqrt(np.where(self._lengths > 0, self._lengths, 1))

    def smoothed(self, factor: float) -> "Corpus":
        """Return the same rows with `factor` times the smoothing."""
        other = copy(self)
        other.smoothing = factor * self.smoothing
        return other

    def _term_counts(self, memberships: Array) -> tuple[Array, Array, Array]:
        """Return the smoothed (terms, clusters) counts, and each cluster's total and smoothing."""
        totals = np.einsum("i,ik->k", self._weighted_lengths, memberships)
        added = self._added(totals)
        counts = sparse_times(self._by_term, memberships)
        counts += added.astype(np.float32)
        return counts, totals + added * len(counts), added

    def _added(self, totals: Array) -> Array:
        """Return each cluster's smoothing, by its size: an equal amount would drown small ones."""
        return self.smoothing * (totals / (totals.mean() or 1) + _LEAST_SIZE)

    def evidence(self, memberships: Array) -> Array:
        """Return each row's log-likelihood under each cluster, over the root of its length.

        The row's own part in the cluster is taken out, to first order: its rare terms would hold
        it wherever it is. The root keeps long rows from freezing before short ones have moved.
        """
        shares, totals, _ = self._term_counts(memberships)
        inverse_totals = (1 / totals).astype(np.float32)
        own = sparse_times(self._squares, 1 / shares)
        own -= np.outer((self._lengths * self._weighted_lengths).astype(np.float32), inverse_totals)
        own *= memberships
        shares *= inverse_totals
        evidence = sparse_times(self.X, np.log(shares, out=shares))
        evidence -= own
        evidence /= self._roots.astype(np.float32)[:, None]
        return evidence

    def mended(self, labels: Labels, n_clusters: int, least_gain: float) -> Labels:
        """Move only the rows that lower the cross-entropy by over `least_gain` / n each."""
        evidence = self.evidence(certain(labels, n_clusters))
        gains = (evidence.max(axis=1) - evidence[np.arange(len(labels)), labels]) * self._roots
        return np.where(gains > least_gain * self._lengths.mean(), evidence.argmax(axis=1), labels)

    def cross_entropy(self, labels: Labels, n_clusters: int) -> float:
        """Return the mean surprise at a term, in nats, given the other rows of its cluster."""
        X, lengths = self._weighted, self._weighted_lengths
        totals = np.bincount(labels, lengths, n_clusters)
        added = self._added(totals)
        owners = np.repeat(labels.astype(np.intp), np.diff(X.indptr))
        cells = owners * X.shape[1] + X.indices
        others = np.maximum(np.bincount(cells, X.data)[cells] - X.data, 0) + added[owners]
        other_totals = np.maximum(totals[labels] - lengths, 0) + added[labels] * X.shape[1]
        cost = (lengths * np.log(other_totals)).sum() - (X.data * np.log(others)).sum()
        return float(cost / (lengths.sum() or 1))

    def model(self, labels: Labels) -> TermModel:
        """Return the term distributions of the clusters that have members."""
        clusters, present = np.unique(labels.astype(np.intp), return_inverse=True)
        counts, totals, _ = self._term_counts(certain(present, len(clusters)))
        return TermModel(np.log(counts / totals), clusters)
