"""Ncut: the normalised cut of Shi and Malik (2000)."""

from rsc_bench.methods.baselines.embedding import Affinity, cluster_embedding
from rsc_bench.numerics.graphs.affinity import heat_kernel_graph
from rsc_bench.numerics.graphs.spectral import spectral_embedding
from rsc_bench.numerics.validation import check_affinity
from rsc_bench.support.parameters import Count
from rsc_bench.support.records import Draw, Matrix

FEATURE_DEFAULTS = {"graph": {"affinity": "precomputed"}}
# On larger meshes and networks the eigenvalues crowd together, and Lanczos can take minutes.
_MOST_EDGES_SOLVED_EXACTLY = 200_000


def prepare(
    X: Matrix,
    n_clusters: int,
    *,
    affinity: Affinity = "neighbors",
    n_neighbors: Count = 5,
    n_init: Count = 10,
) -> Draw:
    """Embed by the least eigenvectors of I - D^-1/2 W D^-1/2, with rows of unit length."""
    graph = check_affinity(X) if affinity == "precomputed" else heat_kernel_graph(X, n_neighbors)
    is_large = affinity == "precomputed" and graph.nnz > 2 * _MOST_EDGES_SOLVED_EXACTLY
    embedding = spectral_embedding(graph, n_clusters, rough=is_large)
    return cluster_embedding(embedding, graph, n_init=n_init)
