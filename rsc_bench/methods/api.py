"""`run_baseline`: one method on a matrix, for programs."""

from collections.abc import Mapping
from typing import Any

from rsc_bench.methods.method import Method
from rsc_bench.methods.run import AskedCount, run_method
from rsc_bench.methods.workspace import Workspace
from rsc_bench.numerics.validation import check_matrix
from rsc_bench.support.records import Clustering, Matrix


def run_baseline(
    name: str,
    X: Matrix,
    n_clusters: AskedCount,
    *,
    seed: int = 0,
    parameters: Mapping[str, Any] | None = None,
) -> Clustering:
    """DOC"""
    method = Method(name, features="raw", baseline_parameters=dict(parameters or {})).checked()
    workspace = Workspace.of_features(check_matrix(X), "raw")
    return run_method(method, workspace, n_clusters, seed=seed).clustering
