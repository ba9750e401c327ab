"""`anneal`: a mixture of multinomials, fitted by deterministic annealing.

Each cycle's criterion is the leave-one-out cross-entropy of the terms, given their clusters, plus
a little of the entropy of the clusters' sizes.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from scipy.stats import entropy

from rsc_bench.graph.ranked import build_graph, neighbor_count, random_walk
from rsc_bench.graph.space import Space
from rsc_bench.numerics.diffusion import sparse_times
from rsc_bench.numerics.matching import numbered_like
from rsc_bench.numerics.parallel import map_threads
from rsc_bench.numerics.pca import spread_rows
from rsc_bench.numerics.rows import indicator, unit_rows
from rsc_bench.parameters import Count, NonNegative, Positive, Share
from rsc_bench.records import Array, Clustering, Labels, Matrix
from rsc_bench.restarts.anneal.model import Corpus, TermModel
from rsc_bench.restarts.contest import Chain, Contest, result, staged

SMOOTHING = 2.0
# Sharpness is the mean largest membership, from 0 when all are equal to 1 when all are certain.
_HOT, _WARM, _COLD = 0.1, 0.6, 0.92
_GAUGED_ROWS = 1000
# To leave the start, a row must gain this share of what a row gains by leaving a random cluster.
_PRICE = 0.2
# Memberships lean to equal sizes, to none, or to the sizes that the clusters have.
_EQUAL, _FREE, _OWN = "equal sizes", "free sizes", "own sizes"


def restart(
    X: Matrix,
    start: Labels,
    n_clusters: int,
    rng: np.random.Generator,
    *,
    chains: Count = 4,
    cycles: Count = 50,
    smoothing: Positive = SMOOTHING,
    neighbor_weight: Share = 0.3,
    size_weight: NonNegative = 0.03,
) -> Clustering:
    """Return the labels that predict the terms best, `start` included.

    `chains` hot chains lean to equal sizes, and then cool once more free of that. The larger
    `size_weight` is, the more readily clusters of unequal size win.
    """
    corpus = Corpus(X, smoothing)

    def criterion(labels: Labels) -> float:
        return corpus.cross_entropy(labels, n_clusters) + size_weight * entropy(np.bincount(labels))

    contest = Contest(criterion, start)
    if n_clusters > 1 and corpus.X.nnz:
        walk = _neighbor_walk(corpus.X, n_clusters) if neighbor_weight else None
        annealer = _Annealer(corpus, n_clusters, walk, neighbor_weight)
        firsts = [start, *rng.integers(n_clusters, size=(chains - 1, len(start)))]
        annealer.compete(contest, firsts, cycles)
        by_chance = criterion(rng.permutation(result(contest.chain)))
        price = _PRICE * max(0, by_chance - contest.least)
        _protect_start(contest, corpus.mended(start, n_clusters, price), price)
    return Clustering(contest.labels(), cycles=contest.cycles(), details=contest.details())


def _protect_start(contest: Contest, mended: Labels, price: float) -> None:
    """Prefer the start, with its plain mistakes `mended`, unless the leader's moves pay.

    The likeliest partition is never quite the classes, so a slight gain is no reason to move many.
    """
    start = contest.start

    def cost(labels: Labels) -> float:
        return contest.criterion(labels) + price * np.mean(numbered_like(start, labels) != start)

    if min(cost(start), cost(mended)) <= cost(result(contest.chain)):
        contest.keep_start()
        contest.enter({"mended start": staged("mend", [mended])})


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

    def compete(self, contest: Contest, firsts: list[Labels], cycles: int) -> None:
        """Enter a hot chain from each of `firsts`, and warm ones from the start and the leader."""
        hot, warm = np.linspace(_HOT, _COLD, cycles), np.linspace(_WARM, _COLD, 1 + cycles // 2)

        def from_warm(chain: Chain, sizes: str) -> Chain:
            labels = result(chain) if chain else contest.start
            return chain + staged(sizes, self.cool(labels, warm, sizes))

        def from_hot(first: Labels) -> Chain:
            return from_warm(staged(_EQUAL, self.cool(first, hot, _EQUAL)), _FREE)

        def enter(entries: Mapping[str, Callable[[], Chain]]) -> None:
            chains = map_threads(lambda entry: entry(), list(entries.values()), "chains")
            contest.enter(dict(zip(entries, chains, strict=True)))

        enter(
            {f"chain {i}": partial(from_hot, first) for i, first in enumerate(firsts, 1)}
            | {f"start, {sizes}": partial(from_warm, [], sizes) for sizes in (_FREE, _OWN)}
        )
        enter({sizes: partial(from_warm, contest.chain, sizes) for sizes in (_FREE, _OWN)})

    def cool(self, labels: Labels, sharpnesses: Array, sizes: str) -> Iterator[Labels]:
        """Yield the labels after a cycle at each sharpness."""
        memberships = indicator(labels, self.n_clusters).toarray()
        gauged = spread_rows(len(labels), _GAUGED_ROWS)
        for sharpness in sharpnesses:
            evidence = self.corpus.evidence(memberships)
            evidence = (evidence - evidence.max(axis=1, keepdims=True)).astype(np.float32)
            shares = memberships.mean(axis=0, dtype=np.float32) + np.float32(1e-6)
            memberships = _softened(evidence, _inverse_temperature(evidence[gauged], sharpness))
            if sizes != _FREE:
                memberships *= shares if sizes == _OWN else 1 / memberships.mean(axis=0)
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
