"""The last step of most spectral baselines: k-means on an embedding."""

from functools import partial
from typing import Any, Literal

import numpy as np

from rsc_bench.numerics.graphs.affinity import subgraph
from rsc_bench.numerics.graphs.bipartite import count_linked_components, transfer_cut_embedding
from rsc_bench.numerics.kmeans import kmeans
from rsc_bench.support.records import Array, Clustering, Draw, Matrix

# Whether a method builds a graph of the rows' neighbours, or is given a graph in their place.
Affinity = Literal["neighbors", "precomputed"]


def cluster_links(
    links: Matrix, n_clusters: int, rng: np.random.Generator, *, n_init: int
) -> Clustering:
    """Cut the bipartite graph of the (n, p) `links` between samples and landmarks."""
    embedding = transfer_cut_embedding(links, n_clusters)
    labels = kmeans(embedding, n_clusters, rng, n_init=n_init).labels
    return Clustering(labels, embedding, details={"components": count_linked_components(links)})


def cluster_embedding(
    embedding: Array, affinity: Matrix, details: dict[str, Any] | None = None, **options: Any
) -> Draw:
    """Return the draw that makes one cluster per column of `embedding`, by `kmeans`."""
    return lambda rng: Clustering(
        kmeans(embedding, embedding.shape[1], rng, **options).labels,
        embedding,
        partial(subgraph, affinity),
        details=details or {},
    )
