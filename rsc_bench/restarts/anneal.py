"""`anneal`: a mixture of multinomials, fitted by deterministic annealing.

Each cycle's criterion is the leave-one-out cross-entropy of the terms, given their clusters.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from rsc_bench.numerics.diffusion import sparse_times
from rsc_bench.numerics.parallel import map_threads
from rsc_bench.numerics.pca import spread_rows
from rsc_bench.numerics.rows import indicator, unit_rows
from rsc_bench.parameters import Count, Positive, Share
from rsc_bench.records import Array, Clustering, Labels, Matrix
from rsc_bench.restarts.anneal_model import Corpus, TermModel
from rsc_bench.restarts.contest import Chain, Contest, result, staged
from rsc_bench.restarts.reseed_graph import build_graph, neighbor_count, random_walk
from rsc_bench.restarts.reseed_space import Space

SMOOTHING = 0.6
# Sharpness is the mean largest membership, from 0 when all are equal to 1 when all are certain.
_HOT, _WARM, _COLD = 0.1, 0.6, 0.92
_GAUGED_ROWS = 1000


def restart(
    X: Matrix,
    start: Labels,
    n_clusters: int,
    rng: np.random.Generator,
    *,
    chains: Count = 3,
    cycles: Count = 80,
    smoothing: Positive = SMOOTHING,
    neighbor_weight: Share = 0.3,
) -> Clustering:
    """Return the labels that predict the terms best, `start` included.

    `chains` hot chains lean to equal sizes. Then the leader cools once more, free of that.
    """
    corpus = Corpus(X, smoothing)
    contest = Contest(corpus.cross_entropy, start)
    if n_clusters > 1 and corpus.X.nnz:
        walk = _neighbor_walk(corpus.X, n_clusters) if neighbor_weight else None
        annealer = _Annealer(corpus, n_clusters, walk, neighbor_weight)
        hot, warm = np.linspace(_HOT, _COLD, cycles), np.linspace(_WARM, _COLD, 1 + cycles // 4)

        def run(job: tuple[Labels, Array, bool]) -> Chain:
            return staged("anneal", annealer.cool(*job))

        firsts = [start, *rng.integers(n_clusters, size=(chains - 1, len(start)))]
        jobs = {f"chain {number}": (first, hot, True) for number, first in enumerate(firsts, 1)}
        jobs["cooled start"] = (start, warm, False)
        contest.enter(dict(zip(jobs, map_threads(run, list(jobs.values()), "chains"), strict=True)))
        again = staged("free sizes", annealer.cool(result(contest.chain), warm, False))
        contest.enter({"free sizes": contest.chain + again})
    return Clustering(contest.labels(), cycles=contest.cycles(), details=contest.details())


def predictor(
    X: Matrix, labels: Labels, n_clusters: int, parameters: Mapping[str, Any]
) -> TermModel:
    """Return what labels new rows, given the `labels` that `restart` found for `X`."""
    return Corpus(X, parameters.get("smoothing", SMOOTHING)).model(labels)


def _neighbor_walk(X: Matrix, n_clusters: int) -> Matrix:
    # Sparse products are far slower than dense ones, unless most entries are zero.
    rows = unit_rows(X.toarray() if X.nnz > X.shape[0] * X.shape[1] / 4 else X)
    points = Space.of(rows, None).apply(rows)
    return random_walk(build_graph(points, neighbor_count(X.shape[0], n_clusters)))


@dataclass(frozen=True)
class _Annealer:
    corpus: Corpus
    n_clusters: int
    walk: Matrix | None
    neighbor_weight: float

    def cool(self, labels: Labels, sharpnesses: Array, equal_sizes: bool) -> Iterator[Labels]:
        """Yield the labels after a cycle at each sharpness."""
        memberships = indicator(labels, self.n_clusters).toarray()
        gauged = spread_rows(len(labels), _GAUGED_ROWS)
        for sharpness in sharpnesses:
            evidence = self.corpus.evidence(memberships)
            evidence = (evidence - evidence.max(axis=1, keepdims=True)).astype(np.float32)
            memberships = _softened(evidence, _inverse_temperature(evidence[gauged], sharpness))
            if equal_sizes:
                memberships /= memberships.mean(axis=0)
                memberships /= memberships.sum(axis=1, keepdims=True)
            if self.walk is not None:
                nearby = sparse_times(self.walk, memberships)
                memberships += self.neighbor_weight * (nearby - memberships)
            yield memberships.argmax(axis=1)


def _softened(evidence: Array, beta: float) -> Array:
    # The floor keeps every cluster alive, and subnormal numbers out.
    weights = np.exp(np.maximum(evidence * np.float32(beta), -30))
    return weights / weights.sum(axis=1, keepdims=True)


def _inverse_temperature(evidence: Array, sharpness: float) -> float:
    """Return the beta that gives this sharpness, so that no temperature depends on the data."""
    # No temperature sharpens a row without terms.
    evidence = evidence[evidence.any(axis=1)]
    if not len(evidence):
        return 1.0
    wanted = sharpness + (1 - sharpness) / evidence.shape[1]
    low, high = -12.0, 12.0
    for _ in range(14):
        middle = (low + high) / 2
        too_soft = _softened(evidence, np.exp(middle)).max(axis=1).mean() < wanted
        low, high = (middle, high) if too_soft else (low, middle)
    return float(np.exp(middle))
