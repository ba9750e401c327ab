"""The mixture of multinomials that `anneal` fits: a distribution of terms for each cluster."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from rsc_bench.errors import InputError
from rsc_bench.numerics.diffusion import sparse_times
from rsc_bench.numerics.rows import indicator
from rsc_bench.records import Array, Labels, Matrix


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

    def _term_counts(self, memberships: Array) -> tuple[Array, Array]:
        """Return the smoothed (terms, clusters) counts, and each cluster's total."""
        counts = sparse_times(self._by_term, memberships)
        counts += np.float32(self._smoothing)
        totals = np.einsum("i,ik->k", self._lengths, memberships)
        return counts, totals + self._smoothing * len(counts)

    def evidence(self, memberships: Array) -> Array:
        """Return each row's log-likelihood under each cluster, over the root of its length.

        The row's own part in the cluster is taken out, to first order: its rare terms would hold
        it wherever it is. The root keeps long rows from freezing before short ones have moved.
        """
        counts, totals = self._term_counts(memberships)
        lengths = self._lengths[:, None]
        own = sparse_times(self._squares, 1 / counts) - lengths**2 / totals
        likelihoods = sparse_times(self.X, np.log(counts)) - lengths * np.log(totals)
        return (likelihoods - memberships * own) / np.sqrt(np.where(lengths > 0, lengths, 1))

    def cross_entropy(self, labels: Labels) -> float:
        """Return the mean surprise at a term, in nats, given the other rows of its cluster."""
        X = self.X
        counts, totals = self._term_counts(indicator(labels, int(labels.max()) + 1).toarray())
        others = counts[X.indices, np.repeat(labels, np.diff(X.indptr))] - X.data
        cost = (self._lengths * np.log(totals[labels] - self._lengths)).sum()
        cost -= (X.data * np.log(np.maximum(others, self._smoothing))).sum(dtype=np.float64)
        return float(cost / (self._lengths.sum() or 1))

    def model(self, labels: Labels) -> TermModel:
        """Return the term distributions of the clusters that have members."""
        clusters, present = np.unique(labels.astype(np.intp), return_inverse=True)
        counts, totals = self._term_counts(indicator(present, len(clusters)).toarray())
        return TermModel(np.log(counts / totals), clusters)
