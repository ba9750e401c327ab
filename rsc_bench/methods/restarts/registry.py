"""The restarts by name.

Each is a module with `restart(X, start, n_clusters, rng, *, parameters...) -> Clustering`, and
may have `FEATURE_DEFAULTS`, which maps a kind of features to the defaults that differ for it.
"""

from __future__ import annotations

import importlib
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from rsc_bench.support.errors import check_choice
from rsc_bench.support.parameters import resolve_parameters

if TYPE_CHECKING:
    import numpy as np

    from rsc_bench.support.records import Clustering, Matrix

# The value of --alg, and the title in tables.
RESTARTS = {"1": "Alg.1", "2": "Alg.2", "reseed": "reseed", "anneal": "anneal"}
# The only restarts with a block-order reconstruction.
PAPER_ALGORITHMS = ("1", "2")


def restart_module(name: str) -> str:
    """Return the name of the module whose `restart` runs it."""
    check_choice("alg", name, RESTARTS)
    return f"rsc_bench.methods.restarts.{'paper.alg' if name in PAPER_ALGORITHMS else ''}{name}"


def restart_parameters(
    name: str, given: Mapping[str, Any] | None = None, *, features: str = "unit"
) -> dict[str, Any]:
    """Return all the restart's parameters: `given`, checked, or the defaults for `features`."""
    module = importlib.import_module(restart_module(name))
    defaults = getattr(module, "FEATURE_DEFAULTS", {}).get(features, {})
    return resolve_parameters(RESTARTS[name], module.restart, {**defaults, **(given or {})})


def restart_generator(seed: int) -> np.random.Generator:
    """Return a random stream independent of the one that the baseline drew from `seed`."""
    import numpy as np

    return np.random.default_rng([seed, 1])


def run_restart(
    name: str,
    X: Matrix,
    start: Any,
    n_clusters: int,
    *,
    seed: int = 0,
    features: str = "unit",
    parameters: Mapping[str, Any] | None = None,
) -> Clustering:
    """Run the restart `name` from the labels `start`; `features` says what kind `X` holds."""
    from rsc_bench.methods.notes import log_notes, note_missing_clusters
    from rsc_bench.numerics.validation import check_matrix, check_n_clusters, check_start

    parameters = restart_parameters(name, parameters, features=features)
    X = check_matrix(X)
    n_clusters = check_n_clusters(n_clusters, X.shape[0])
    start = check_start(start, X.shape[0], n_clusters)
    module = importlib.import_module(restart_module(name))
    found = module.restart(X, start, n_clusters, restart_generator(seed), **parameters)
    return log_notes(note_missing_clusters(found, RESTARTS[name], X, n_clusters))
