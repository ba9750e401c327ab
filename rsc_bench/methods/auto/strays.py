"""Strays among linked rows: the few that no path joins to the rest."""

import numpy as np
from scipy.sparse.csgraph import connected_components

from rsc_bench.support.records import Array, Labels, Matrix


def in_large_components(components: Labels, n_clusters: int) -> Array:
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


def unlinked_minorities(links: Matrix, labels: Labels, n_clusters: int) -> Array:
    """Tell which rows lie in tiny components, unless such rows are most of their cluster."""
    apart = ~in_large_components(connected_components(links, directed=False)[1], n_clusters)
    is_rare_group = 2 * np.bincount(labels, apart) > np.bincount(labels)
    return apart & ~is_rare_group[labels]
