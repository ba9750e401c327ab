"""Leiden's communities (Traag, Waltman and van Eck, 2019), as a peer: graspologic-native does them.

They are found in the given graph, or in the graph of the rows' neighbours.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.sparse.csgraph import connected_components

from rsc_bench.methods.baselines.embedding import Affinity
from rsc_bench.methods.notes import with_note
from rsc_bench.numerics.graphs.affinity import neighbor_graph, subgraph, symmetrized
from rsc_bench.numerics.neighbors.approximate import fast_neighbors
from rsc_bench.numerics.validation import check_affinity, moderate_scale
from rsc_bench.support.parameters import Count, Positive
from rsc_bench.support.records import Array, Clustering, Draw, Labels, Matrix

FEATURE_DEFAULTS = {"graph": {"affinity": "precomputed"}}

_SEARCH_STEPS = 20
# A connected component under this share of the mean cluster's size does not count as a cluster.
_FRAGMENT = 0.1


def prepare(
    X: Matrix,
    n_clusters: int | None,
    *,
    n_neighbors: Count = 15,
    resolution: Positive = 1.0,
    iterations: Count = 2,
    affinity: Affinity = "neighbors",
) -> Draw:
    """Maximise the modularity at `resolution`; given a count, search from there for that many."""
    X = moderate_scale(X)
    if affinity == "precomputed":
        graph = check_affinity(X)
    else:
        graph = symmetrized(neighbor_graph(fast_neighbors(X, n_neighbors)[0], 1.0))

    def draw(rng: np.random.Generator) -> Clustering:
        seed = int(rng.integers(2**31))
        communities = partial(_communities, graph, iterations=iterations, seed=seed)
        if n_clusters is None:
            return Clustering(communities(resolution), details={"resolution": resolution})
        counted = _outside_fragments(graph, n_clusters)
        labels, used = _search_resolution(communities, n_clusters, counted, resolution)
        found = Clustering(labels, None, partial(subgraph, graph), details={"resolution": used})
        return _noting_other_count(found, n_clusters, counted)

    return draw


def _communities(graph: Matrix, resolution: float, *, iterations: int, seed: int) -> Labels:
    from graspologic_native import leiden_csr

    n = graph.shape[0]
    _, by_node = leiden_csr(
        graph.indptr.astype(np.int64),
        graph.indices.astype(np.int32),
        graph.data.astype(np.float64) / graph.data.mean(),
        n,
        resolution=resolution,
        iterations=iterations,
        seed=seed,
    )
    return np.unique([by_node[node] for node in range(n)], return_inverse=True)[1]


def _outside_fragments(graph: Matrix, n_clusters: int) -> Array:
    """Tell which nodes lie in a connected component that is large enough to count.

    No resolution joins two components. If each stray pair of nodes used up one of the clusters,
    the search would leave the rest of the graph undivided.
    """
    components = connected_components(graph, directed=False)[1]
    sizes = np.bincount(components)[components]
    return sizes >= min(_FRAGMENT * len(sizes) / n_clusters, sizes.max())


def _search_resolution(
    communities: Callable[[float], Labels], n_clusters: int, counted: Array, resolution: float
) -> tuple[Labels, float]:
    """Return the labels nearest to `n_clusters` among the `counted` nodes, and their resolution.

    The count grows with the resolution, though not in every step. So the resolution is doubled or
    halved until the count is passed, and then bisected.
    """
    too_low, too_high = 0.0, math.inf
    tried = []
    for _ in range(_SEARCH_STEPS):
        labels = communities(resolution)
        excess = len(np.unique(labels[counted])) - n_clusters
        tried.append((abs(excess), labels, resolution))
        if excess == 0:
            break
        too_low, too_high = (resolution, too_high) if excess < 0 else (too_low, resolution)
        resolution = 2 * too_low if too_high == math.inf else (too_low + too_high) / 2
    _, labels, resolution = min(tried, key=lambda attempt: attempt[0])
    return labels, resolution


def _noting_other_count(found: Clustering, n_clusters: int, counted: Array) -> Clustering:
    reached, in_fragments = (len(np.unique(found.labels[nodes])) for nodes in (counted, ~counted))
    if reached != n_clusters:
        note = f"leiden found no resolution for {n_clusters:,} clusters, and made {reached:,}"
        found = with_note(found, note)
    if in_fragments:
        note = f"leiden made {in_fragments:,} more clusters of small parts that no edge joins"
        found = with_note(found, note)
    return found
