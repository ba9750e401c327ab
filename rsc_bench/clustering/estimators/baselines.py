"""The baselines as estimators."""

from typing import Any

from rsc_bench.clustering.estimators.base import FeatureEstimator, PredictMixin
from rsc_bench.methods.method import Method
from rsc_bench.methods.registry import baseline_parameters
from rsc_bench.methods.run import MethodResult, run_method
from rsc_bench.methods.workspace import Workspace
from rsc_bench.support.records import Matrix


class BaselineEstimator(FeatureEstimator):
    """A method that clusters from scratch."""

    def __init_subclass__(cls, method: str | None = None, **options: Any) -> None:
        super().__init_subclass__(**options)
        if method:
            cls._wrap(method, baseline_parameters(method))

    def _run(self, X: Matrix, seed: int, parameters: dict[str, Any]) -> tuple[Method, MethodResult]:
        method = Method(self._method, features="raw", baseline_parameters=parameters)
        workspace = Workspace.of_features(X, "raw")
        result = run_method(method, workspace, self.n_clusters, seed=seed)
        details = result.clustering.details
        if "iterations" in details:
            self.n_iter_ = details["iterations"]
        elif "objectives" in details:
            self.n_iter_ = len(details["objectives"])
        return method, result


class KMeans(BaselineEstimator, PredictMixin, method="kmeans"):
    """K-means on the features themselves."""


class Rcut(BaselineEstimator, method="rcut"):
    """The ratio cut of a nearest-neighbour graph, or with affinity="precomputed" of `X`."""


class Ncut(BaselineEstimator, method="ncut"):
    """The normalised cut of a nearest-neighbour graph, or with affinity="precomputed" of `X`."""


class SESC(BaselineEstimator, method="sesc"):
    """Self-supervised spectral clustering with exemplar constraints."""


class USPEC(BaselineEstimator, method="uspec"):
    """Ultra-scalable spectral clustering, on a graph between samples and landmarks."""


class USENC(BaselineEstimator, method="usenc"):
    """An ensemble of USPEC runs."""


class DNSC(BaselineEstimator, method="dnsc"):
    """Spectral clustering on landmarks chosen by divide and conquer."""


class FGNSC(BaselineEstimator, method="fgnsc"):
    """Subspace clustering via good neighbours."""


class MKKM(BaselineEstimator, method="mkkm"):
    """Multiple kernel k-means with spectral rotation."""


class BDRSC(BaselineEstimator, method="bdrsc"):
    """Subspace clustering by block diagonal representation."""


class AwSCGLD(BaselineEstimator, method="awscgld"):
    """Consensus graph learning and discretisation."""


class UoMvSC(BaselineEstimator, method="uomvsc"):
    """Unified one-step multi-view spectral clustering, on one view."""


class MVCMK(BaselineEstimator, method="mvcmk"):
    """Graph learning with multiple kernels, on one view."""


class RINV(BaselineEstimator, method="rinv"):
    """Random clusters of equal size; it never looks at the features."""
