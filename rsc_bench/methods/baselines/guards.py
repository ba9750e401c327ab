"""What surrounds each of rsc's own baselines, so that none fails in silence."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from rsc_bench.methods.baselines.crowding import without_crowding
from rsc_bench.methods.notes import note_components
from rsc_bench.numerics.graphs.affinity import count_components
from rsc_bench.numerics.validation import moderate_scale
from rsc_bench.support.records import Clustering, Draw, Matrix


def guarded(
    prepare: Callable[..., Draw],
    name: str,
    X: Matrix,
    n_clusters: int,
    parameters: Mapping[str, Any],
) -> Draw:
    """Prepare a baseline at a moderate scale; if it has a graph, mind copies and components."""
    X = moderate_scale(X)
    prepare_rows = partial(prepare, n_clusters=n_clusters, **parameters)
    if "n_neighbors" not in parameters:
        return prepare_rows(X)
    if parameters.get("affinity") == "precomputed":
        draw, remedy = prepare_rows(X), "ask for more clusters, or try auto"
    else:
        n_neighbors = parameters["n_neighbors"]
        draw = without_crowding(prepare_rows, name, X, n_clusters, n_neighbors)
        setting = f"`parameters={{{name!r}: {{'n_neighbors': ...}}}}`"
        remedy = f"raise n_neighbors from {n_neighbors} with {setting}, or ask for more clusters"

    def noting_components(rng: np.random.Generator) -> Clustering:
        found = draw(rng)
        if found.affinity is not None and "components" not in found.details:
            components = count_components(found.affinity(None))
            found = replace(found, details={**found.details, "components": components})
        return note_components(found, name, n_clusters, remedy)

    return noting_components
