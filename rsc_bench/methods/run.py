"""Runs a method: features, then a start, then a restart. Every command and estimator comes here."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from rsc_bench.data.dataset import Dataset
from rsc_bench.features.registry import make_features
from rsc_bench.methods.method import Method
from rsc_bench.methods.registry import prepare_baseline
from rsc_bench.methods.restarts.registry import run_restart
from rsc_bench.numerics.validation import check_n_clusters, check_start
from rsc_bench.support.records import Array, Clustering, Labels, Matrix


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
        self.dataset = replace(dataset, name="", classes=None)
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

    def baseline(self, method: Method, n_clusters: int) -> Callable[[int], Clustering]:
        """Return the method's baseline as a function of the seed, its seedless work done."""
        X = self.features(method)
        return self.latest_baseline.get(
            self._baseline_key(method, n_clusters),
            lambda: prepare_baseline(
                method.baseline,
                X,
                n_clusters,
                method.baseline_parameters,
                features=self.feature_kind(method),
                texts=self.dataset.texts,
                weights=self.weights,
            ),
        )

    def drop_all_but(self, method: Method, n_clusters: int) -> None:
        """Free what this method does not need; a restart needs no baseline."""
        self.latest_features.drop_unless(self.feature_kind(method))
        needed = None if method.alg else self._baseline_key(method, n_clusters)
        self.latest_baseline.drop_unless(needed)

    def _baseline_key(self, method: Method, n_clusters: int) -> tuple[Any, ...]:
        return self.feature_kind(method), method.baseline, method.baseline_parameters, n_clusters


@dataclass(frozen=True)
class MethodResult:
    """What a method found, and the start that its restart had; without one, the same labels."""

    clustering: Clustering
    start: Labels

    @property
    def labels(self) -> Labels:
        return self.clustering.labels


def run_method(
    method: Method,
    workspace: Workspace,
    n_clusters: int,
    *,
    seed: int = 0,
    start: Any = None,
    weights: Array | None = None,
) -> MethodResult:
    """Cluster the workspace's data. Labels given as `start` take the baseline's place."""
    if weights is not None:
        workspace.weigh(weights)
    X = workspace.features(method)
    n_clusters = check_n_clusters(n_clusters, X.shape[0])
    if start is None:
        first = workspace.baseline(method, n_clusters)(seed)
    else:
        first = Clustering(check_start(start, X.shape[0], n_clusters))
    if method.alg is None:
        return MethodResult(first, first.labels)
    found = run_restart(
        method.alg,
        X,
        first.labels,
        n_clusters,
        seed=seed,
        features=workspace.feature_kind(method),
        parameters=method.alg_parameters,
    )
    return MethodResult(found, first.labels)
