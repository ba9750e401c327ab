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
    """Run a method that starts from given labels.

    Parameters
    ----------
    name : {"reseed", "anneal", "1", "2"}
        The restart; see `Reseed`, `Anneal`, `Alg1` and `Alg2`. The last two are the paper's
        algorithms, which as written return their start.
    X : array-like or sparse matrix of shape (n_samples, n_features)
        Finite numbers, such as `make_features` returns.
    start : array-like of shape (n_samples,)
        The labels to start from, in any symbols.
    n_clusters : int
        The number of clusters: at least as many as `start` has.
    seed : int
        The same seed gives the same labels, on any number of threads.
    features : str
        The kind of features that `X` already holds. Some defaults depend on it.
    parameters : dict or None
        The restart's parameters by name, as its estimator describes them.

    Returns
    -------
    Clustering
        The labels in the order of the rows, and a record of each cycle.

    References
    ----------
    .. [1] Y. Guo and G. Wu, "A Restarted Large-Scale Spectral Clustering with Self-Guiding and
           Block Diagonal Representation", arXiv:2306.15138.
    .. [2] X. Bresson, H. Hu, T. Laurent, A. Szlam and J. von Brecht, arXiv:1406.3837.

    Examples
    --------
    >>> from sklearn.datasets import make_moons
    >>> from rsc_bench import run_restart, score
    >>> X, classes = make_moons(300, noise=0.05, random_state=0)
    >>> found = run_restart("reseed", X, start=X[:, 0] > 0.5, n_clusters=2)
    >>> score(classes, found.labels)["ARI"]
    1.0
    """
    from rsc_bench.methods.notes import log_notes, note_missing_clusters
    from rsc_bench.numerics.validation import check_matrix, check_n_clusters, check_start

    parameters = restart_parameters(name, parameters, features=features)
    X = check_matrix(X)
    n_clusters = check_n_clusters(n_clusters, X.shape[0])
    start = check_start(start, X.shape[0], n_clusters)
    module = importlib.import_module(restart_module(name))
    found = module.restart(X, start, n_clusters, restart_generator(seed), **parameters)
    return log_notes(note_missing_clusters(found, RESTARTS[name], X, n_clusters))
