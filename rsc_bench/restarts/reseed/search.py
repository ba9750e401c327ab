"""The search of `reseed` for a low cut."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from rsc_bench.graph.ranked import Graph, build_graph
from rsc_bench.numerics.eigen import spectral_embedding
from rsc_bench.numerics.kmeans import kmeans_labels
from rsc_bench.numerics.neighbors import nearest_neighbors
from rsc_bench.numerics.parallel import map_threads, single_threaded_blas
from rsc_bench.records import Array, Labels, Matrix
from rsc_bench.restarts.contest import Chain, Contest, result, staged
from rsc_bench.restarts.reseed.moves import STEPS, reseeding, settling, split_and_merged

# More rows than this are searched through samples: two, since one can miss a small cluster.
SEARCHED_ROWS = 12_000
_SAMPLES = 2
_SEARCHED_PER_CLUSTER = 50
# Seeds per cycle, as shares of n. Few seeds let whole regions change hands; many only trim.
_FEWEST, _SOME, _MOST = 0.002, 0.03, 0.2
_BURST_CYCLES = 5
# A burst that lowers the cut by a smaller share is the last.
_WORTHWHILE = 0.003
_PATIENCE = 2
_MOST_ROUNDS = 8
# The start stays unless it loses by so many standard errors of the cut.
_START_MARGIN = 2

Entry = Callable[[np.random.Generator], Chain]


@dataclass(frozen=True)
class Search:
    """The settings of a search, and its steps."""

    n_clusters: int
    n_neighbors: int
    chains: int
    cycles: int
    rng: np.random.Generator

    def graph(self, points: Matrix) -> Graph:
        return Graph.of(build_graph(points, self.n_neighbors))

    def best(self, points: Matrix, start: Labels) -> tuple[Graph, Contest]:
        """Return the graph of `points`, and the finished contest of its partitions."""
        graph = self.graph(points)
        contest = Contest(partial(graph.cut, n_clusters=self.n_clusters), start)
        entries: dict[str, Entry] = {
            "settled start": lambda _: self._settled(graph, staged("start", [start]))[1:]
        }
        searched = max(SEARCHED_ROWS, _SEARCHED_PER_CLUSTER * self.n_clusters)
        if len(start) <= searched:
            self._search_whole(graph, contest, entries)
        else:
            found = [self._through_sample(graph, points, start, searched) for _ in range(_SAMPLES)]
            spread = staged("sample", [min(found, key=contest.criterion)])
            entries["sample"] = lambda _: self._settled(graph, spread)
            self._enter(contest, entries, "all rows")
            self._polish(graph, contest)
        self.protect_start(contest, graph, graph)
        return graph, contest

    def protect_start(self, contest: Contest, of_start: Graph, of_leader: Graph) -> None:
        """Keep the start unless the leader clearly beats it, each judged on the given graph.

        The leader must also win without the charge of doubt, which steers the search away from
        small clusters but is no reason to dissolve those that the start has.
        """
        leader, c = result(contest.chain), self.n_clusters
        margin = _START_MARGIN * of_leader.cut_error(leader)
        if contest.criteria["start"] <= contest.least + margin or (
            of_start.cut(contest.start, c, wary=False) <= of_leader.cut(leader, c, wary=False)
        ):
            contest.keep_start()

    def _search_whole(self, graph: Graph, contest: Contest, entries: dict[str, Entry]) -> None:
        with single_threaded_blas():
            embedding = spectral_embedding(graph.affinity, self.n_clusters)
            found = kmeans_labels(embedding, self.n_clusters, self.rng, n_init=3)
        spectral, start = staged("spectral", [found]), contest.chain
        entries["spectral"] = lambda _: spectral
        entries["settled spectral"] = lambda _: self._settled(graph, spectral)
        shares = np.geomspace(_FEWEST, _MOST, self.cycles)
        for number in range(1, self.chains + 1):
            entries[f"chain {number}"] = lambda rng: self._reseeded(graph, start, shares, rng)[1:]
        self._enter(contest, entries, "chains")
        failures = 0
        for number in range(1, _MOST_ROUNDS + 1):
            move = partial(self._split_and_merged, graph, contest.chain)
            moves = {f"round {number}, split in {parts}": partial(move, parts) for parts in (2, 4)}
            failures = 0 if self._enter(contest, moves, None) else failures + 1
            if failures == _PATIENCE:
                break

    def _through_sample(self, graph: Graph, points: Matrix, start: Labels, size: int) -> Labels:
        rows = np.sort(self.rng.choice(len(start), size, replace=False))
        found = result(self.best(points[rows], start[rows])[1].chain)
        return _extended(graph, points, rows, found)

    def _polish(self, graph: Graph, contest: Contest) -> None:
        """Reseed the leader in short bursts while that pays: on many rows each cycle is dear."""
        for number in range(1, _MOST_ROUNDS + 1):
            before, burst = contest.least, partial(self._reseeded, graph, contest.chain)
            bursts = {
                f"round {number}, from {first:.0%} seeds": partial(
                    burst, np.geomspace(first, _MOST, _BURST_CYCLES)
                )
                for first in (_SOME / 3, _SOME)
            }
            self._enter(contest, bursts, "all rows")
            if contest.least >= (1 - _WORTHWHILE) * before:
                break

    def _enter(self, contest: Contest, entries: Mapping[str, Entry], title: str | None) -> bool:
        # A stream for each entry keeps the result independent of the threads.
        jobs = list(zip(entries.values(), self.rng.spawn(len(entries)), strict=True))
        # The last entries take longest, so they go first.
        chains = map_threads(lambda job: job[0](job[1]), jobs[::-1], title)[::-1]
        return contest.enter(dict(zip(entries, chains, strict=True)))

    def _settled(self, graph: Graph, chain: Chain) -> Chain:
        """Continue `chain` until its labels settle, in the way that leaves the lower cut."""
        endings = [staged("settle", settling(graph, result(chain), even)) for even in (0.5, 0)]
        return chain + min(endings, key=lambda ending: graph.cut(result(ending), self.n_clusters))

    def _reseeded(
        self, graph: Graph, chain: Chain, shares: Array, rng: np.random.Generator
    ) -> Chain:
        cycles = reseeding(graph, result(chain), self.n_clusters, shares, rng)
        return self._settled(graph, chain + staged("reseed", cycles))

    def _split_and_merged(
        self, graph: Graph, chain: Chain, parts: int, rng: np.random.Generator
    ) -> Chain:
        labels = split_and_merged(graph, result(chain), self.n_clusters, parts, rng)
        joined = staged("split and merge", [labels])
        return self._settled(graph, chain + joined)


def _extended(graph: Graph, points: Matrix, rows: Array, labels: Labels) -> Labels:
    """Spread the `labels` of `rows` to all samples; those out of reach copy their nearest."""
    unknown = np.full(points.shape[0], -1)
    spread = graph.spread(rows, labels, np.ones(len(rows)), STEPS, unknown)
    lost = np.flatnonzero(spread < 0)
    if len(lost):
        spread[lost] = labels[nearest_neighbors(points[rows], 1, points[lost])[0][:, 0]]
    return spread
