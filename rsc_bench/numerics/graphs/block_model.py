"""Better labels for a graph's nodes under the degree-corrected block model.

In that model (Karrer and Newman, 2011), the expected weight between nodes i and j is
d_i d_j rate[a, b], for their degrees d and their clusters a and b.
"""

import numpy as np
from scipy.special import softmax

from rsc_bench.numerics.rows import indicator
from rsc_bench.support.records import Labels, Matrix

_STEPS = 10


def refine_blocks(graph: Matrix, labels: Labels, n_clusters: int) -> Labels:
    """Take a few steps of mean-field inference from `labels`; keep them if a cluster would empty.

    The weights should be about 1, since each counts as that many edges.
    """
    graph = graph.astype(np.float32)
    degrees = graph.sum(axis=1)
    beliefs = indicator(labels, n_clusters).astype(np.float32).toarray()
    for _ in range(_STEPS):
        votes = graph @ beliefs
        # One more edge between every two clusters keeps the logarithms finite.
        between = beliefs.T @ votes + 1
        volumes = between.sum(axis=1)
        log_rates = np.log(between / np.outer(volumes, volumes) * degrees.sum())
        log_odds = votes @ log_rates + np.log(beliefs.sum(axis=0) + 1)
        # Half steps: neighbours that all move at once can swap their labels for ever.
        beliefs = (beliefs + softmax(log_odds, axis=1)) / 2
    refined = beliefs.argmax(axis=1)
    return refined if len(np.unique(refined)) >= len(np.unique(labels)) else labels
