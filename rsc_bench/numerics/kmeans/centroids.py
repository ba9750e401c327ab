"""K-means for the samples of a contest, in NumPy alone: importing a library would take longer."""

import numpy as np

from rsc_bench.numerics.agglomeration import agglomerate
from rsc_bench.numerics.rows import indicator, slices, squared_norms
from rsc_bench.support.records import Array, Labels

_PAIRS = 2**18


def cluster_means(points: Array, labels: Labels, n_clusters: int) -> Array:
    """Return the mean of each cluster's points; zeros for an empty one."""
    if points.shape[1] < 6:
        sums = np.column_stack([np.bincount(labels, column, n_clusters) for column in points.T])
    else:
        sums = indicator(labels, n_clusters).T @ points
    return sums / np.maximum(np.bincount(labels, minlength=n_clusters), 1)[:, None]


def sum_of_squares(points: Array, labels: Labels) -> float:
    """Return the sum of the squared distances from the points to their clusters' means."""
    means = cluster_means(points, labels, labels.max() + 1)
    return float(squared_norms(points).sum() - np.bincount(labels) @ squared_norms(means))


def best_kmeans(points: Array, n_clusters: int, rng: np.random.Generator, n_starts: int) -> Labels:
    """Return the best of `n_starts` k-means++ starts and of one from Ward's merging of pieces.

    With many clusters, each random start splits one and joins two others; merging does not.
    """
    n_pieces = max(n_clusters, min(len(points) // 3, max(3 * n_clusters, 30)))
    pieces = np.unique(lloyd(points, seeds(points, n_pieces, rng), 8), return_inverse=True)[1]
    joined = agglomerate(_WardPieces(points, pieces), pieces.max() + 1, n_clusters)[pieces]
    starts = [cluster_means(points, joined, n_clusters)]
    starts += [seeds(points, n_clusters, rng) for _ in range(n_starts)]
    results = [lloyd(points, centres, 40) for centres in starts]
    return min(results, key=lambda labels: sum_of_squares(points, labels))


def seeds(points: Array, count: int, rng: np.random.Generator) -> Array:
    """Return centres by greedy k-means++: each is the best of a few draws."""
    lengths, columns = squared_norms(points), np.ascontiguousarray(points.T)
    chosen = [int(rng.integers(len(points)))]
    nearest = squared_norms(points - points[chosen[0]])
    for _ in range(count - 1):
        totals = np.cumsum(nearest)
        drawn = np.searchsorted(totals, rng.random(2 + int(np.log(count))) * totals[-1])
        squares = (-2 * points[drawn]) @ columns + lengths + lengths[drawn, None]
        np.clip(squares, 0, nearest, out=squares)
        best = squares.sum(axis=1).argmin()
        nearest = squares[best]
        chosen.append(drawn[best])
    return points[chosen]


def lloyd(points: Array, centres: Array, max_iter: int) -> Labels:
    """Return the labels once no point moves. A cluster that empties keeps its centre."""
    padded = np.column_stack([points, np.ones(len(points))]).astype(np.float32)
    blocks = slices(len(points), max(256, _PAIRS // len(centres)))
    labels = np.full(len(points), -1)
    for _ in range(max_iter):
        # With the last column, one product ranks the centres as their distances do.
        factors = np.vstack([centres.T, -squared_norms(centres) / 2]).astype(np.float32)
        old, labels = labels, np.concatenate([(padded[b] @ factors).argmax(axis=1) for b in blocks])
        if np.array_equal(old, labels):
            break
        filled = np.bincount(labels, minlength=len(centres)) > 0
        centres = np.where(filled[:, None], cluster_means(points, labels, len(centres)), centres)
    return labels


class _WardPieces:
    """A merge costs what it adds to the sum of squares."""

    def __init__(self, points: Array, pieces: Labels) -> None:
        self._means = cluster_means(points, pieces, pieces.max() + 1)
        self._sizes = np.bincount(pieces).astype(np.float64)

    def costs_with(self, piece: int) -> Array:
        means, sizes = self._means, self._sizes
        return squared_norms(means - means[piece]) * sizes * sizes[piece] / (sizes + sizes[piece])

    def join(self, kept: int, gone: int) -> None:
        means, sizes = self._means, self._sizes
        sizes[kept] += sizes[gone]
        means[kept] += (means[gone] - means[kept]) * sizes[gone] / sizes[kept]
