"""Runs a method: features, a count, a start, then a restart. Every caller comes here."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Final, Literal, TypeAlias

from rsc_bench.methods.method import Method
from rsc_bench.methods.restarts.registry import run_restart
from rsc_bench.methods.workspace import Workspace
from rsc_bench.numerics.validation import check_n_clusters, check_start, encode_labels
from rsc_bench.support.records import Array, Clustering, Labels

if TYPE_CHECKING:
    from rsc_bench.methods.auto.count import Proposal

# A number of clusters; "auto" and None leave it to the method.
AskedCount: TypeAlias = int | Literal["auto"] | None
AUTO_COUNT: Final = "auto"


@dataclass(frozen=True)
class MethodResult:
    """What a method found, and the start that its restart had; without one, the same labels."""

    clustering: Clustering
    start: Labels
    n_clusters: int
    proposal: "Proposal | None"  # None unless the count was proposed.

    @property
    def labels(self) -> Labels:
        return self.clustering.labels


def run_method(
    method: Method,
    workspace: Workspace,
    n_clusters: AskedCount = None,
    *,
    seed: int = 0,
    start: Any = None,
    weights: Array | None = None,
    max_k: int | None = None,
) -> MethodResult:
    """Cluster the workspace's data. Labels given as `start` take the baseline's place.

    Without a count, the method takes that of the start, or else proposes one, of at most `max_k`.
    """
    if weights is not None:
        workspace.weigh(weights)
    X = workspace.features(method)
    count, proposal = choose_count(
        method, workspace, n_clusters, seed=seed, start=start, max_k=max_k
    )
    if start is None:
        first = workspace.baseline(method, count)(seed)
    else:
        first = Clustering(check_start(start, X.shape[0], count))
    if method.alg is None:
        return MethodResult(first, first.labels, count, proposal)
    found = run_restart(
        method.alg,
        X,
        first.labels,
        count,
        seed=seed,
        features=workspace.feature_kind(method),
        parameters=method.alg_parameters,
    )
    return MethodResult(found, first.labels, count, proposal)


def choose_count(
    method: Method,
    workspace: Workspace,
    n_clusters: AskedCount,
    *,
    seed: int,
    start: Any = None,
    max_k: int | None = None,
) -> "tuple[int, Proposal | None]":
    """Return the count that `run_method` uses, and the proposal if it made one."""
    if not is_left_open(n_clusters):
        return check_n_clusters(n_clusters, workspace.features(method).shape[0]), None
    if start is not None:
        return int(encode_labels(start, "start labels").max()) + 1, None
    from rsc_bench.methods.auto.count import propose  # It loads all the candidates of a contest.

    proposal = propose(workspace.auto_input(method), max_k, seed)
    return proposal.counts[0], proposal


def is_left_open(n_clusters: object) -> bool:
    """Tell whether the count is the method's to choose."""
    return n_clusters is None or (isinstance(n_clusters, str) and n_clusters == AUTO_COUNT)
