"""Chooses among the candidates, on evidence that uses no classes.

Each candidate gets a belief: higher the fewer links between neighbours it cuts, and the more
compact its clusters are. Its consensus is its agreement with all the candidates, weighed by their
beliefs, and the highest consensus wins. So a candidate that holds most of the belief wins, and
where several hold equal shares, one that is unlike the rest loses. In a table, plain K-means is the
incumbent: it holds a share of the belief beforehand, and so wins a close contest.
"""

from dataclasses import dataclass

import numpy as np

from rsc_bench.methods.auto.tables.scaled_sample import N_NEIGHBORS, ScaledSample
from rsc_bench.methods.belief import beliefs, compactness_for
from rsc_bench.numerics.graphs.affinity import neighbor_graph, symmetrized
from rsc_bench.numerics.graphs.cuts import normalized_cut
from rsc_bench.numerics.graphs.ranked import rank_graph
from rsc_bench.numerics.sampling import sample_rows
from rsc_bench.support.records import Array, Labels, Matrix

_COMPARED_ROWS = 2000
INCUMBENT_SHARE = 0.3
# A link crosses a gap if it is so many times as long as the usual link and the sample's shortest.
_GAP_FACTOR, _COMPANY = 2, 3


@dataclass(frozen=True)
class Measures:
    """For each candidate, the evidence; and between each two, the adjusted Rand index."""

    cuts: Array  # The mean share of a cluster's links that leave it.
    gains: Array  # In Gaussian likelihood over one cluster, as a share of the best candidate's.
    agreement: Array
    n_clusters: int
    n_samples: int
    incumbent: int | None  # Its place among the candidates.

    def consensus(self, compactness: float, incumbent_share: float = INCUMBENT_SHARE) -> Array:
        """Return the agreement that each candidate can expect with the right one."""
        weights = beliefs(self.cuts, self.gains, self.n_clusters, self.n_samples, compactness)
        if self.incumbent is not None:
            weights *= 1 - incumbent_share
            weights[self.incumbent] += incumbent_share
        return self.agreement @ weights


class Judge:
    """Measures labels in some scalings of the sample, and takes the mean."""

    def __init__(self, scaled_samples: list[ScaledSample]) -> None:
        self.scaled_samples = scaled_samples
        self._links = [_links(scaled) for scaled in scaled_samples]
        self.compactness = compactness_for(is_shape=scaled_samples[0].is_shape)

    def cut(self, labels: Labels) -> float:
        """Return the normalised cut of the neighbours' links, averaged over the scalings."""
        n_clusters = labels.max() + 1
        return float(np.mean([normalized_cut(links, labels, n_clusters) for links in self._links]))

    def measure(self, candidates: list[Labels], incumbent: int | None) -> Measures:
        """Return the evidence on candidates that all have the same number of clusters."""
        return Measures(
            np.array([self.cut(labels) for labels in candidates]),
            np.mean(
                [scaled.judged_moments.gains(candidates) for scaled in self.scaled_samples], axis=0
            ),
            agreement(candidates),
            n_clusters=candidates[0].max() + 1,
            n_samples=len(candidates[0]),
            incumbent=incumbent,
        )


def _links(scaled: ScaledSample) -> Matrix:
    """Return the graph of the samples' neighbours on which cuts are judged."""
    indices = scaled.judged_neighbors.indices[:, :N_NEIGHBORS]
    distances = scaled.judged_neighbors.distances[:, :N_NEIGHBORS]
    if not scaled.is_shape:
        return rank_graph(indices, np.where(_across_a_gap(distances), 1e-3, 1))
    # Measured by the denser end, so that a stray point does not tie two clusters together.
    reach = distances[:, -1] + 1e-9
    weights = np.exp(-4 * (distances / np.minimum(reach[:, None], reach[indices])) ** 2) + 1e-9
    return symmetrized(neighbor_graph(indices, weights))


def _across_a_gap(distances: Array) -> Array:
    """Tell which links only fill the list of a sample whose group is smaller than that list."""
    to_company = distances[:, :_COMPANY].max(axis=1, keepdims=True)
    return distances > _GAP_FACTOR * np.maximum(to_company, np.median(distances[:, -1]))


def agreement(candidates: list[Labels]) -> Array:
    """Return the adjusted Rand index of each pair, on a sample of the rows."""
    c = max(labels.max() for labels in candidates) + 1
    rows = sample_rows(len(candidates[0]), max(_COMPARED_ROWS, 20 * c))
    compared = [labels[rows].astype(np.int64) for labels in candidates]
    together = np.empty((len(compared), len(compared)))
    for i, first in enumerate(compared):
        for j, second in enumerate(compared[: i + 1]):
            counts = np.bincount(first * c + second)
            together[i, j] = together[j, i] = counts @ (counts - 1)
    own = together.diagonal()
    by_chance = np.outer(own, own) / (len(rows) * (len(rows) - 1))
    return (together - by_chance) / ((own[:, None] + own) / 2 - by_chance + 1e-9)
