"""The degree-corrected block model of a graph's communities (Karrer and Newman, 2011).

In it, the expected weight between nodes i and j is d_i d_j rate[a, b], for their degrees d and
their clusters a and b. The weights should be about 1, since each counts as that many edges.
"""

import math

import numpy as np
from scipy.special import softmax, xlogy

from rsc_bench.numerics.graphs.cuts import weights_between
from rsc_bench.numerics.partitions import without_emptying
from rsc_bench.numerics.rows import indicator, inverse_or_zero
from rsc_bench.support.records import Labels, Matrix

_STEPS = 10


def block_likelihood(graph: Matrix, labels: Labels) -> float:
    """Return the log-likelihood of the graph and the labels, up to a constant."""
    between = weights_between(graph, labels, labels.max() + 1).tocoo()
    per_volume, sizes = inverse_or_zero(between.sum(axis=1)), np.bincount(labels)
    rates = between.data * per_volume[between.row] * per_volume[between.col]
    return float(xlogy(between.data, rates).sum() / 2 + xlogy(sizes, sizes).sum())


def refine_blocks(graph: Matrix, labels: Labels, n_clusters: int) -> Labels:
    """Take a few steps of mean-field inference from `labels`; no cluster is emptied.

    There is one rate within clusters and one between them. With a rate for every pair, the model
    would bend to fit wrong labels, and would sort the hubs from the rest.
    """
    graph = graph.astype(np.float32)
    degrees = graph.sum(axis=1)[:, None]
    total = degrees.sum(dtype=np.float64)
    beliefs = indicator(labels, n_clusters).astype(np.float32).toarray()
    for _ in range(_STEPS):
        votes, own_volumes = graph @ beliefs, degrees * beliefs
        volumes = own_volumes.sum(axis=0, dtype=np.float64)
        inner, by_chance = np.sum(beliefs * votes, dtype=np.float64), volumes @ volumes / total
        # One more edge of each kind keeps the rates positive.
        within = float((inner + 1) / (by_chance + 1))
        between = float((max(total - inner, 0) + 1) / (total - by_chance + 1))
        expected_votes = degrees * (volumes.astype(np.float32) - own_volumes) / np.float32(total)
        log_odds = math.log(within / between) * votes - (within - between) * expected_votes
        log_odds += np.log(beliefs.sum(axis=0) + 1)
        # Half steps: neighbours that all move at once can swap their labels for ever.
        beliefs = (beliefs + softmax(log_odds, axis=1)) / 2
    return without_emptying(labels, beliefs.argmax(axis=1))
