"""The candidates: centroids, mixtures, cuts of the neighbour graph, and branches of a tree."""

from collections import deque
from collections.abc import Iterator

import numpy as np

from rsc_bench.methods.auto.tables.scaled_sample import LinkedSample, ScaledSample
from rsc_bench.methods.restarts.reseed.moves import reseeding, settling, split_and_merged
from rsc_bench.numerics.graphs import merging
from rsc_bench.numerics.graphs.searched import Graph
from rsc_bench.numerics.kmeans import kmeans
from rsc_bench.support.records import Array, Labels

KMEANS = "K-means"
# Mixtures and reseeding cost time in step with the count, and gain little on hundreds.
MANY_CLUSTERS = 100
_SEED_SHARES = np.geomspace(0.002, 0.2, 30)

NamedLabels = Iterator[tuple[str, Labels]]


def centroid_labels(
    points: Array, n_clusters: int, rng: np.random.Generator, *, quick: bool = False
) -> Labels:
    """Return K-means' labels. Among many clusters, random starts rarely beat Ward's merging."""
    n_init = 1 if n_clusters > 12 or quick else 3
    return kmeans(points, n_clusters, rng, solver="plain", n_init=n_init, max_iter=40).labels


def candidates(
    scaled: ScaledSample,
    linked: LinkedSample,
    n_clusters: int,
    rng: np.random.Generator,
) -> NamedLabels:
    """Yield each candidate's name and labels."""
    c, graph, moments = n_clusters, linked.graph, scaled.moments
    centroids = centroid_labels(scaled.points, c, rng)
    yield KMEANS, centroids
    neighborhoods = merging.merged(graph.affinity, linked.pieces, c, merging.mean_link)
    yield "merged neighbourhoods", neighborhoods
    if scaled.is_shape:
        lowest_cut = merging.merged(graph.affinity, linked.pieces, c, merging.change_in_cut)
        yield "a cut of the neighbour graph", lowest_cut
    yield from _branches(scaled, linked, c)
    if c > MANY_CLUSTERS:
        return
    if scaled.is_shape:
        yield "a Gaussian mixture", moments.mixture(centroids)
    yield "a Gaussian mixture from merged neighbourhoods", moments.mixture(neighborhoods)
    dense = np.flatnonzero(scaled.is_dense)
    if len(dense) > c:
        start = centroid_labels(scaled.points[dense], c, rng, quick=True)
        yield "a Gaussian mixture of the denser rows", moments.mixture(start, rows=dense)
    if not scaled.is_shape:
        yield "a Gaussian mixture with a shared covariance", moments.mixture(centroids, tied=True)
        yield "reseed", _reseeded(graph, [centroids, neighborhoods], c, rng)


def _branches(scaled: ScaledSample, linked: LinkedSample, c: int) -> NamedLabels:
    mean_size = len(scaled.points) / c
    for rank, tree in linked.trees.items():
        name = f"a spanning tree (density from neighbour {rank}) cut"
        yield f"{name} at its widest gaps", tree.cut_at_gaps(c, 3)
        yield f"{name} between large groups", tree.cut_at_gaps(c, 0.2 * mean_size)
        if scaled.is_shape:
            yield f"{name} between groups", tree.cut_at_gaps(c, max(5, 0.05 * mean_size))
            yield f"{name} at its valleys", tree.cut_at_valleys(c)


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
