"""Clusters of wide vectors from the bottom up: cut the rows into pieces, and merge the pieces.

No array has an entry for every row and cluster, so thousands of clusters need little memory.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from scipy import sparse

from rsc_bench.numerics.agglomeration import Hierarchy, agglomerate
from rsc_bench.numerics.parallel import map_threads, single_threaded_blas
from rsc_bench.numerics.partitions import without_emptying
from rsc_bench.numerics.rows import inverse_or_zero, slices, squared_norms, unit_rows
from rsc_bench.support.records import Array, Labels

Result = TypeVar("Result")

_PIECES_PER_CLUSTER = 4
_LEAST_PIECES, _MOST_SPARE_PIECES = 100, 2000
_SEEDING_ROUNDS, _PIECE_STEPS = 16, 3
_BLOCK_PAIRS = 2**20
# Settling stops once no more than this share of the rows moves.
_STILL = 0.001
# A row lies in a gap if it is within this share of the way from the border to its own centre.
_GAP = 0.25


@dataclass(frozen=True)
class Vectors:
    """Rows in single precision, and their weights. `spherical` centres have unit length."""

    rows: Array
    weights: Array
    spherical: bool = True

    def pieces(self, n_clusters: int, rng: np.random.Generator) -> Labels:
        """Return several compact pieces for each cluster, numbered consecutively."""
        wanted = min(_PIECES_PER_CLUSTER * n_clusters, n_clusters + _MOST_SPARE_PIECES)
        return self.divided(min(max(wanted, _LEAST_PIECES), len(self.rows)), rng)

    def divided(self, count: int, rng: np.random.Generator) -> Labels:
        """Return `count` compact pieces."""
        return self.settled(self._seeded(count, rng), _PIECE_STEPS)

    def hierarchy(self, pieces: Labels, evenness: float, n_clusters: int = 1) -> Hierarchy:
        """Join the pieces with the nearest centres until `n_clusters` are left.

        `evenness` is how far small pieces join first: 0 not at all, and 1 as in Ward's method.
        """
        joining = _Joining(*self._sums(pieces), evenness, self.spherical)
        with single_threaded_blas():
            return agglomerate(joining, pieces, n_clusters)

    def merged(self, pieces: Labels, n_clusters: int, evenness: float) -> Labels:
        """Return the level of the `hierarchy` that has `n_clusters`."""
        return self.hierarchy(pieces, evenness, n_clusters).labels(n_clusters)

    def settled(self, labels: Labels, steps: int) -> Labels:
        """Move each row to its nearest centre, up to `steps` times; no cluster is emptied."""
        for _ in range(steps):
            old, labels = labels, without_emptying(labels, self.nearest(self.centres(labels))[0])
            if np.mean(labels != old) <= _STILL:
                break
        return labels

    def centres(self, labels: Labels) -> Array:
        """Return the centre of each cluster; zeros for an empty one."""
        return _centres(*self._sums(labels), self.spherical)

    def nearest(self, centres: Array) -> tuple[Labels, Array]:
        """Return each row's nearest centre, and the squared distance less the row's own square."""

        def least(_: slice, distances: Array) -> tuple[Labels, Array]:
            labels = distances.argmin(axis=1)
            return labels, distances[np.arange(len(labels)), labels]

        labels, distances = zip(*self._by_blocks(centres, least), strict=True)
        return np.concatenate(labels), np.concatenate(distances)

    def share_in_gaps(self, labels: Labels) -> float:
        """Return the rows near a cluster's borders as a share of its size, averaged over clusters.

        It is near 0 only if empty space parts all the clusters, whatever their sizes.
        """
        centres, everyone = self.centres(labels), np.arange(len(labels))

        def own_and_rival(rows: slice, distances: Array) -> tuple[Array, ...]:
            distances += squared_norms(self.rows[rows]).astype(np.float32)[:, None]
            places = everyone[: len(distances)]
            to_own = distances[places, labels[rows]]
            distances[places, labels[rows]] = np.inf
            rivals = distances.argmin(axis=1)
            between = squared_norms(centres[labels[rows]] - centres[rivals])
            return to_own, distances[places, rivals], between, rivals

        blocks = self._by_blocks(centres, own_and_rival)
        to_own, to_rival, between, rivals = map(np.concatenate, zip(*blocks, strict=True))
        # A row draws its own centre towards it, so measure from the centre of the others.
        totals = np.bincount(labels, self.weights)[labels]
        to_own = to_own * (totals * inverse_or_zero(totals - self.weights)) ** 2
        sizes = np.bincount(labels)
        alone = sizes[labels] == 1
        # A row alone in its cluster stands apart only if it is well beyond all others.
        to_own[alone] = to_own[~alone].max(initial=0)
        in_gap = to_rival - to_own < _GAP * between
        touched = np.bincount(np.r_[labels[in_gap], rivals[in_gap]], minlength=len(sizes))
        return float(np.minimum(touched / np.maximum(sizes, 1), 1).mean())

    def _seeded(self, count: int, rng: np.random.Generator) -> Labels:
        """Return each row's nearest of `count` seeds, drawn in rounds as by k-means++.

        Each round also takes the farthest row, so that no rare group is passed over.
        """
        n, lengths = len(self.rows), squared_norms(self.rows)
        labels, distances = np.zeros(n, np.intp), np.full(n, 4.0)
        for numbers in np.array_split(np.arange(count), min(count, _SEEDING_ROUNDS)):
            # The least waiting times are a weighted sample without replacement.
            waits = rng.exponential(size=n) / np.maximum(self.weights * distances, 1e-30)
            waits[distances == -np.inf] = np.inf  # These are seeds already.
            if numbers[0]:
                waits[distances.argmax()] = 0
            seeds = np.argsort(waits, kind="stable")[: len(numbers)]
            nearest, to_nearest = self.nearest(self.rows[seeds])
            to_nearest = to_nearest + lengths
            closer = to_nearest < distances
            labels[closer], distances[closer] = numbers[nearest[closer]], to_nearest[closer]
            labels[seeds], distances[seeds] = numbers, -np.inf
        return labels

    def _sums(self, labels: Labels) -> tuple[Array, Array]:
        """Return each cluster's weighted sum of rows, and its weight."""
        entries = self.weights.astype(np.float32), (labels, np.arange(len(labels)))
        return sparse.csr_array(entries) @ self.rows, np.bincount(labels, self.weights)

    def _by_blocks(self, centres: Array, work: Callable[[slice, Array], Result]) -> list[Result]:
        """Give `work` each block of rows and its |c|^2 - 2 x'c, which ranks as distances do."""
        factors, lengths = -2 * centres.T, squared_norms(centres).astype(np.float32)

        def one_block(rows: slice) -> Result:
            with single_threaded_blas():
                distances = self.rows[rows] @ factors
            distances += lengths
            return work(rows, distances)

        return map_threads(one_block, slices(len(self.rows), _BLOCK_PAIRS // len(centres)))


def _centres(sums: Array, sizes: Array, spherical: bool) -> Array:
    return (
        unit_rows(sums) if spherical else sums * inverse_or_zero(sizes).astype(np.float32)[:, None]
    )


class _Joining:
    """A merge costs the squared distance of the centres, times a power of the sizes."""

    def __init__(self, sums: Array, sizes: Array, evenness: float, spherical: bool) -> None:
        self._sums, self._sizes = sums, sizes.astype(np.float32)
        self._evenness, self._spherical = evenness, spherical
        self._centres = _centres(sums, sizes, spherical).copy()
        self._products = self._centres @ self._centres.T
        self._lengths = self._products.diagonal().copy()

    def costs_with(self, piece: int) -> Array:
        distances = self._lengths + self._lengths[piece] - 2 * self._products[piece]
        sizes = 1 / (1 / self._sizes + 1 / self._sizes[piece])
        return np.maximum(distances, 0) * sizes**self._evenness

    def join(self, kept: int, gone: int) -> None:
        self._sums[kept] += self._sums[gone]
        self._sizes[kept] += self._sizes[gone]
        self._centres[kept] = _centres(self._sums[[kept]], self._sizes[[kept]], self._spherical)[0]
        self._products[kept] = self._products[:, kept] = self._centres @ self._centres[kept]
        self._lengths[kept] = self._products[kept, kept]
