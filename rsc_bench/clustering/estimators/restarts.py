"""The restarts as estimators."""

from typing import Any

import numpy as np
from sklearn.base import clone

from rsc_bench.clustering.estimators.base import FeatureEstimator, PredictMixin
from rsc_bench.features.registry import FEATURES
from rsc_bench.methods.method import Method
from rsc_bench.methods.restarts.registry import restart_parameters
from rsc_bench.methods.run import MethodResult, run_method
from rsc_bench.methods.workspace import Workspace
from rsc_bench.support.errors import check_choice
from rsc_bench.support.records import Matrix

# The default of a parameter whose value depends on the kind of features.
_AUTO = "auto"


def _set_by_features(method: str) -> set[str]:
    usual = restart_parameters(method)
    kinds = [restart_parameters(method, features=kind) for kind in FEATURES]
    return {name for name in usual if any(kind[name] != usual[name] for kind in kinds)}


class RestartEstimator(FeatureEstimator):
    """A method that starts from `init`: labels, a baseline's name or another clusterer.

    `features` says what kind the data is, and so settles the parameters left at "auto".
    After `fit` it also has `init_labels_`, `cycles_` and `parameters_`, the values used.
    """

    init: Any
    features: str

    def __init_subclass__(cls, method: str | None = None, **options: Any) -> None:
        super().__init_subclass__(**options)
        if method:
            defaults = restart_parameters(method) | dict.fromkeys(_set_by_features(method), _AUTO)
            cls._wrap(method, defaults, init="kmeans", features="unit")

    def _run(self, X: Matrix, seed: int, parameters: dict[str, Any]) -> tuple[Method, MethodResult]:
        check_choice("features", self.features, FEATURES)
        features = "graph" if self._takes_graph() else self.features
        automatic = {name for name in _set_by_features(self._method) if parameters[name] == _AUTO}
        given = {name: value for name, value in parameters.items() if name not in automatic}
        settled = restart_parameters(self._method, given, features=features)
        baseline = self.init if isinstance(self.init, str) else "kmeans"
        method = Method(baseline, self._method, features, alg_parameters=settled)
        workspace = Workspace.of_features(X, features)
        result = run_method(
            method, workspace, self.n_clusters, seed=seed, start=self._given_start(X)
        )
        self.parameters_, self.init_labels_ = settled, result.start
        self.cycles_ = result.clustering.cycles
        return method, result

    def _given_start(self, X: Matrix) -> Any:
        """Return the start labels, or None if `init` names a baseline."""
        if isinstance(self.init, str):
            return None
        if hasattr(self.init, "fit_predict"):
            return clone(self.init, safe=False).fit_predict(X)
        return np.asarray(self.init)


class Alg1(RestartEstimator, method="1"):
    """Algorithm 1 of Guo and Wu. As written it returns its start."""


class Alg2(RestartEstimator, method="2"):
    """Algorithm 2 of Guo and Wu. As written it returns its start."""


class Reseed(RestartEstimator, PredictMixin, method="reseed"):
    """Searches for a lower cut of the neighbour graph than that of `init`.

    With affinity="precomputed", `X` is that graph.
    """


class Anneal(RestartEstimator, PredictMixin, method="anneal"):
    """For text or other non-negative data: anneals towards clusters that predict their terms."""

    def _needs_non_negative(self) -> bool:
        return True
