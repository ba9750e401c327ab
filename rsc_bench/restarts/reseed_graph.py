"""The neighbour graph on which `reseed` works, and the criterion that judges a partition of it."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from rsc_bench.numerics.approximate_neighbors import fast_neighbors
from rsc_bench.numerics.graphs import neighbor_graph
from rsc_bench.numerics.rows import indicator, inverse_or_zero, scale_rows
from rsc_bench.records import Array, Labels, Matrix

# A cluster under this share of the mean volume is a sliver.
_SLIVER = 0.1


def neighbor_count(n_samples: int, n_clusters: int) -> int:
    """Return the default number of neighbours: a third of a cluster's samples, from 3 to 10."""
    return int(np.clip(n_samples // (3 * n_clusters), 3, 10))


def build_graph(X: Matrix, n_neighbors: int = 10) -> Matrix:
    """Return the symmetric CSR affinity S + S', where S gives a row's r-th nearest 1 / r.

    Ranks, unlike distances, need no bandwidth, and mean the same in dense and thin regions.
    """
    indices = fast_neighbors(X, n_neighbors)[0]
    directed = neighbor_graph(indices, 1 / np.arange(1, indices.shape[1] + 1))
    return (directed + directed.T).tocsr()


def cluster_costs(inner: Array, volumes: Array, mean_volume: float) -> Array:
    """Return each cluster's share of edge weight that leaves it, plus a charge on slivers.

    An empty cluster costs 2, which is more than any other.
    """
    sliver = np.maximum(0, 1 - volumes / (_SLIVER * mean_volume)) ** 2
    return 1 - inner * inverse_or_zero(volumes) + sliver


@dataclass(frozen=True)
class Graph:
    """An affinity, with what every cycle needs of it."""

    affinity: Matrix
    degrees: Array
    walk: Matrix  # D^-1 A, in single precision.

    @classmethod
    def of(cls, affinity: Matrix) -> "Graph":
        degrees = affinity.sum(axis=1)
        return cls(affinity, degrees, scale_rows(affinity, 1 / degrees).astype(np.float32))

    def between(self, labels: Labels, n_clusters: int) -> Array:
        """Return the (n_clusters, n_clusters) total weights between clusters."""
        Y = indicator(labels, n_clusters)
        return (Y.T.tocsr() @ self.affinity @ Y).toarray()

    def cut(self, labels: Labels, n_clusters: int) -> float:
        """Return the normalised cut, with the charge on slivers."""
        A = self.affinity
        same = np.repeat(labels, np.diff(A.indptr)) == labels[A.indices]
        inner = np.bincount(labels, np.add.reduceat(A.data * same, A.indptr[:-1]), n_clusters)
        volumes = np.bincount(labels, self.degrees, n_clusters)
        return float(cluster_costs(inner, volumes, volumes.mean()).sum())
