"""Greedy k-means++ (Arthur and Vassilvitskii, 2007) for several starts at once.

On wide data, reading the rows takes longer than the arithmetic, so the starts share each pass.
A seed picks the rows that it picks in scikit-learn's `kmeans_plusplus`.
"""

import numpy as np

from rsc_bench.numerics.parallel import map_threads
from rsc_bench.numerics.rows import BLOCK_ENTRIES, dense, slices, squared_norms
from rsc_bench.support.records import Array, Matrix


def seed_rows(X: Matrix, n_clusters: int, seeds: list[int]) -> Array:
    """Return, for each seed, the `n_clusters` rows of `X` that are its first centres."""
    trials = 2 + int(np.log(n_clusters))
    lengths = squared_norms(X).astype(X.dtype)
    # Batches depend on the shape alone, so that the number of threads cannot change a rounding.
    batch = min(5, BLOCK_ENTRIES // (trials * max(X.shape)))
    batches = [seeds[piece] for piece in slices(len(seeds), batch)]
    return np.vstack(map_threads(lambda b: _seed_batch(X, lengths, n_clusters, trials, b), batches))


def _seed_batch(X: Matrix, lengths: Array, n_clusters: int, trials: int, seeds: list[int]) -> Array:
    n, starts = X.shape[0], np.arange(len(seeds))
    streams = [np.random.RandomState(seed) for seed in seeds]

    def squared_distances(rows: Array) -> Array:
        distances = np.ascontiguousarray((X @ (-2 * dense(X[rows.ravel()]).T)).T)
        distances += lengths
        distances += lengths[rows.ravel(), None]
        return np.maximum(distances, 0, out=distances).reshape(*rows.shape, n)

    def draw_candidates(stream: np.random.RandomState, weights: Array) -> Array:
        ends = np.cumsum(weights, dtype=np.float64)
        return np.searchsorted(ends, stream.uniform(size=trials) * ends[-1]).clip(max=n - 1)

    chosen = [np.array([int(stream.uniform() * n) for stream in streams])]
    to_nearest = squared_distances(chosen[0])
    while len(chosen) < n_clusters:
        candidates = np.array(list(map(draw_candidates, streams, to_nearest)))
        if_chosen = np.minimum(squared_distances(candidates), to_nearest[:, None])
        best = if_chosen.sum(axis=2, dtype=np.float64).argmin(axis=1)
        chosen.append(candidates[starts, best])
        to_nearest = if_chosen[starts, best]
    return np.column_stack(chosen)
