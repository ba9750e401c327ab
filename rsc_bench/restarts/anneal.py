"""`anneal`: a mixture of multinomials, fitted by deterministic annealing.

Each cycle's criterion is the leave-one-out cross-entropy of the terms, given their clusters.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse
from scipy.special import softmax

from rsc_bench.errors import InputError
from rsc_bench.numerics.parallel import map_threads
from rsc_bench.numerics.rows import indicator, inverse_or_zero
from rsc_bench.parameters import Count, Positive, Share
from rsc_bench.records import Array, Clustering, Labels, Matrix
from rsc_bench.restarts.contest import Chain, Contest, staged

SMOOTHING = 0.3
HOT, WARM, COLD = 1.0, 2.0, 5.0
LOO = 1.0


class Corpus:
    """Term weights, scaled so that the mean entry is 1, which frees the settings from the units."""

    def __init__(self, X: Matrix, smoothing: float) -> None:
        if X.min() < 0:
            raise InputError(
                "anneal needs counts or other features without negative values, such as "
                "--features text; for these features use reseed"
            )
        X = sparse.csr_array(X, copy=True)
        X.eliminate_zeros()
        X.data /= X.data.mean() if X.nnz else 1
        self.X, self.smoothing = X.astype(np.float32), smoothing
        self.squares = self.X.power(2)
        self.lengths = self.X.sum(axis=1)

    def term_counts(self, memberships: Array) -> Array:
        return self.X.T @ memberships + np.float32(self.smoothing)

    def log_likelihoods(self, memberships: Array) -> Array:
        counts = self.term_counts(memberships)
        totals = counts.sum(axis=0, dtype=np.float64).astype(np.float32)
        own = self.squares @ (1 / counts) - self.lengths[:, None] ** 2 / totals
        return self.X @ np.log(counts / totals) - LOO * memberships * own

    def critical_beta(self, n_clusters: int) -> float:
        damping = 1 / (self.X.sum(axis=0) + n_clusters * self.smoothing)
        own = self.squares @ damping
        vector = np.random.default_rng(0).standard_normal(self.X.shape[0])
        for _ in range(30):
            vector -= self.lengths @ vector / (self.lengths.sum() or 1)
            vector /= np.linalg.norm(vector) or 1
            image = self.X @ (damping * (self.X.T @ vector)) - LOO * own * vector
            growth, vector = vector @ image, image
        return 1 / max(abs(growth), 1e-6)

    def cross_entropy(self, labels: Labels) -> float:
        X, n_clusters = self.X, int(labels.max()) + 1
        counts = (indicator(labels, n_clusters).T.tocsr() @ X).toarray()
        others = np.maximum(counts[np.repeat(labels, np.diff(X.indptr)), X.indices] - X.data, 0)
        totals = np.maximum(counts.sum(axis=1)[labels] - self.lengths, 0)
        cost = self.lengths @ np.log(totals + self.smoothing * X.shape[1])
        cost -= X.data @ np.log(others + self.smoothing)
        return float(cost / (self.lengths.sum() or 1))


def _annealing(
    corpus: Corpus, P: Array, betas: Array, balance: float, rng: np.random.Generator
) -> Iterator[Labels]:
    P = P.astype(np.float32)
    for beta in betas:
        logits = np.float32(beta) * corpus.log_likelihoods(P)
        logits += 0.01 * rng.standard_normal(P.shape, np.float32)
        P = softmax(np.maximum(logits - logits.max(axis=1, keepdims=True), -30), axis=1)
        P /= P.mean(axis=0) ** balance
        P /= P.sum(axis=1, keepdims=True)
        yield P.argmax(axis=1)


def restart(
    X: Matrix,
    start: Labels,
    n_clusters: int,
    rng: np.random.Generator,
    *,
    chains: Count = 2,
    cycles: Count = 100,
    smoothing: Positive = SMOOTHING,
    balance: Share = 1.0,
) -> Clustering:
    """Return the labels that predict the terms best, `start` included."""
    corpus = Corpus(X, smoothing)
    critical = corpus.critical_beta(n_clusters)
    P = indicator(start, n_clusters).toarray()

    def run(job: tuple[float, np.random.Generator]) -> Chain:
        betas = critical * np.geomspace(job[0], COLD, cycles)
        return staged("anneal", _annealing(corpus, P, betas, balance, job[1]))

    firsts = [WARM] + [HOT] * chains
    found = map_threads(run, list(zip(firsts, rng.spawn(len(firsts)), strict=True)), "chains")
    contest = Contest(corpus.cross_entropy, start)
    contest.enter({f"chain {number}": chain for number, chain in enumerate(found)})
    record = contest.cycles()
    return Clustering(record[-1].labels.astype(np.intp), cycles=record, details=contest.details())


@dataclass(frozen=True)
class TermModel:
    """Labels a new row by the cluster under whose terms it is likeliest."""

    log_shares: Array
    clusters: Labels

    def predict(self, X: Matrix) -> Labels:
        return self.clusters[(X @ self.log_shares).argmax(axis=1)]


def predictor(
    X: Matrix, labels: Labels, n_clusters: int, parameters: Mapping[str, Any]
) -> TermModel:
    """Return what labels new rows, given the `labels` that `restart` found for `X`."""
    clusters = np.unique(labels).astype(np.intp)
    corpus = Corpus(X, parameters.get("smoothing", SMOOTHING))
    counts = corpus.term_counts(indicator(labels, n_clusters).toarray()[:, clusters])
    return TermModel(np.log(counts / counts.sum(axis=0)), clusters)
