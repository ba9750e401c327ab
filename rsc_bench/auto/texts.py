"""`auto` for texts: the candidates of `anneal`, which need no start."""

import numpy as np

from rsc_bench.auto import Evidence
from rsc_bench.auto.distinct import best_of, on_distinct_rows
from rsc_bench.graph.neighborhood import MANY_PAIRS
from rsc_bench.records import Array, Clustering, Draw
from rsc_bench.restarts.anneal import NEIGHBOR_WEIGHT, SIZE_WEIGHT, SMOOTHING
from rsc_bench.restarts.anneal.model import Corpus
from rsc_bench.restarts.anneal.search import Search
from rsc_bench.restarts.contest import result

_HOT_CHAINS, _CYCLES = 3, 40
# Chains from random labels miss small topics, and among so many some are always small.
_MOST_CLUSTERS_FOR_HOT_CHAINS = 50


def prepare(evidence: Evidence, n_clusters: int) -> Draw:
    """Return the draw of the contest between merged pieces and annealed mixtures of terms."""
    return on_distinct_rows(_prepare, evidence, n_clusters)


def _prepare(evidence: Evidence, weights: Array, n_clusters: int) -> Draw:
    corpus = Corpus(evidence.X, SMOOTHING, weights)
    search = Search.of(corpus, n_clusters, NEIGHBOR_WEIGHT, SIZE_WEIGHT)
    many_clusters = n_clusters > _MOST_CLUSTERS_FOR_HOT_CHAINS

    def draw(rng: np.random.Generator) -> Clustering:
        if many_clusters and max(corpus.X.shape) * n_clusters > MANY_PAIRS:
            # Annealing holds a number for each row and cluster, and each term and cluster.
            [(winner, labels)] = search.merges(rng, best_only=True).items()
            reason = "of all the candidates, it keeps neighbours together best"
            return Clustering(labels, details={"winner": winner, "reason": reason})
        hot_starts = rng.integers(
            n_clusters, size=(0 if many_clusters else _HOT_CHAINS, len(weights))
        )
        chains = search.candidates(rng, list(hot_starts), _CYCLES)
        results = {name: result(chain) for name, chain in chains.items()}
        # Merging always makes the clusters that were asked for; a chain can lose some.
        most = max(len(np.unique(labels)) for labels in results.values())
        complete = {name: found for name, found in results.items() if len(np.unique(found)) == most}
        return best_of(complete, search.criterion, "it fits the terms and the neighbours best")

    return draw
