"""`auto` for images and faces, whose classes are curved sheets that only a graph can follow.

Merged neighbourhoods, spectral clustering and chains of reseeding compete for the lowest cut.
"""

from dataclasses import replace

import numpy as np

from rsc_bench.auto import Evidence
from rsc_bench.records import Clustering, Draw
from rsc_bench.restarts import reseed
from rsc_bench.restarts.registry import restart_parameters


def prepare(evidence: Evidence, n_clusters: int) -> Draw:
    """Return the draw that searches the neighbour graph; it needs no start."""
    parameters = restart_parameters("reseed", features=evidence.features)

    def draw(rng: np.random.Generator) -> Clustering:
        start = rng.permutation(evidence.X.shape[0]) % n_clusters
        found = reseed.restart(evidence.X, start, n_clusters, rng, **parameters)
        criteria = found.details["criteria"]
        reason = "there are no more distinct rows than clusters"
        if criteria:
            cut = criteria[found.details["winner"]] / n_clusters
            reason = f"it has the lowest cut of the neighbour graph found, {cut:.1%} of the links"
        details = {"winner": f"reseed ({found.details['winner']})", "reason": reason}
        return replace(found, cycles=(), details=details)

    return draw
