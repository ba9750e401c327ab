"""Rcut: the ratio cut of Hagen and Kahng (1992)."""

from rsc_bench.methods.baselines.embedding import Affinity, cluster_embedding
from rsc_bench.numerics.graphs.affinity import heat_kernel_graph, laplacian
from rsc_bench.numerics.linalg.eigen import leading_eigenpairs
from rsc_bench.numerics.rows import unit_rows
from rsc_bench.numerics.validation import check_affinity
from rsc_bench.support.parameters import Count
from rsc_bench.support.records import Draw, Matrix

FEATURE_DEFAULTS = {"graph": {"affinity": "precomputed"}}


def prepare(
    X: Matrix,
    n_clusters: int,
    *,
    affinity: Affinity = "neighbors",
    n_neighbors: Count = 5,
    n_init: Count = 10,
) -> Draw:
    """Embed by the least eigenvectors of D - W, with rows of unit length."""
    graph = check_affinity(X) if affinity == "precomputed" else heat_kernel_graph(X, n_neighbors)
    _, vectors = leading_eigenpairs(-laplacian(graph), n_clusters)
    return cluster_embedding(unit_rows(vectors), graph, n_init=n_init)
