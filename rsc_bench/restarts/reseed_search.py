"""The search for a low cut, on a graph small enough for many chains."""

from collections import deque

import numpy as np

from rsc_bench.numerics.eigen import spectral_embedding
from rsc_bench.numerics.kmeans import kmeans_labels
from rsc_bench.numerics.parallel import map_threads, single_threaded_blas
from rsc_bench.progress import track
from rsc_bench.records import Labels
from rsc_bench.restarts.contest import Chain, Contest, result, staged
from rsc_bench.restarts.reseed_graph import Graph
from rsc_bench.restarts.reseed_moves import merged, reseeding, settling

# Seeds per cycle, as shares of n. Few seeds let whole regions change hands; many only trim.
_FEWEST, _SOME, _MOST = 0.002, 0.03, 0.2
_SPLIT_CYCLES = 20
_PATIENCE = 2
_MOST_ROUNDS = 8


def settled(graph: Graph, chain: Chain) -> Chain:
    """Return `chain`, continued until its labels settle."""
    return chain + staged("settle", settling(graph, result(chain)))


def reseeded(
    graph: Graph,
    labels: Labels,
    n_clusters: int,
    rng: np.random.Generator,
    *,
    cycles: int,
    bold: bool,
) -> Chain:
    """Return a settled chain of reseeding; a `bold` one all but forgets `labels`."""
    shares = np.geomspace(_FEWEST if bold else _SOME, _MOST, cycles)
    return settled(graph, staged("reseed", reseeding(graph, labels, n_clusters, shares, rng)))


def search(
    graph: Graph,
    start: Labels,
    n_clusters: int,
    rng: np.random.Generator,
    *,
    chains: int,
    cycles: int,
) -> Contest:
    """Let the start, the spectral solution and the chains compete; then split and merge the best."""
    contest = Contest(lambda labels: graph.cut(labels, n_clusters), start)
    with single_threaded_blas():
        embedding = spectral_embedding(graph.affinity, n_clusters)
        spectral = staged("spectral", [kmeans_labels(embedding, n_clusters, rng, n_init=3)])
    contest.enter({"settled start": staged("settle", settling(graph, start))})
    contest.enter({"spectral": settled(graph, spectral)})

    def run(stream: np.random.Generator) -> Chain:
        return reseeded(graph, start, n_clusters, stream, cycles=cycles, bold=True)

    # A stream for each chain keeps the result independent of the threads.
    found = map_threads(run, rng.spawn(chains), "chains")
    contest.enter({f"chain {number}": chain for number, chain in enumerate(found, 1)})
    _split_and_merge(contest, graph, n_clusters, rng)
    return contest


def _split_and_merge(
    contest: Contest, graph: Graph, n_clusters: int, rng: np.random.Generator
) -> None:
    """Cut the leader's clusters into pieces and join them anew, while that lowers the cut.

    This mends a merged pair of clusters beside a split one, and lets sizes differ.
    """

    def attempt(job: tuple[int, np.random.Generator]) -> Chain:
        parts, stream = job
        labels = result(contest.chain)
        pieces = labels * parts + stream.integers(parts, size=len(labels))
        shares = np.geomspace(_SOME, _MOST, _SPLIT_CYCLES)
        cycles = reseeding(graph, pieces, n_clusters * parts, shares, stream)
        pieces = deque(settling(graph, deque(cycles, 1)[0]), 1)[0]
        joined = staged("split and merge", [merged(graph, pieces, n_clusters)])
        return settled(graph, contest.chain + joined)

    failures = 0
    for number in track(range(1, _MOST_ROUNDS + 1), "splits and merges", _MOST_ROUNDS):
        found = map_threads(attempt, list(zip((2, 4), rng.spawn(2), strict=True)))
        best = min(found, key=lambda chain: contest.criterion(result(chain)))
        failures = 0 if contest.enter({f"split and merge {number}": best}) else failures + 1
        if failures == _PATIENCE:
            break
