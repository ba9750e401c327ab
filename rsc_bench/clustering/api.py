"""`cluster`: what `rsc cluster` does, as a function."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from rsc_bench.clustering.pipeline import ClusterRequest, cluster_dataset
from rsc_bench.clustering.result import ClusterResult
from rsc_bench.data.inputs import as_dataset
from rsc_bench.data.read_options import ReadOptions
from rsc_bench.methods.run import MAX_K, AskedCount, is_left_open
from rsc_bench.support.errors import InputError

if TYPE_CHECKING:
    from rsc_bench.data.files.labels import LabelFile


def cluster(
    data: Any,
    n_clusters: AskedCount = None,
    *,
    features: str | None = None,
    baseline: str | None = None,
    alg: str | None = None,
    init: Any = None,
    init_column: str | None = None,
    max_k: int = MAX_K,
    seed: int = 0,
    parameters: Mapping[str, Mapping[str, Any]] | None = None,
    options: ReadOptions | None = None,
    data_dir: Path | str | None = None,
) -> ClusterResult:
    """Cluster a DataFrame, array, sparse matrix, list of documents, path or named data set.

    `n_clusters` may be "auto", or left out if `init` gives start labels or their file. The other
    arguments are the flags of `rsc cluster`; `parameters` is {method: {name: value}}.
    """
    proposed = n_clusters is not None and is_left_open(n_clusters)
    if init is not None and (baseline or proposed):
        raise InputError(
            "`init` gives the start, so it goes with neither `baseline` nor `n_clusters='auto'`"
        )
    if n_clusters is None and init is None:
        raise InputError(
            "give the number of clusters, as in `n_clusters=3`, or `n_clusters='auto'` for a "
            "proposal"
        )
    for name, value, least in (("seed", seed, 0), ("max_k", max_k, 2)):
        if not isinstance(value, int | np.integer) or value < least:
            raise InputError(f"`{name}` must be a whole number of at least {least}, not {value!r}")
    request = ClusterRequest(
        n_clusters=None if n_clusters == "auto" else n_clusters,
        max_k=max_k,
        features=features,
        baseline=baseline,
        alg=alg,
        init=None if init is None else _given_start(init, init_column),
        seed=seed,
        parameters=parameters or {},
    )
    options = (options or ReadOptions()).forgiving()
    if features == "graph":
        options = replace(options, graph=True)
    return ClusterResult(cluster_dataset(as_dataset(data, options, data_dir), request))


def _given_start(init: Any, column: str | None) -> "LabelFile":
    from rsc_bench.data.files.labels import LabelFile, read_labels

    if isinstance(init, str | os.PathLike):
        return read_labels(os.fspath(init), column, argument="`init_column`")
    labels = np.asarray(init)
    if labels.ndim != 1:
        raise InputError(
            f"`init` must hold one label for each row, but its shape is {labels.shape}"
        )
    return LabelFile("init", labels)
