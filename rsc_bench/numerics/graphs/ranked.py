"""The rank-weighted graph, in which a row's r-th nearest neighbour has the weight 1 / r.

Ranks, unlike distances, need no bandwidth, and mean the same in dense and thin regions.
"""

import numpy as np

from rsc_bench.numerics.graphs.affinity import neighbor_graph, symmetrized
from rsc_bench.numerics.neighbors.approximate import fast_neighbors
from rsc_bench.numerics.neighbors.space import directed_rows
from rsc_bench.support.records import Array, Matrix


def neighbor_count(n_samples: int, n_clusters: int) -> int:
    """Return the default number of neighbours: a third of a cluster's samples, from 3 to 10."""
    return int(np.clip(n_samples // (3 * n_clusters), 3, 10))


def build_graph(X: Matrix, n_neighbors: int = 10) -> Matrix:
    """Return the `rank_graph` of the rows. A zero row among unit rows is joined only to itself."""
    placed = directed_rows(X)
    n, points = X.shape[0], X if len(placed) == X.shape[0] else X[placed]
    nearest = fast_neighbors(points, n_neighbors)[0] if len(placed) > 1 else placed[:, None] * 0
    indices = np.repeat(np.arange(n)[:, None], nearest.shape[1], axis=1)
    indices[placed] = placed[nearest]
    return rank_graph(indices)


def rank_graph(nearest: Array, factors: Array | float = 1.0) -> Matrix:
    """Return the symmetric CSR affinity S + S' for S = `rank_weights`."""
    return symmetrized(rank_weights(nearest, len(nearest), factors))


def rank_weights(nearest: Array, n_columns: int, factors: Array | float = 1.0) -> Matrix:
    """Return the directed graph with the weight factors[i, r] / (r + 1) from i to nearest[i, r].

    An index of -1 stands for no neighbour.
    """
    ranks = np.arange(1, nearest.shape[1] + 1)
    weights = np.where(nearest >= 0, factors / ranks, 0)
    return neighbor_graph(np.maximum(nearest, 0), weights, n_columns)
