"""The search of `reseed` for a low cut."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy.special import entr

from rsc_bench.methods.restarts.contest import Contest, Trajectory, last_labels, staged
from rsc_bench.methods.restarts.reseed.moves import merged, reseeding, settling, split_and_merged
from rsc_bench.numerics.graphs.cuts import normalized_cut
from rsc_bench.numerics.graphs.merging import coarsened
from rsc_bench.numerics.graphs.ranked import build_graph
from rsc_bench.numerics.graphs.searched import Graph
from rsc_bench.numerics.graphs.spectral import spectral_embedding
from rsc_bench.numerics.kmeans import kmeans
from rsc_bench.numerics.parallel import map_threads, single_threaded_blas
from rsc_bench.support.records import Array, Labels, Matrix

# A graph of more rows than this is searched with its rows joined into pieces.
SEARCHED_ROWS = 12_000
_PIECES, _PIECES_PER_CLUSTER = 5000, 50
_MERGED_PIECES = 150
# Seeds per cycle, as shares of n. Few seeds let whole regions change hands; many only trim.
_FEWEST, _SOME, _MOST = 0.002, 0.03, 0.2
_BURST_CYCLES = 5
# A burst that lowers the cut by a smaller share is the last.
_WORTHWHILE = 0.003
_PATIENCE = 2
_MOST_ROUNDS = 8
# The start stays unless it loses by so many standard errors of the cut.
_START_MARGIN = 2

Attempt = Callable[[np.random.Generator], Trajectory]


@dataclass(frozen=True)
class ReseedSearch:
    """The settings of a search, and its steps."""

    n_clusters: int
    n_neighbors: int
    n_trajectories: int
    cycles: int
    rng: np.random.Generator
    # Whether a large graph also gets the dear steps on all its rows, for the last 0.002 of quality.
    thorough: bool = True
    # Whether, of partitions with nearly the same cut, the one with more even sizes wins.
    prefers_even_sizes: bool = False

    def criterion(self, graph: Graph, labels: Labels) -> float:
        """Return the guarded cut, perhaps times the count over the effective number of clusters.

        The cut alone hardly minds one huge cluster of leftovers beside many clean fragments.
        """
        cut = graph.guarded_cut(labels, self.n_clusters)
        if not self.prefers_even_sizes:
            return cut
        shares = np.bincount(labels, graph.degrees) / graph.volume
        return float(cut * self.n_clusters / np.exp(entr(shares).sum()))

    def graph(self, points: Matrix) -> Graph:
        return Graph.of(build_graph(points, self.n_neighbors))

    def best(self, graph: Graph, start: Labels) -> Contest:
        """Return the finished contest of the graph's partitions."""
        contest = Contest(partial(self.criterion, graph), start)
        attempts: dict[str, Attempt] = {
            "settled start": lambda _: self._settled(graph, staged("start", [start]))[1:]
        }
        most_pieces = max(_PIECES, _PIECES_PER_CLUSTER * self.n_clusters)
        if len(start) <= max(SEARCHED_ROWS, most_pieces):
            self._search_whole(graph, contest, attempts)
        else:
            coarse = staged("pieces", [self._through_pieces(graph, start, most_pieces)])
            if self.thorough:
                attempts["pieces"] = lambda _: self._settled(graph, coarse)
                self._enter(contest, attempts, "all rows")
                self._polish(graph, contest)
            else:
                contest.enter({"pieces": self._settled(graph, coarse)})
        self.protect_start(contest, graph, graph)
        return contest

    def protect_start(self, contest: Contest, of_start: Graph, of_leader: Graph) -> None:
        """Keep the start unless the leader clearly beats it, each judged on the given graph.

        The leader must also win without the guards, which steer the search away from small
        clusters but are no reason to dissolve those that the start has.
        """
        leader, c = last_labels(contest.trajectory), self.n_clusters
        margin = _START_MARGIN * of_leader.cut_error(leader)
        is_clear = contest.least + margin < contest.criteria["start"]
        cut_of_start = normalized_cut(of_start.affinity, contest.start, c)
        if not is_clear or cut_of_start <= normalized_cut(of_leader.affinity, leader, c):
            contest.keep_start()

    def _search_whole(self, graph: Graph, contest: Contest, attempts: dict[str, Attempt]) -> None:
        start, shares = contest.trajectory, np.geomspace(_FEWEST, _MOST, self.cycles)
        attempts["merged"] = lambda _: self._settled(graph, self._merged(graph))
        for number in range(1, self.n_trajectories + 1):
            attempts[f"trajectory {number}"] = lambda rng: self._reseeded(
                graph, start, shares, rng
            )[1:]
        attempts["spectral"] = partial(self._spectral, graph)
        self._enter(contest, attempts, "trajectories")
        failures = 0
        for number in range(1, _MOST_ROUNDS + 1):
            move = partial(self._split_and_merged, graph, contest.trajectory)
            moves = {f"round {number}, split in {parts}": partial(move, parts) for parts in (2, 4)}
            failures = 0 if self._enter(contest, moves, None) else failures + 1
            if failures == _PATIENCE:
                break

    def _spectral(self, graph: Graph, rng: np.random.Generator) -> Trajectory:
        """Return the spectral clustering of the graph, settled if that lowers its cut."""
        with single_threaded_blas():
            embedding = spectral_embedding(graph.affinity, self.n_clusters, rough=True)
            fit = kmeans(embedding, self.n_clusters, rng, solver="plain", n_init=2, max_iter=40)
        trajectory = staged("spectral", [fit.labels])
        trajectories = trajectory, self._settled(graph, trajectory)
        return min(
            trajectories, key=lambda each: graph.guarded_cut(last_labels(each), self.n_clusters)
        )

    def _merged(self, graph: Graph) -> Trajectory:
        pieces = coarsened(graph.affinity, max(_MERGED_PIECES, 4 * self.n_clusters))
        return staged("merge", [merged(graph, pieces, self.n_clusters)])

    def _through_pieces(self, graph: Graph, start: Labels, most_pieces: int) -> Labels:
        pieces = coarsened(graph.affinity, most_pieces)
        coarse, firsts = graph.of_pieces(pieces), np.unique(pieces, return_index=True)[1]
        contest = Contest(partial(self.criterion, coarse), start[firsts])
        # A step between pieces reaches much farther than one between rows.
        shorter = replace(
            self, n_trajectories=(self.n_trajectories + 1) // 2, cycles=(self.cycles + 1) // 2
        )
        shorter._search_whole(coarse, contest, {})
        return last_labels(contest.trajectory)[pieces]

    def _polish(self, graph: Graph, contest: Contest) -> None:
        """Reseed the leader in short bursts while that pays: on many rows each cycle is dear."""
        for number in range(1, _MOST_ROUNDS + 1):
            before, burst = contest.least, partial(self._reseeded, graph, contest.trajectory)
            bursts = {
                f"round {number}, from {first:.0%} seeds": partial(
                    burst, np.geomspace(first, _MOST, _BURST_CYCLES)
                )
                for first in (_SOME / 3, _SOME)
            }
            self._enter(contest, bursts, "all rows")
            if contest.least >= (1 - _WORTHWHILE) * before:
                break

    def _enter(self, contest: Contest, attempts: Mapping[str, Attempt], title: str | None) -> bool:
        # A stream for each attempt keeps the result independent of the threads.
        jobs = list(zip(attempts.values(), self.rng.spawn(len(attempts)), strict=True))
        # The last attempts take longest, so they go first.
        trajectories = map_threads(lambda job: job[0](job[1]), jobs[::-1], title)[::-1]
        return contest.enter(dict(zip(attempts, trajectories, strict=True)))

    def _settled(self, graph: Graph, trajectory: Trajectory) -> Trajectory:
        """Continue `trajectory` until its labels settle, in the way that leaves the lower cut."""
        endings = map_threads(
            lambda evenness: staged("settle", settling(graph, last_labels(trajectory), evenness)),
            (0.5, 0),
        )
        return trajectory + min(
            endings, key=lambda ending: graph.guarded_cut(last_labels(ending), self.n_clusters)
        )

    def _reseeded(
        self, graph: Graph, trajectory: Trajectory, shares: Array, rng: np.random.Generator
    ) -> Trajectory:
        cycles = reseeding(graph, last_labels(trajectory), self.n_clusters, shares, rng)
        return self._settled(graph, trajectory + staged("reseed", cycles))

    def _split_and_merged(
        self, graph: Graph, trajectory: Trajectory, parts: int, rng: np.random.Generator
    ) -> Trajectory:
        labels = split_and_merged(graph, last_labels(trajectory), self.n_clusters, parts, rng)
        joined = staged("split and merge", [labels])
        return self._settled(graph, trajectory + joined)
