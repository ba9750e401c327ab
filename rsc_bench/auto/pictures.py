"""`auto` for pictures."""

import numpy as np

from rsc_bench.auto import Evidence
from rsc_bench.baselines import kmeans
from rsc_bench.records import Clustering, Draw
from rsc_bench.restarts import reseed


def prepare(evidence: Evidence, n_clusters: int) -> Draw:
    """Return the draw of K-means followed by reseed."""
    first = kmeans.prepare(evidence.X, n_clusters)

    def draw(rng: np.random.Generator) -> Clustering:
        found = reseed.restart(evidence.X, first(rng).labels, n_clusters, rng)
        return Clustering(found.labels, details={"winner": "reseed", "reason": "it ran alone"})

    return draw
