"""The moves of `reseed`. Each takes labels and yields the labels after each of its cycles."""

from collections.abc import Iterator

import numpy as np

from rsc_bench.graph.ranked import Graph
from rsc_bench.records import Array, Labels

STEPS = 12
_SETTLE_STEPS = 5
_SETTLE_CYCLES = 4


def reseeding(
    graph: Graph, labels: Labels, n_clusters: int, shares: Array, rng: np.random.Generator
) -> Iterator[Labels]:
    """In each cycle, draw seeds from every cluster, spread them, and let the strongest win.

    Cycle t draws shares[t] n / n_clusters seeds from each cluster; an empty one draws from all.
    """
    n = len(labels)
    for share in shares:
        count = max(1, int(share * n / n_clusters))
        order = np.argsort(labels.astype(np.min_scalar_type(n_clusters)), kind="stable")
        sizes = np.bincount(labels, minlength=n_clusters)[:, None]
        firsts = np.where(sizes, np.cumsum(sizes, axis=0) - sizes, 0)
        drawn = rng.integers(np.where(sizes, sizes, n), size=(n_clusters, count))
        seeds = order[firsts + drawn].ravel()
        clusters = np.repeat(np.arange(n_clusters), count)
        labels = graph.spread(seeds, clusters, 1 / graph.degrees[seeds], STEPS, labels)
        yield labels


def settling(graph: Graph, labels: Labels, evenness: float = 0.5) -> Iterator[Labels]:
    """Take every sample as a seed, which removes the noise of the draws.

    With an `evenness` of 0 all samples weigh the same, and with 1 all clusters do.
    """
    everyone = np.arange(len(labels))
    for _ in range(_SETTLE_CYCLES):
        amounts = np.bincount(labels, graph.degrees)[labels] ** -evenness
        old = labels
        labels = graph.spread(everyone, old, amounts, _SETTLE_STEPS, old)
        yield labels
        if np.array_equal(labels, old):
            return


def merged(graph: Graph, pieces: Labels, n_clusters: int) -> Labels:
    """Join the two pieces whose union lowers the cut most, until `n_clusters` are left."""
    pieces = np.unique(pieces, return_inverse=True)[1]
    weights = graph.between(pieces, pieces.max() + 1)
    inner, volumes = weights.diagonal().copy(), weights.sum(axis=1)
    owners = np.arange(len(weights))

    def changes_with(piece: int) -> Array:
        costs = graph.costs(inner, volumes, n_clusters)
        union = graph.costs(
            inner + inner[piece] + 2 * weights[piece], volumes + volumes[piece], n_clusters
        )
        changes = np.where(volumes > 0, union - costs - costs[piece], np.inf)
        changes[piece] = np.inf
        return changes

    changes = np.array([changes_with(piece) for piece in range(len(weights))])
    for _ in range(len(weights) - n_clusters):
        kept, gone = divmod(int(changes.argmin()), len(changes))
        inner[kept] += inner[gone] + 2 * weights[kept, gone]
        volumes[kept], volumes[gone] = volumes[kept] + volumes[gone], 0
        weights[kept] = weights[:, kept] = weights[kept] + weights[gone]
        owners[owners == gone] = kept
        changes[gone] = changes[:, gone] = np.inf
        changes[kept] = changes[:, kept] = changes_with(kept)
    return np.unique(owners, return_inverse=True)[1][pieces]
