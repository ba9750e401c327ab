"""`reseed`: incremental reseeding (Bresson, Hu, Laurent, Szlam, von Brecht, arXiv:1406.3837).

Each cycle's criterion is the normalised cut, with a charge on slivers.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Literal

import numpy as np
from scipy import sparse

from rsc_bench.methods.belief import beliefs, compactness_for
from rsc_bench.methods.restarts.contest import Contest, last_labels, staged
from rsc_bench.methods.restarts.reseed.search import ReseedSearch
from rsc_bench.numerics.copies import find_copies
from rsc_bench.numerics.graphs.affinity import subgraph
from rsc_bench.numerics.graphs.cuts import inner_weights_and_volumes as inner_weights_and_volumes
from rsc_bench.numerics.graphs.cuts import leaving_shares as leaving_shares
from rsc_bench.numerics.graphs.cuts import normalized_cut
from rsc_bench.numerics.graphs.cuts import weight_within as weight_within
from rsc_bench.numerics.graphs.cuts import weights_between as weights_between
from rsc_bench.numerics.graphs.ranked import neighbor_count, rank_weights
from rsc_bench.numerics.graphs.searched import Graph
from rsc_bench.numerics.mixtures import Moments
from rsc_bench.numerics.neighbors.exact import nearest_neighbors
from rsc_bench.numerics.neighbors.space import Space, directed_rows, guided_rows
from rsc_bench.numerics.parallel import single_threaded_blas
from rsc_bench.numerics.rows import indicator
from rsc_bench.numerics.sampling import sample_rows
from rsc_bench.numerics.validation import check_affinity
from rsc_bench.support.parameters import Count, Whole
from rsc_bench.support.records import Array, Clustering, Cycle, Labels, Matrix

_COMPACTNESS_ROWS = 20_000

FEATURE_DEFAULTS: dict[str, dict[str, Any]] = {
    "unit": {"dimensions": 50},
    "face": {"guided_rounds": 4},
    "table": {"keep_compact": True},
    "raw": {"keep_compact": True},
    "graph": {"affinity": "precomputed"},
}


def restart(
    X: Matrix,
    start: Labels,
    n_clusters: int,
    rng: np.random.Generator,
    *,
    n_neighbors: Count | None = None,
    dimensions: Count | None = None,
    chains: Count = 4,
    cycles: Count = 60,
    guided_rounds: Whole = 0,
    keep_compact: bool = False,
    affinity: Literal["neighbors", "precomputed"] = "neighbors",
) -> Clustering:
    """Return the partition of the neighbour graph with the lowest cut found, `start` included.

    Wider dense data is first reduced to `dimensions` components. Identical rows count as one.
    With `keep_compact`, a lower cut must also be worth what it costs in compactness.
    """
    if n_clusters == 1:
        return _without_search(start, start, "start")
    if affinity == "precomputed":
        return _on_given_graph(X, start, ReseedSearch(n_clusters, 0, chains, cycles, rng))
    firsts, copy_of, _ = find_copies(X)
    if len(firsts) <= n_clusters:
        return _without_search(start, copy_of, "distinct rows")
    points = X if len(firsts) == X.shape[0] else X[firsts]
    points = Space.of(points, dimensions).apply(points)
    k = n_neighbors or neighbor_count(len(firsts), n_clusters)
    search = ReseedSearch(n_clusters, k, chains, cycles, rng)
    graph = search.graph(points)
    contest = search.best(graph, start[firsts])
    if keep_compact and isinstance(points, np.ndarray):
        _keep_compact_start(contest, graph, points, copy_of, n_clusters)
    if guided_rounds and isinstance(points, np.ndarray):
        graph, contest = guided(search, points, contest, guided_rounds)
    return Clustering(
        contest.labels()[copy_of],
        affinity=partial(_affinity, graph.affinity, copy_of),
        cycles=_for_all_rows(contest.cycles(), start, copy_of),
        details={**contest.details(), "n_neighbors": k},
    )


def _on_given_graph(X: Matrix, start: Labels, search: ReseedSearch) -> Clustering:
    affinity = check_affinity(X)
    # A walk needs somewhere to go from a node without edges.
    lonely = affinity.sum(axis=1) == 0
    loops = sparse.diags_array(lonely * 1e-6 * (affinity.max() or 1))
    contest = search.best(Graph.of((affinity + loops).tocsr()), start)
    whole = partial(subgraph, affinity)
    return Clustering(contest.labels(), None, whole, contest.cycles(), contest.details())


def _keep_compact_start(
    contest: Contest, graph: Graph, points: Array, copy_of: Array, n_clusters: int
) -> None:
    """Keep the start if it is the likelier one, by its cut and its compactness together.

    On blurred data the lowest cut follows chance in the local density, or just halves the rows.
    """
    if contest.winner == "start":
        return
    rivals = contest.start, last_labels(contest.trajectory)
    rows = copy_of[sample_rows(len(copy_of), _COMPACTNESS_ROWS)]
    centred = points[rows] - points[rows].mean(axis=0, dtype=np.float64)
    with single_threaded_blas():
        moments = Moments(centred / (np.sqrt(centred.var(axis=0).mean()) or 1))
        gains = moments.gains([labels[rows] for labels in rivals])
    cuts = np.array([normalized_cut(graph.affinity, labels, n_clusters) for labels in rivals])
    compactness = compactness_for(is_shape=moments.is_shape)
    of_start, of_leader = beliefs(cuts, gains, n_clusters, len(points), compactness)
    if of_start > of_leader:
        contest.keep_start()


def guided(
    search: ReseedSearch, points: Array, first: Contest, rounds: int
) -> tuple[Graph, Contest]:
    """Rebuild the graph as the labels suggest and search it, until they stand still."""
    trajectory = first.trajectory
    for _ in range(rounds):
        graph = search.graph(guided_rows(points, last_labels(trajectory)))
        found = search.best(graph, last_labels(trajectory))
        if found.winner == "start":
            break
        trajectory = trajectory + [
            (f"guided {stage}", labels) for stage, labels in found.trajectory
        ]
    # A guided graph flatters the labels that guided it, so the start is judged on its own.
    own = search.graph(guided_rows(points, first.start))
    contest = Contest(found.criterion, first.start)
    contest.criteria["start"] = search.criterion(own, first.start)
    contest.enter({f"{first.winner}, guided": trajectory})
    search.protect_start(contest, own, graph)
    return (own if contest.winner == "start" else graph), contest


def _without_search(start: Labels, labels: Labels, winner: str) -> Clustering:
    cycle = Cycle(int((labels != start).sum()), 0.0, staged(winner, [labels])[0][1], winner)
    return Clustering(labels, cycles=(cycle,), details={"winner": winner, "criteria": {}})


def _for_all_rows(cycles: tuple[Cycle, ...], start: Labels, copy_of: Array) -> tuple[Cycle, ...]:
    record, old = [], start
    for cycle in cycles:
        labels = np.asarray(cycle.labels)[copy_of]
        record.append(replace(cycle, moved=int((labels != old).sum()), labels=labels))
        old = labels
    return tuple(record)


def _affinity(distinct: Matrix, copy_of: Array, indices: Array | None = None) -> Matrix:
    return subgraph(distinct, copy_of if indices is None else copy_of[indices])


@dataclass(frozen=True)
class NeighborVote:
    """Labels a new row as its nearest known rows do, the r-th with a weight of 1 / r."""

    space: Space
    points: Matrix
    labels: Labels
    n_neighbors: int

    def predict(self, X: Matrix) -> Labels:
        indices, distances = nearest_neighbors(self.points, self.n_neighbors, self.space.apply(X))
        voters = indicator(self.labels, self.labels.max() + 1)
        votes = rank_weights(indices, len(self.labels)) @ voters
        # A known row keeps its label, whatever its neighbours say.
        known = distances[:, 0] <= 1e-8 * distances[:, -1]
        return np.where(known, self.labels[indices[:, 0]], votes.argmax(axis=1)).astype(np.intp)


def predictor(
    X: Matrix, labels: Labels, n_clusters: int, parameters: Mapping[str, Any]
) -> NeighborVote:
    """Return what labels new rows, given the `labels` that `restart` found for `X`."""
    firsts = find_copies(X).first
    space = Space.of(X[firsts], parameters.get("dimensions"))
    k = parameters.get("n_neighbors") or neighbor_count(len(firsts), n_clusters)
    points = space.apply(X[firsts])
    voters = directed_rows(points)
    return NeighborVote(space, points[voters], labels[firsts][voters].astype(np.intp), k)
