"""The sample in one scaling, with what the candidates and the judge need of it."""

from dataclasses import dataclass

import numpy as np

from rsc_bench.methods.auto.tables.scalings import Scaling
from rsc_bench.numerics.graphs.merging import coarsened
from rsc_bench.numerics.graphs.ranked import rank_graph
from rsc_bench.numerics.graphs.searched import Graph
from rsc_bench.numerics.graphs.trees import SpanningTree
from rsc_bench.numerics.mixtures import SHAPE_DIMENSIONS, Moments
from rsc_bench.numerics.neighbors.approximate import fast_neighbors
from rsc_bench.support.records import Array, Labels

N_NEIGHBORS = 10

_TREE_NEIGHBORS = 15
_FEW_VALUES = 20
_MANY_COPIES = 0.1
_POINT_MASS = 0.25
_PIECES = 150


@dataclass(frozen=True)
class NeighborLists:
    """Each point's nearest others, and their distances."""

    indices: Array
    distances: Array

    @classmethod
    def of(cls, points: Array) -> "NeighborLists":
        indices, squares = fast_neighbors(points, _TREE_NEIGHBORS)
        return cls(indices, np.sqrt(squares))


class ScaledSample:
    """The work on one scaling that no seed or count changes."""

    def __init__(
        self, name: str, scaling: Scaling, sample: Array, steps: Array, copies: float, most: int
    ) -> None:
        """`steps` are the columns' roundings, `copies` the share of rows that repeat another."""
        self.name, self.scaling = name, scaling
        self.points = scaling.apply(sample)
        self.is_shape = self.points.shape[1] <= SHAPE_DIMENSIONS
        # Rounding leaves gaps between values, which would pass for gaps between clusters.
        self.blurred = self.points
        if steps.any():
            noise = np.random.default_rng(0).uniform(-0.5, 0.5, sample.shape) * steps
            self.blurred = scaling.apply(sample + noise)
        self.judged_neighbors = neighbors = NeighborLists.of(self.blurred)
        self.judged_moments = self.moments = Moments(self.blurred)
        linked = self.blurred
        if steps.any() and copies <= _MANY_COPIES and not self.is_shape:
            linked, neighbors, self.moments = (
                self.points,
                NeighborLists.of(self.points),
                Moments(self.points),
            )
        self.graph = Graph.of(rank_graph(neighbors.indices[:, :N_NEIGHBORS]))
        self.pieces: Labels = coarsened(self.graph.affinity, max(_PIECES, 4 * most))
        self.trees = {
            rank: SpanningTree(linked, neighbors.indices, neighbors.distances, rank)
            for rank in ((1, 3, 10) if self.is_shape else (5,))
        }


def rounding_steps(ordered: Array, copies: float) -> Array:
    """Return each column's usual step between values, or 0 where rounding does not matter.

    It matters in a column of few values, and in all if many rows repeat. `ordered` is sorted.
    """
    steps = np.zeros(ordered.shape[1])
    gaps = np.diff(ordered, axis=0)
    n_values = 1 + np.count_nonzero(gaps, axis=0)
    few = min(max(_FEW_VALUES, np.sqrt(len(ordered))), len(ordered) // 2)
    coarse = (n_values <= few) | (copies > _MANY_COPIES)
    for column in np.flatnonzero(coarse & (n_values > 1)):
        own = np.sort(gaps[gaps[:, column] > 0, column])
        steps[column] = own[(len(own) - 1) // 2]
    if ordered.shape[1] > SHAPE_DIMENSIONS:
        # A value that very many rows share, often a 0 for "none", is no cluster by itself either.
        count = max(2, int(_POINT_MASS * len(ordered)))
        has_mass = (ordered[count:] == ordered[:-count]).any(axis=0)
        steps = np.maximum(steps, has_mass * 2 * ordered.std(axis=0))
    return steps
