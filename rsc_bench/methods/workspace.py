"""The data that a method runs on, and the work on it that several runs can share."""

import time
from collections.abc import Callable
from typing import Any

from rsc_bench.data.dataset import Dataset, anonymous
from rsc_bench.features.registry import make_features
from rsc_bench.methods.auto import AutoInput
from rsc_bench.methods.method import Method
from rsc_bench.methods.registry import prepare_baseline
from rsc_bench.support.records import Array, Clustering, Matrix


class Latest:
    """The value for the latest key, and the seconds that it took to make."""

    def __init__(self) -> None:
        self._key: Any = None
        self._value: Any = None
        self.seconds = 0.0

    def drop_unless(self, key: Any) -> None:
        if key != self._key:
            self._key = self._value = None

    def get(self, key: Any, make: Callable[[], Any]) -> Any:
        self.drop_unless(key)
        if self._key is None:
            started = time.perf_counter()
            self._value = make()
            self._key, self.seconds = key, time.perf_counter() - started
        return self._value


class Workspace:
    """A data set without its name and classes, and the work on it that runs can share."""

    def __init__(self, dataset: Dataset) -> None:
        self.weights: Array | None = None
        self.dataset = anonymous(dataset)
        self.latest_features, self.latest_baseline = Latest(), Latest()

    @classmethod
    def of_features(cls, X: Matrix, kind: str) -> "Workspace":
        """Return the workspace of a matrix that already holds features of this kind."""
        workspace = cls(Dataset("", X))
        workspace.latest_features.get(kind, lambda: X)
        return workspace

    def weigh(self, weights: Array) -> None:
        """Let each row stand for so many samples from now on. Only `auto` heeds that."""
        self.weights = weights
        self.latest_baseline.drop_unless(None)

    def feature_kind(self, method: Method) -> str:
        return method.features_for(self.dataset.kind)

    def features(self, method: Method) -> Matrix:
        """Return the matrix that `method` sees."""
        kind = self.feature_kind(method)
        return self.latest_features.get(kind, lambda: make_features(self.dataset, kind))

    def auto_input(self, method: Method) -> AutoInput:
        """Return what `auto` would be given in the method's place.

        Counts are proposed on that, so that they do not depend on the baseline.
        """
        kind = self.feature_kind(Method(features=method.features))
        is_shared = kind == self.feature_kind(method)
        X = self.features(method) if is_shared else make_features(self.dataset, kind)
        return self._with_context(X, kind)

    def _with_context(self, X: Matrix, kind: str) -> AutoInput:
        dataset = self.dataset
        if kind != "raw":  # Other features no longer have the user's columns.
            return AutoInput(X, kind, dataset.texts, self.weights)
        return AutoInput(X, kind, dataset.texts, self.weights, dataset.categories, dataset.missing)

    def baseline(self, method: Method, n_clusters: int | None) -> Callable[[int], Clustering]:
        """Return the method's baseline as a function of the seed, its seedless work done.

        The count may be None for a peer or plug-in that finds its own.
        """
        X = self.features(method)
        return self.latest_baseline.get(
            self._baseline_key(method, n_clusters),
            lambda: prepare_baseline(
                method.baseline,
                X,
                n_clusters,
                method.baseline_parameters,
                features=self.feature_kind(method),
                auto_input=self._with_context(X, self.feature_kind(method)),
            ),
        )

    def drop_all_but(self, method: Method, n_clusters: int | None) -> None:
        """Free what this method does not need; a restart needs no baseline."""
        self.latest_features.drop_unless(self.feature_kind(method))
        needed = None if method.alg else self._baseline_key(method, n_clusters)
        self.latest_baseline.drop_unless(needed)

    def _baseline_key(self, method: Method, n_clusters: int | None) -> tuple[Any, ...]:
        return self.feature_kind(method), method.baseline, method.baseline_parameters, n_clusters
