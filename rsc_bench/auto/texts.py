"""`auto` for texts."""

import numpy as np

from rsc_bench.auto import Evidence
from rsc_bench.baselines import kmeans
from rsc_bench.records import Clustering, Draw
from rsc_bench.restarts import anneal


def prepare(evidence: Evidence, n_clusters: int) -> Draw:
    """Return the draw of K-means followed by anneal."""
    first = kmeans.prepare(evidence.X, n_clusters)

    def draw(rng: np.random.Generator) -> Clustering:
        found = anneal.restart(evidence.X, first(rng).labels, n_clusters, rng)
        return Clustering(found.labels, details={"winner": "anneal", "reason": "it ran alone"})

    return draw
