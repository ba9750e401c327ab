"""`auto` for a given graph: a regularised and a plain normalised cut compete.

The plain cut suits graphs of neighbours, but on a sparse network it cuts off dangling trees.
Adding the mean degree to every degree prevents that (Qin and Rohe, 2013; Zhang and Rohe, 2018).
"""

import numpy as np
from scipy.sparse.csgraph import connected_components

from rsc_bench.methods.auto import AutoInput
from rsc_bench.methods.notes import note_components, with_note
from rsc_bench.numerics.graphs.affinity import subgraph
from rsc_bench.numerics.graphs.block_model import refine_blocks
from rsc_bench.numerics.graphs.cuts import normalized_cut, weights_between
from rsc_bench.numerics.graphs.spectral import spectral_embedding
from rsc_bench.numerics.kmeans import kmeans, nearest_centre
from rsc_bench.numerics.parallel import map_threads
from rsc_bench.numerics.partitions import cluster_means
from rsc_bench.numerics.validation import check_affinity
from rsc_bench.support.records import Array, Clustering, Draw, Labels, Matrix

_KMEANS_ROWS = 10_000
# A connected set of nodes with fewer edges each than this is little more than a tree.
_TREE_EDGES = 1.2
# The plain cut minimises the very measure of the contest, so a narrow lead says nothing.
_CLEARLY_LESS = 0.9


def prepare(data: AutoInput, n_clusters: int) -> Draw:
    """Return the draw that cuts the affinity `data.X`, its tiny components set aside."""
    graph = check_affinity(data.X)
    components = connected_components(graph, directed=False)[1]
    kept = _in_large_components(components, n_clusters)
    main = subgraph(graph, np.flatnonzero(kept))
    cut = _prepare_cut(main, np.unique(components[kept], return_inverse=True)[1], n_clusters)

    def draw(rng: np.random.Generator) -> Clustering:
        found = cut(rng)
        labels = np.full(len(kept), np.bincount(found.labels).argmax())
        labels[kept] = found.labels
        whole = Clustering(labels, None, lambda at: subgraph(graph, at), details=found.details)
        if kept.all():
            return whole
        return with_note(
            whole,
            f"the largest cluster also holds the nodes that are isolated or in tiny components "
            f"({np.count_nonzero(~kept):,} of {len(kept):,})",
        )

    return draw


def _in_large_components(components: Labels, n_clusters: int) -> Array:
    """Tell which nodes are in components that deserve a cluster, or all if too few are."""
    sizes = np.bincount(components)[components]
    n = np.count_nonzero(sizes > 1)
    fifth_of_a_cluster = n / (5 * n_clusters)
    more_than_a_fragment = max(15, np.sqrt(n) / 2)
    least = max(2, min(fifth_of_a_cluster, more_than_a_fragment))  # Either size is enough.
    for kept in (sizes >= least, sizes > 1):
        if kept.sum() >= max(n_clusters, n / 4):
            return kept
    return sizes > 0


def _prepare_cut(graph: Matrix, components: Labels, n_clusters: int) -> Draw:
    if components.max() + 1 >= n_clusters:
        return lambda rng: _whole_components(components, n_clusters)
    # Once degrees are raised, a few heavy edges would take the leading eigenvectors for themselves.
    tempered = (graph / graph.data.mean()).log1p()
    tempered /= tempered.data.mean()
    candidates = [(tempered, tempered.sum() / graph.shape[0]), (graph, 0.0)]

    def embed(candidate: tuple[Matrix, float]) -> Array:
        affinity, added_degree = candidate
        return spectral_embedding(affinity, n_clusters, regularization=added_degree, rough=True)

    regularised_embedding, plain_embedding = map_threads(embed, candidates, "cuts")

    def draw(rng: np.random.Generator) -> Clustering:
        regularised = refine_blocks(tempered, _kmeans(regularised_embedding, rng), n_clusters)
        plain = _kmeans(plain_embedding, rng)
        cuts = [normalized_cut(graph, labels, n_clusters) for labels in (regularised, plain)]
        if cuts[1] >= _CLEARLY_LESS * cuts[0]:
            reason = f"its normalised cut is {cuts[0]:.3g}, and the plain cut's {cuts[1]:.3g}"
        elif _cuts_off_a_fringe(graph, plain, n_clusters):
            reason = "the plain cut only splits off a tree or a few nodes"
        else:
            reason = f"its normalised cut is {cuts[1]:.3g}, and the regularised cut's {cuts[0]:.3g}"
            return Clustering(plain, details={"winner": "plain cut", "reason": reason})
        return Clustering(regularised, details={"winner": "regularised cut", "reason": reason})

    return draw


def _whole_components(components: Labels, n_clusters: int) -> Clustering:
    """Put each component, the largest first, in the cluster that is smallest so far."""
    sizes, filled = np.bincount(components), np.zeros(n_clusters)
    clusters = np.empty(len(sizes), np.intp)
    for component in np.argsort(-sizes, kind="stable"):
        clusters[component] = filled.argmin()
        filled[clusters[component]] += sizes[component]
    details = {"winner": "components", "reason": "no edge has to be cut", "components": len(sizes)}
    found = Clustering(clusters[components], details=details)
    return note_components(found, "auto", n_clusters, "ask for more clusters")


def _kmeans(embedding: Array, rng: np.random.Generator) -> Labels:
    """Make a cluster for each column. A sample of the rows is enough to place the centres."""
    n, n_clusters = embedding.shape
    size = max(_KMEANS_ROWS, 100 * n_clusters)
    if n <= size:
        return kmeans(embedding, n_clusters, rng).labels
    sample = embedding[rng.choice(n, size, replace=False)]
    centres = cluster_means(sample, kmeans(sample, n_clusters, rng).labels, n_clusters)
    return nearest_centre(embedding, centres)[0]


def _cuts_off_a_fringe(graph: Matrix, labels: Labels, n_clusters: int) -> bool:
    """Tell whether a cluster is tiny, or tree-like in a graph that is not."""
    n, sizes = len(labels), np.bincount(labels, minlength=n_clusters)
    inner_edges = weights_between(graph.sign(), labels, n_clusters).diagonal() / 2
    tiny = sizes < min(n / (10 * n_clusters), 2 * np.sqrt(n))
    tree_like = (inner_edges < _TREE_EDGES * sizes) & (graph.nnz / 2 >= _TREE_EDGES * n)
    return bool(np.any(tiny | tree_like))
