"""The neighbour graph on which `reseed` works, and the criterion that judges a partition of it."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse.csgraph import reverse_cuthill_mckee

from rsc_bench.numerics.graphs.affinity import EPS, neighbor_graph
from rsc_bench.numerics.linalg.diffusion import strongest_source
from rsc_bench.numerics.neighbors.approximate import fast_neighbors
from rsc_bench.numerics.neighbors.space import directed_rows
from rsc_bench.numerics.rows import indicator, scale_rows
from rsc_bench.support.records import Array, Labels, Matrix

# A cluster under this share of the mean volume is a sliver.
_SLIVER = 0.1
# A few samples can lie apart by chance, so each cluster is charged as if some more were wholly cut
# off from it: this share of the mean size, within these bounds.
_STRAYS, _STRAY_BOUNDS = 0.025, (2, 4)


def neighbor_count(n_samples: int, n_clusters: int) -> int:
    """Return the default number of neighbours: a third of a cluster's samples, from 3 to 10."""
    return int(np.clip(n_samples // (3 * n_clusters), 3, 10))


def build_graph(X: Matrix, n_neighbors: int = 10) -> Matrix:
    """Return the symmetric CSR affinity S + S', where S gives a row's r-th nearest 1 / r.

    Ranks, unlike distances, need no bandwidth, and mean the same in dense and thin regions.
    A zero row among unit rows is joined only to itself.
    """
    placed = directed_rows(X)
    n, points = X.shape[0], X if len(placed) == X.shape[0] else X[placed]
    nearest = fast_neighbors(points, n_neighbors)[0] if len(placed) > 1 else placed[:, None] * 0
    indices = np.repeat(np.arange(n)[:, None], nearest.shape[1], axis=1)
    indices[placed] = placed[nearest]
    directed = rank_graph(indices, n)
    return (directed + directed.T).tocsr()


def rank_graph(indices: Array, n_columns: int) -> Matrix:
    """Return the directed graph with a weight of 1 / r to each row's r-th neighbour."""
    return neighbor_graph(indices, 1 / np.arange(1, indices.shape[1] + 1), n_columns)


def random_walk(affinity: Matrix) -> Matrix:
    """Return D^-1 A, in single precision."""
    return scale_rows(affinity, 1 / affinity.sum(axis=1)).astype(np.float32)


@dataclass(frozen=True)
class Graph:
    """An affinity, with what every cycle needs of it."""

    affinity: Matrix
    degrees: Array
    volume: float
    n_samples: int  # More than its nodes, if those are pieces of a larger graph.
    # The random walk, with sample i in row and column places[i].
    _walk: Matrix
    _places: Array

    @classmethod
    def of(cls, affinity: Matrix, n_samples: int | None = None) -> "Graph":
        degrees = affinity.sum(axis=1)
        # With neighbours close in memory, a step on a million rows is several times as fast.
        order = reverse_cuthill_mckee(affinity, symmetric_mode=True)
        places = np.argsort(order)
        walk = random_walk(affinity)[order]
        walk.indices = places.astype(walk.indices.dtype)[walk.indices]
        return cls(affinity, degrees, degrees.sum(), n_samples or len(degrees), walk, places)

    def of_pieces(self, pieces: Labels) -> "Graph":
        """Return the graph whose nodes are the `pieces`; any partition of it has the same cut."""
        members = indicator(pieces, pieces.max() + 1)
        return Graph.of(members.T.tocsr() @ self.affinity @ members, self.n_samples)

    def spread(
        self, seeds: Array, clusters: Labels, amounts: Array, steps: int, fallback: Labels
    ) -> Labels:
        """Return the cluster whose seeds reach each sample most strongly, or else `fallback`."""
        placed = np.empty_like(fallback)
        placed[self._places] = fallback
        found = strongest_source(self._walk, self._places[seeds], clusters, amounts, steps, placed)
        return found[self._places]

    def costs(self, inner: Array, volumes: Array, n_clusters: int) -> Array:
        """Return each cluster's share of edge weight that leaves it, with two guards on small ones.

        An empty cluster costs 2, which is more than any other.
        """
        n_strays = np.clip(_STRAYS * self.n_samples / n_clusters, *_STRAY_BOUNDS)
        strays = n_strays * self.volume / self.n_samples
        sliver = np.maximum(0, 1 - volumes * n_clusters / (_SLIVER * self.volume)) ** 2
        return 1 - inner / (volumes + strays) + sliver

    def _kept_within(self, labels: Labels) -> Array:
        """Return the weight of each sample's edges that stay in its cluster."""
        A = self.affinity
        same = np.repeat(labels, np.diff(A.indptr)) == labels.take(A.indices)
        return np.add.reduceat(A.data * same, A.indptr[:-1])

    def _weights(self, labels: Labels, n_clusters: int) -> tuple[Array, Array]:
        inner = np.bincount(labels, self._kept_within(labels), n_clusters)
        return inner, np.bincount(labels, self.degrees, n_clusters)

    def cut(self, labels: Labels, n_clusters: int) -> float:
        """Return the sum of the clusters' costs: the normalised cut, guarded against slivers."""
        return float(self.costs(*self._weights(labels, n_clusters), n_clusters).sum())

    def plain_cut(self, labels: Labels, n_clusters: int) -> float:
        """Return the normalised cut without the guards. An empty cluster costs 1."""
        inner, volumes = self._weights(labels, n_clusters)
        return float((1 - inner / np.maximum(volumes, EPS)).sum())

    def cut_error(self, labels: Labels) -> float:
        """Return the standard error of the cut, as a sum of ratios over random samples."""
        kept = self._kept_within(labels)
        volumes = np.bincount(labels, self.degrees)[labels]
        residuals = (kept - self.degrees * np.bincount(labels, kept)[labels] / volumes) / volumes
        return float(np.sqrt(2 * np.square(residuals).sum()))  # Each edge counts at both ends.
