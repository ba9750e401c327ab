"""The last step of most spectral baselines: k-means on an embedding that no seed changes."""

from functools import partial
from typing import Any

from rsc_bench.numerics.graphs import subgraph
from rsc_bench.numerics.kmeans import kmeans_labels
from rsc_bench.records import Array, Clustering, Draw, Matrix


def cluster_embedding(
    embedding: Array, affinity: Matrix, details: dict[str, Any] | None = None, **kmeans: Any
) -> Draw:
    """Return the draw that makes one cluster per column of `embedding`."""
    return lambda rng: Clustering(
        kmeans_labels(embedding, embedding.shape[1], rng, **kmeans),
        embedding,
        partial(subgraph, affinity),
        details=details or {},
    )
