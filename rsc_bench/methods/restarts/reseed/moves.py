"""The moves of `reseed`. Each takes labels and yields the labels after each of its cycles."""

from collections import deque
from collections.abc import Iterator

import numpy as np

from rsc_bench.numerics.graphs import merging
from rsc_bench.numerics.graphs.searched import Graph
from rsc_bench.support.records import Array, Labels

STEPS = 12
_SETTLE_STEPS = 5
_SETTLE_CYCLES = 4
_SPLIT_SHARES = np.geomspace(0.03, 0.2, 15)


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


def split_and_merged(
    graph: Graph, labels: Labels, n_clusters: int, parts: int, rng: np.random.Generator
) -> Labels:
    """Reseed each cluster as `parts` pieces, and join the pieces anew.

    This mends a merged pair of clusters beside a split one, and lets sizes differ.
    """
    pieces = labels * parts + rng.integers(parts, size=len(labels))
    pieces = deque(reseeding(graph, pieces, n_clusters * parts, _SPLIT_SHARES, rng), 1)[0]
    return merged(graph, deque(settling(graph, pieces), 1)[0], n_clusters)


def merged(graph: Graph, pieces: Labels, n_clusters: int) -> Labels:
    """Join the two pieces whose union lowers the cut most, until `n_clusters` are left."""

    def change_in_cut(state: merging.GraphPieces, piece: int) -> Array:
        costs = graph.costs(state.inner, state.volumes, n_clusters)
        return graph.costs(*state.unions_with(piece), n_clusters) - costs - costs[piece]

    return merging.merged(graph.affinity, pieces, n_clusters, change_in_cut)
