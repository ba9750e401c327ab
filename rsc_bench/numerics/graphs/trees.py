"""Clusters as branches of a spanning tree, which follows dense regions of any shape.

An edge's length is the mutual reachability of its ends (Campello, Moulavi and Sander, 2013): the
largest of their distance and their core distances, which are those to a neighbour of some rank.
"""

import numpy as np
from scipy.sparse.csgraph import minimum_spanning_tree

from rsc_bench.numerics.graphs.affinity import neighbor_graph
from rsc_bench.numerics.graphs.merging import components
from rsc_bench.numerics.partitions import cluster_means
from rsc_bench.numerics.rows import squared_norms
from rsc_bench.support.records import Array, Labels

_LEAST_LENGTH = 1e-9
# Mutual reachability has many ties; this share of the plain distance breaks them.
_TIE_BREAK = 1e-3


class SpanningTree:
    """The tree's edges from the shortest up, and the two branches that each one joins."""

    def __init__(self, points: Array, neighbors: Array, distances: Array, rank: int) -> None:
        cores = np.maximum(distances[:, min(rank, distances.shape[1]) - 1], _LEAST_LENGTH)
        reach = np.maximum(distances, np.maximum(cores[:, None], cores[neighbors]))
        forest = minimum_spanning_tree(neighbor_graph(neighbors, reach + _TIE_BREAK * distances))
        forest = forest.tocoo()
        parts = zip(
            (forest.row, forest.col, forest.data),
            _bridges(points, cores, forest.row, forest.col),
            strict=True,
        )
        ends, other_ends, lengths = map(np.concatenate, parts)
        order = np.argsort(lengths, kind="stable")
        self._ends, self._other_ends, self._lengths = ends[order], other_ends[order], lengths[order]
        self._sizes, self._log_cores = _branches(self._ends, self._other_ends, np.log(cores))

    def cut_at_gaps(self, n_clusters: int, least_size: float) -> Labels:
        """Cut the longest edges that have `least_size` samples on both sides, or else the most."""
        smaller = self._sizes.min(axis=1)
        above_all_sizes = len(smaller) + self._lengths
        return self._cut(np.where(smaller >= least_size, above_all_sizes, smaller), n_clusters)

    def cut_at_valleys(self, n_clusters: int) -> Labels:
        """Cut where the density falls most surely: the mean fall, times the root of the size."""
        falls = np.log(self._lengths)[:, None] - self._log_cores / self._sizes
        return self._cut((falls * np.sqrt(self._sizes)).min(axis=1), n_clusters)

    def _cut(self, merits: Array, n_clusters: int) -> Labels:
        n = len(merits) + 1
        kept = np.argsort(merits, kind="stable")[: n - n_clusters]
        return components(self._ends[kept], self._other_ends[kept], n)[1]


def _bridges(points: Array, cores: Array, ends: Array, other_ends: Array) -> tuple[Array, ...]:
    """Return the edges that join the trees of a forest, each near the shortest there is."""
    count, trees = components(ends, other_ends, len(points))
    means = cluster_means(points, trees, count)
    # nearest[a, b] is the sample of tree a that lies nearest the mean of tree b.
    nearest = np.empty((count, count), np.intp)
    for tree in range(count):
        members = np.flatnonzero(trees == tree)
        own = points[members]
        nearest[tree] = members[(squared_norms(own)[:, None] - 2 * own @ means.T).argmin(axis=0)]
    squares = [
        squared_norms(points[nearest[tree]] - points[nearest[:, tree]]) for tree in range(count)
    ]
    lengths = np.maximum(np.sqrt(squares), np.maximum(cores[nearest], cores[nearest.T]))
    # SciPy takes dense entries near zero for missing edges.
    chosen = minimum_spanning_tree(np.triu(lengths + 1, 1)).tocoo()
    pairs = chosen.row, chosen.col
    return nearest[pairs], nearest.T[pairs], lengths[pairs]


def _branches(ends: Array, other_ends: Array, values: Array) -> tuple[Array, Array]:
    """Add the edges in turn; return the sizes and the summed `values` of each one's two sides."""
    parents, sizes, sums = list(range(len(values))), [1] * len(values), values.tolist()
    sides = []
    for a, b in zip(ends.tolist(), other_ends.tolist(), strict=True):
        a, b = _root(parents, a), _root(parents, b)
        sides.append((sizes[a], sizes[b], sums[a], sums[b]))
        parents[b] = a
        sizes[a] += sizes[b]
        sums[a] += sums[b]
    table = np.array(sides)
    return table[:, :2], table[:, 2:]


def _root(parents: list[int], node: int) -> int:
    """Return the node that stands for the branch of `node`, and halve the path to it."""
    while parents[node] != node:
        grandparent = parents[parents[node]]
        parents[node] = grandparent
        node = grandparent
    return node
