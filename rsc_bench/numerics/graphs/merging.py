"""Clusters from the bottom up: a graph is coarsened into pieces, and the pieces are joined."""

from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from rsc_bench.numerics.agglomeration import agglomerate
from rsc_bench.numerics.graphs.cuts import weights_between
from rsc_bench.support.records import Array, Labels, Matrix

# Lets the smallest pieces join first when none are linked any more.
_NO_LINK = 1e-9


def coarsened(affinity: Matrix, most_pieces: int) -> Labels:
    """Return each sample's piece, after pieces have joined their best linked neighbours in rounds.

    There are more than `most_pieces` only if the graph has more components.
    """
    pieces, weights = np.arange(affinity.shape[0]), affinity
    while (count := weights.shape[0]) > most_pieces:
        volumes = weights.sum(axis=1)
        rows, columns = np.repeat(np.arange(count), np.diff(weights.indptr)), weights.indices
        strengths = np.where(rows == columns, 0, weights.data / (volumes[rows] * volumes[columns]))
        strongest = np.maximum.reduceat(strengths, weights.indptr[:-1])
        links = np.flatnonzero((strengths == strongest[rows]) & (strengths > 0))
        if not len(links):
            break
        links = links[np.diff(rows[links], prepend=-1) > 0]
        # The weaker half waits, since it may get better partners in the next round.
        links = links[np.argsort(-strengths[links], kind="stable")[: count // 2]]
        joined, groups = components(rows[links], columns[links], count)
        weights, pieces = weights_between(weights, groups, joined), groups[pieces]
    return pieces


def components(ends: Array, other_ends: Array, n: int) -> tuple[int, Labels]:
    """Return the number of groups that these edges make of `n` nodes, and each node's group."""
    edges = sparse.coo_array((np.ones(len(ends)), (ends, other_ends)), (n, n))
    return connected_components(edges, directed=False)


class GraphPieces:
    """The weights within and between pieces of a graph."""

    def __init__(self, affinity: Matrix, pieces: Labels, cost: "Cost") -> None:
        self.between = weights_between(affinity, pieces, pieces.max() + 1).toarray()
        self.inner, self.volumes = self.between.diagonal().copy(), self.between.sum(axis=1)
        self._cost = cost

    def costs_with(self, piece: int) -> Array:
        return self._cost(self, piece)

    def unions_with(self, piece: int) -> tuple[Array, Array]:
        """Return the inner weight and the volume of `piece` joined with each piece."""
        inner = self.inner + self.inner[piece] + 2 * self.between[piece]
        return inner, self.volumes + self.volumes[piece]

    def join(self, kept: int, gone: int) -> None:
        self.inner[kept] += self.inner[gone] + 2 * self.between[kept, gone]
        self.volumes[kept] += self.volumes[gone]
        self.between[kept] = self.between[:, kept] = self.between[kept] + self.between[gone]


Cost = Callable[[GraphPieces, int], Array]


def change_in_cut(pieces: GraphPieces, piece: int) -> Array:
    """What a merge adds to the normalised cut."""
    kept_shares = pieces.inner / pieces.volumes
    inner, volumes = pieces.unions_with(piece)
    return kept_shares + kept_shares[piece] - inner / volumes


def mean_link(pieces: GraphPieces, piece: int) -> Array:
    """Minus the weight between two pieces over their volumes (Bonald and others' Paris, 2018)."""
    return -(pieces.between[piece] + _NO_LINK) / (pieces.volumes * pieces.volumes[piece])


def merged(affinity: Matrix, pieces: Labels, n_clusters: int, cost: Cost) -> Labels:
    """Join the two `pieces` of least `cost`, until `n_clusters` are left."""
    pieces = np.unique(pieces, return_inverse=True)[1]
    return agglomerate(GraphPieces(affinity, pieces, cost), pieces, n_clusters).labels(n_clusters)
