"""A graph made ready for a search by reseeding, and the criterion that judges its partitions."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse.csgraph import reverse_cuthill_mckee

from rsc_bench.numerics.graphs.affinity import random_walk
from rsc_bench.numerics.graphs.cuts import inner_weights_and_volumes, weight_within, weights_between
from rsc_bench.numerics.linalg.diffusion import strongest_source
from rsc_bench.support.records import Array, Labels, Matrix

# A cluster under this share of the mean volume is a sliver.
_SLIVER = 0.1
# A few samples can lie apart by chance, so each cluster is charged as if some more were wholly cut
# off from it: this share of the mean size, within these bounds.
_STRAYS, _STRAY_BOUNDS = 0.025, (2, 4)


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
        return Graph.of(weights_between(self.affinity, pieces, pieces.max() + 1), self.n_samples)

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

    def guarded_cut(self, labels: Labels, n_clusters: int) -> float:
        """Return the sum of the clusters' costs: the normalised cut, guarded against slivers."""
        inner, volumes = inner_weights_and_volumes(self.affinity, labels, n_clusters, self.degrees)
        return float(self.costs(inner, volumes, n_clusters).sum())

    def cut_error(self, labels: Labels) -> float:
        """Return the standard error of the cut, as a sum of ratios over random samples."""
        kept = weight_within(self.affinity, labels)
        volumes = np.bincount(labels, self.degrees)[labels]
        residuals = (kept - self.degrees * np.bincount(labels, kept)[labels] / volumes) / volumes
        return float(np.sqrt(2 * np.square(residuals).sum()))  # Each edge counts at both ends.
