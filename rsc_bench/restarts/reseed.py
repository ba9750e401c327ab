"""`reseed`: incremental reseeding (Bresson, Hu, Laurent, Szlam, von Brecht, arXiv:1406.3837).

Each cycle's criterion is the normalised cut, with a charge on slivers.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse

from rsc_bench.numerics.diffusion import strongest_source
from rsc_bench.numerics.graphs import neighbor_graph, subgraph
from rsc_bench.numerics.neighbors import nearest_neighbors
from rsc_bench.numerics.parallel import map_threads
from rsc_bench.numerics.rows import indicator
from rsc_bench.parameters import Count, Whole
from rsc_bench.records import Array, Clustering, Cycle, Labels, Matrix
from rsc_bench.restarts.contest import Contest, result, staged
from rsc_bench.restarts.reseed_graph import Graph, build_graph, neighbor_count
from rsc_bench.restarts.reseed_moves import STEPS, settling
from rsc_bench.restarts.reseed_search import reseeded, search, settled
from rsc_bench.restarts.reseed_space import Space, distinct_rows, guided_rows

FEATURE_DEFAULTS: dict[str, dict[str, Any]] = {
    "unit": {"dimensions": 50},
}

_SEARCHED_ROWS = 15_000
_SEARCHED_PER_CLUSTER = 50
_SHORT_CYCLES = 10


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
) -> Clustering:
    """Return the partition of the neighbour graph with the lowest cut found, `start` included.

    Wider data is first reduced to `dimensions` principal components. Identical rows count as one.
    """
    if n_clusters == 1:
        return _without_search(start, start, "start")
    firsts, copy_of = distinct_rows(X)
    if len(firsts) <= n_clusters:
        return _without_search(start, copy_of, "distinct rows")
    points = X if len(firsts) == X.shape[0] else X[firsts]
    points = Space.of(points, dimensions).apply(points)
    k = n_neighbors or neighbor_count(len(firsts), n_clusters)
    graph = Graph.of(build_graph(points, k))
    find = partial(search, n_clusters=n_clusters, rng=rng, chains=chains, cycles=cycles)
    searched = max(_SEARCHED_ROWS, _SEARCHED_PER_CLUSTER * n_clusters)
    if len(firsts) <= searched:
        contest = find(graph, start[firsts])
    else:
        rows = np.sort(rng.choice(len(firsts), searched, replace=False))
        found = find(Graph.of(build_graph(points[rows], k)), start[firsts][rows])
        extended = _extended(graph, points, rows, result(found.chain))
        contest = _refined(graph, start[firsts], extended, n_clusters, rng)
    for number in range(1, guided_rounds + 1):
        guide = Graph.of(build_graph(guided_rows(points, result(contest.chain)), k))
        chain = reseeded(guide, result(contest.chain), n_clusters, rng, cycles=20, bold=False)
        contest.chain = contest.chain + chain
    record = _for_all_rows(contest.cycles(), start, copy_of)
    return Clustering(
        record[-1].labels.astype(np.intp),
        affinity=partial(_affinity, graph.affinity, copy_of),
        cycles=record,
        details={**contest.details(), "n_neighbors": k},
    )


def _without_search(start: Labels, labels: Labels, winner: str) -> Clustering:
    cycle = Cycle(int((labels != start).sum()), 0.0, staged(winner, [labels])[0][1], winner)
    return Clustering(labels, cycles=(cycle,), details={"winner": winner, "criteria": {}})


def _extended(graph: Graph, points: Matrix, rows: Array, labels: Labels) -> Labels:
    """Spread the `labels` of `rows` to all samples; those out of reach copy their nearest."""
    unknown = np.full(points.shape[0], -1)
    spread = strongest_source(graph.walk, rows, labels, np.ones(len(rows)), STEPS, unknown)
    lost = np.flatnonzero(spread < 0)
    if len(lost):
        spread[lost] = labels[nearest_neighbors(points[rows], 1, points[lost])[0][:, 0]]
    return spread


def _refined(
    graph: Graph, start: Labels, extended: Labels, n_clusters: int, rng: np.random.Generator
) -> Contest:
    """Let the start compete on the whole graph with what was found on a sample."""
    contest = Contest(lambda labels: graph.cut(labels, n_clusters), start)
    found = staged("sample", [extended])
    entries = {
        "settled start": lambda: staged("settle", settling(graph, start)),
        "sample": lambda: settled(graph, found),
        "sample, reseeded": lambda: (
            found + reseeded(graph, extended, n_clusters, rng, cycles=_SHORT_CYCLES, bold=False)
        ),
    }
    chains = map_threads(lambda run: run(), list(entries.values())[::-1], "whole graph")
    contest.enter(dict(zip(entries, chains[::-1], strict=True)))
    return contest


def _for_all_rows(cycles: tuple[Cycle, ...], start: Labels, copy_of: Array) -> tuple[Cycle, ...]:
    record, old = [], start
    for cycle in cycles:
        labels = np.take(cycle.labels, copy_of)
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
        ballots = neighbor_graph(indices, 1 / np.arange(1, indices.shape[1] + 1), len(self.labels))
        votes = sparse.csr_array(ballots @ indicator(self.labels, self.labels.max() + 1))
        # A known row keeps its label, whatever its neighbours say.
        known = distances[:, 0] <= 1e-8 * distances[:, -1]
        return np.where(known, self.labels[indices[:, 0]], votes.argmax(axis=1)).astype(np.intp)


def predictor(
    X: Matrix, labels: Labels, n_clusters: int, parameters: Mapping[str, Any]
) -> NeighborVote:
    """Return what labels new rows, given the `labels` that `restart` found for `X`."""
    firsts = distinct_rows(X)[0]
    space = Space.of(X[firsts], parameters.get("dimensions"))
    k = parameters.get("n_neighbors") or neighbor_count(len(firsts), n_clusters)
    return NeighborVote(space, space.apply(X[firsts]), labels[firsts], k)
