"""From a data set to labels: features, a count, a start and a restart."""

import logging
from dataclasses import dataclass, field

import numpy as np
from sklearn.metrics import pairwise_distances_argmin

from rsc_bench.baselines.registry import baseline_parameters
from rsc_bench.clustering.count import silhouettes
from rsc_bench.data.dataset import Dataset
from rsc_bench.data.files.cells import has_label
from rsc_bench.data.files.labels import LabelFile
from rsc_bench.errors import InputError
from rsc_bench.methods.method import Method
from rsc_bench.methods.run import Workspace, run_method
from rsc_bench.numerics.rows import indicator, scale_rows
from rsc_bench.parameters import by_method
from rsc_bench.records import Array, Labels, Matrix
from rsc_bench.restarts.registry import RESTARTS, restart_parameters
from rsc_bench.scoring.metrics import same_partition
from rsc_bench.validation import check_n_clusters, encode_labels

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Request:
    """What the user asks for; features and alg follow from the kind of data if None."""

    n_clusters: int | None = None  # None for that of the start, or else a proposal.
    most_clusters: int = 20
    features: str | None = None
    baseline: str = "kmeans"
    alg: str | None = None
    seed: int = 0
    parameters: dict[str, dict[str, str]] = field(default_factory=dict)


@dataclass(frozen=True)
class Outcome:
    """The labels in input order, and what they were made from."""

    labels: Labels
    features: Matrix
    silhouettes: dict[int, float]  # Empty unless the count was proposed.


def cluster_dataset(dataset: Dataset, request: Request, init: LabelFile | None = None) -> Outcome:
    """Cluster with a baseline, or start from the labels `init`, and then restart."""
    kind = request.features or dataset.kind
    alg = request.alg or ("anneal" if kind == "text" else "reseed")
    settings = _parameters(request, alg, kind, has_start=init is not None)
    given = None if init is None else _labels_of_rows(init, dataset)
    count = request.n_clusters
    if count is not None:
        check_n_clusters(count, dataset.n_samples)
    logger.info(
        "%s samples of the kind %s: --features %s %s --alg %s",
        *(f"{dataset.n_samples:,}", dataset.kind, kind),
        *(f"--baseline {request.baseline}" if init is None else f"--init {init.name}", alg),
    )
    method = Method(
        request.baseline,
        None if alg == "none" else alg,
        kind,
        settings.get(request.baseline, {}),
        settings.get(alg, {}),
    )
    workspace = Workspace(dataset)
    X, evidence, start = workspace.features(method), {}, None
    if given is not None:
        start = _completed(X, given)
        count = count or len(np.unique(start))
    elif count is None:
        evidence = silhouettes(X, request.most_clusters, request.seed)
        count = max(evidence, key=lambda tried: evidence[tried])
    result = run_method(method, workspace, count, seed=request.seed, start=start)
    labels = result.labels
    if method.alg and same_partition(result.start, labels):
        logger.info("%s returned its start unchanged", RESTARTS[alg])
    if (found := len(np.unique(labels))) < count:
        logger.warning("only %d of the %d clusters have members", found, count)
    return Outcome(labels, X, evidence)


def _parameters(
    request: Request, alg: str, kind: str, *, has_start: bool
) -> dict[str, dict[str, str]]:
    """Check the parameters before any work, and return them by method."""
    methods = [] if has_start else [request.baseline]
    given = by_method(request.parameters, methods + [alg] * (alg != "none"))
    if not has_start:
        baseline_parameters(request.baseline, given.get(request.baseline))
    if alg != "none":
        restart_parameters(alg, given.get(alg), features=kind)
    return given


def _labels_of_rows(init: LabelFile, dataset: Dataset) -> Array:
    kept = dataset.kept
    rows = dataset.n_samples if kept is None else len(kept)
    if len(init.labels) != rows:
        raise InputError(f"{init.name} has {len(init.labels):,} labels for {rows:,} rows")
    if kept is None:
        return init.in_order_of(dataset.ids)
    return init.in_order_of(dataset.all_ids)[kept]


def _completed(X: Matrix, given: Array) -> Array:
    """Give the rows without a label that of the nearest cluster's mean."""
    known = has_label(given)
    if known.all():
        return np.array(given.tolist())
    logger.info("%d rows without a start label begin in the nearest cluster", (~known).sum())
    symbols = np.array(given[known].tolist())
    codes = encode_labels(symbols)
    members = indicator(codes, codes.max() + 1).T.tocsr()
    means = scale_rows(members, 1 / np.bincount(codes)) @ X[np.flatnonzero(known)]
    start = np.empty(len(given), dtype=symbols.dtype)
    start[known] = symbols
    start[~known] = np.unique(symbols)[pairwise_distances_argmin(X[np.flatnonzero(~known)], means)]
    return start
