"""`auto` for images and faces, whose classes are curved sheets that only a graph can follow.

Merged neighbourhoods, spectral clustering and chains of reseeding compete for the lowest cut.
"""

import numpy as np

from rsc_bench.auto import Evidence
from rsc_bench.graph.ranked import neighbor_count
from rsc_bench.graph.space import distinct_rows
from rsc_bench.records import Clustering, Draw
from rsc_bench.restarts import reseed
from rsc_bench.restarts.contest import result
from rsc_bench.restarts.registry import restart_parameters
from rsc_bench.restarts.reseed.search import Search


def prepare(evidence: Evidence, n_clusters: int) -> Draw:
    """Return the draw that searches the neighbour graph; it needs no start."""
    firsts, copy_of = distinct_rows(evidence.X)
    if len(firsts) <= n_clusters:
        details = {"winner": "a cluster for each distinct image", "reason": "there are no more"}
        return lambda rng: Clustering(copy_of, details=details)
    points = evidence.X if len(firsts) == len(copy_of) else evidence.X[firsts]
    settings = restart_parameters("reseed", features=evidence.features)
    sizes = neighbor_count(len(firsts), n_clusters), settings["chains"], settings["cycles"]

    def draw(rng: np.random.Generator) -> Clustering:
        search = Search(n_clusters, *sizes, rng, thorough=False)
        graph = search.graph(points)
        contest = search.best(graph, rng.permutation(len(firsts)) % n_clusters)
        if settings["guided_rounds"]:
            graph, contest = reseed.guided(search, points, contest, settings["guided_rounds"])
        labels = result(contest.chain)
        cut = graph.plain_cut(labels, n_clusters) / n_clusters
        reason = f"it has the lowest cut found; {cut:.1%} of the links between neighbours cross it"
        details = {"winner": f"reseed ({contest.winner})", "reason": reason}
        return Clustering(labels[copy_of], details=details)

    return draw
