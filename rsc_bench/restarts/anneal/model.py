"""The mixture of multinomials that `anneal` fits: a distribution of terms for each cluster."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from rsc_bench.errors import InputError
from rsc_bench.numerics.diffusion import sparse_times
from rsc_bench.numerics.rows import indicator
from rsc_bench.records import Array, Labels, Matrix

# Even an empty cluster is smoothed, as one of this share of the mean size.
_LEAST_SIZE = 1e-3


def _check_counts(X: Matrix) -> None:
    if X.min() < 0:
        raise InputError(
            "anneal needs counts or other features without negative values, such as "
            "--features text; for these features use reseed"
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
    """Term weights, scaled so that the mean positive entry is 1: `smoothing` then has no unit."""

    def __init__(self, X: Matrix, smoothing: float) -> None:
        _check_counts(X)
        X = sparse.csr_array(X, copy=True)
        X.eliminate_zeros()
        X.data /= X.data.mean() if X.nnz else 1
        self.X, self._smoothing = X.astype(np.float32), smoothing
        self._by_term, self._squares = self.X.T.tocsr(), self.X.power(2)
        self._lengths = self.X.sum(axis=1, dtype=np.float64)
        self._roots = np.sqrt(np.where(self._lengths > 0, self._lengths, 1))

    def _term_counts(self, memberships: Array) -> tuple[Array, Array, Array]:
        """Return the smoothed (terms, clusters) counts, and each cluster's total and smoothing.

        Smoothing grows with the cluster: an equal amount would drown small ones until they empty.
        """
        totals = np.einsum("i,ik->k", self._lengths, memberships)
        added = self._smoothing * (totals / (totals.mean() or 1) + _LEAST_SIZE)
        counts = sparse_times(self._by_term, memberships)
        counts += added.astype(np.float32)
        return counts, totals + added * len(counts), added

    def evidence(self, memberships: Array) -> Array:
        """Return each row's log-likelihood under each cluster, over the root of its length.

        The row's own part in the cluster is taken out, to first order: its rare terms would hold
        it wherever it is. The root keeps long rows from freezing before short ones have moved.
        """
        counts, totals, _ = self._term_counts(memberships)
        lengths = self._lengths[:, None]
        own = sparse_times(self._squares, 1 / counts) - lengths**2 / totals
        likelihoods = sparse_times(self.X, np.log(counts)) - lengths * np.log(totals)
        return (likelihoods - memberships * own) / self._roots[:, None]

    def mended(self, labels: Labels, n_clusters: int, price: float) -> Labels:
        """Move only the rows that lower the cross-entropy by over `price` / n each."""
        evidence = self.evidence(indicator(labels, n_clusters).toarray())
        gains = (evidence.max(axis=1) - evidence[np.arange(len(labels)), labels]) * self._roots
        return np.where(gains > price * self._lengths.mean(), evidence.argmax(axis=1), labels)

    def cross_entropy(self, labels: Labels, n_clusters: int) -> float:
        """Return the mean surprise at a term, in nats, given the other rows of its cluster."""
        X = self.X
        counts, totals, added = self._term_counts(indicator(labels, n_clusters).toarray())
        owners = np.repeat(labels, np.diff(X.indptr))
        others = counts[X.indices, owners] - X.data
        cost = (self._lengths * np.log(totals[labels] - self._lengths)).sum()
        cost -= (X.data * np.log(np.maximum(others, added[owners]))).sum(dtype=np.float64)
        return float(cost / (self._lengths.sum() or 1))

    def model(self, labels: Labels) -> TermModel:
        """Return the term distributions of the clusters that have members."""
        clusters, present = np.unique(labels.astype(np.intp), return_inverse=True)
        counts, totals, _ = self._term_counts(indicator(present, len(clusters)).toarray())
        return TermModel(np.log(counts / totals), clusters)
