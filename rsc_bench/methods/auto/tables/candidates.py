"""The candidates: centroids, mixtures, cuts of the neighbour graph, and branches of a tree."""

from collections import deque
from collections.abc import Iterator

import numpy as np

from rsc_bench.methods.auto.tables.scaled_sample import ScaledSample
from rsc_bench.methods.restarts.reseed.moves import reseeding, settling, split_and_merged
from rsc_bench.numerics.graphs import merging
from rsc_bench.numerics.graphs.searched import Graph
from rsc_bench.numerics.kmeans import kmeans
from rsc_bench.support.records import Labels

KMEANS = "K-means"

# Mixtures and reseeding cost time in step with the count, and gain little on hundreds.
_MANY_CLUSTERS = 100
_SEED_SHARES = np.geomspace(0.002, 0.2, 30)

NamedLabels = Iterator[tuple[str, Labels]]


def candidates(
    scaled: ScaledSample, n_clusters: int, rng: np.random.Generator, *, quick: bool
) -> NamedLabels:
    """Yield each candidate's name and labels. `quick` leaves out the slow ones."""
    c, graph = n_clusters, scaled.graph
    n_init = 1 if c > 12 or quick else 3
    centroids = kmeans(scaled.points, c, rng, solver="plain", n_init=n_init, max_iter=40).labels
    yield KMEANS, centroids

    def merged(cost: merging.Cost) -> Labels:
        return _settled(graph, merging.merged(graph.affinity, scaled.pieces, c, cost))

    lowest_cut = merged(merging.change_in_cut)
    if scaled.is_shape:
        yield "a cut of the neighbour graph", lowest_cut
        yield "merged neighbourhoods", merged(merging.shared_border)
    else:
        yield "merged neighbourhoods", merged(merging.mean_link)
        yield "K-means smoothed over neighbours", _settled(graph, centroids)
    yield from _branches(scaled, c)
    if c > _MANY_CLUSTERS:
        return
    yield "a Gaussian mixture", scaled.moments.mixture(centroids)[0]
    if quick:
        return
    yield "a mixture of equal Gaussians", scaled.moments.mixture(centroids, tied=True)[0]
    yield "a Gaussian mixture from the graph's cut", scaled.moments.mixture(lowest_cut)[0]
    if not scaled.is_shape:
        yield "reseed", _reseeded(graph, [centroids, lowest_cut], c, rng)


def _branches(scaled: ScaledSample, c: int) -> NamedLabels:
    mean_size = len(scaled.points) / c
    for rank, tree in scaled.trees.items():
        name = f"a spanning tree (density from neighbour {rank}) cut"
        if rank <= 3:
            yield f"{name} at its widest gaps", tree.cut_at_gaps(c, 3)
        if rank == 1:
            continue
        yield f"{name} between large groups", tree.cut_at_gaps(c, 0.2 * mean_size)
        if scaled.is_shape:
            yield f"{name} between groups", tree.cut_at_gaps(c, max(5, 0.05 * mean_size))
            yield f"{name} at its valleys", tree.cut_at_valleys(c)
        else:
            yield f"{name} into its largest branches", tree.cut_largest(c)


def _settled(graph: Graph, labels: Labels) -> Labels:
    """Smooth the borders, unless that costs a cluster."""
    settled = deque(settling(graph, labels), 1)[0]
    return settled if len(np.unique(settled)) == len(np.unique(labels)) else labels


def _reseeded(graph: Graph, starts: list[Labels], c: int, rng: np.random.Generator) -> Labels:
    """Return the lowest cut of a short search: reseed each start, then split and merge."""
    found = [
        _settled(graph, deque(reseeding(graph, s, c, _SEED_SHARES, rng), 1)[0]) for s in starts
    ]
    leader = min([*found, *starts], key=lambda labels: graph.guarded_cut(labels, c))
    mended = _settled(graph, split_and_merged(graph, leader, c, 2, rng))
    return min(leader, mended, key=lambda labels: graph.guarded_cut(labels, c))
