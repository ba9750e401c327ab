"""How far to believe in a partition of measurements, from its cut and its compactness."""

import numpy as np

from rsc_bench.support.records import Array

# The log-belief that the most compact partition gains over one cluster. Shapes need not be compact.
COMPACTNESS_IN_TABLES, COMPACTNESS_IN_SHAPES = 8.0, 1.0
# Cuts smaller than this many samples' links are all as good as none.
_NEGLIGIBLE_SAMPLES = 0.1


def beliefs(
    cuts: Array, gains: Array, n_clusters: int, n_samples: int, compactness: float
) -> Array:
    """Return a weight for each partition; they sum to 1.

    `cuts` are the mean shares of a cluster's links that leave it, and `gains` are `Moments.gains`.
    """
    weights = np.exp(compactness * gains) / (cuts + negligible_cut(n_clusters, n_samples))
    return weights / weights.sum()


def negligible_cut(n_clusters: int, n_samples: int) -> float:
    """Return the cut below which all cuts are as good as none."""
    return _NEGLIGIBLE_SAMPLES * np.sqrt(n_clusters) / n_samples


def compactness_for(*, is_shape: bool) -> float:
    """Return how much compactness counts."""
    return COMPACTNESS_IN_SHAPES if is_shape else COMPACTNESS_IN_TABLES
