"""`anneal`: a mixture of multinomials, fitted by deterministic annealing.

Each cycle's criterion is the leave-one-out cross-entropy of the terms, given their clusters, plus
a little of the entropy of the clusters' sizes, plus a charge on links that leave their cluster.
"""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from rsc_bench.methods.restarts.anneal.cooling import Sizes
from rsc_bench.methods.restarts.anneal.model import Corpus, TermModel
from rsc_bench.methods.restarts.anneal.search import AnnealSearch, run_all
from rsc_bench.methods.restarts.contest import Contest, last_labels, staged
from rsc_bench.support.parameters import Count, NonNegative, Positive, Share
from rsc_bench.support.records import Clustering, Labels, Matrix

SMOOTHING, NEIGHBOR_WEIGHT, SIZE_WEIGHT = 2.0, 0.3, 0.03
# A start is sound if its cost exceeds the leader's by under this share of what random labels add.
_SOUND = 0.1
# To leave a sound start, a row must gain this share of what one gains by leaving a random cluster.
_PLAIN_MISTAKE = 0.2


def restart(
    X: Matrix,
    start: Labels,
    n_clusters: int,
    rng: np.random.Generator,
    *,
    chains: Count = 4,
    cycles: Count = 50,
    smoothing: Positive = SMOOTHING,
    neighbor_weight: Share = NEIGHBOR_WEIGHT,
    size_weight: NonNegative = SIZE_WEIGHT,
) -> Clustering:
    """Return the labels that fit the terms and the neighbours best, `start` included.

    `chains` hot trajectories lean to equal sizes, and then cool once more free of that. The larger
    `size_weight` is, the more readily clusters of unequal size win.
    """
    search = AnnealSearch.of(Corpus(X, smoothing), n_clusters, neighbor_weight, size_weight)
    contest = Contest(search.criterion, start)
    if n_clusters > 1 and search.corpus.X.nnz:
        hot_starts = [start, *rng.integers(n_clusters, size=(chains - 1, len(start)))]
        contest.enter(search.candidates(rng, hot_starts, cycles))
        from_start = {
            f"start, {sizes}": partial(search.warmed, start, sizes, cycles)
            for sizes in (Sizes.FREE, Sizes.OWN)
        }
        contest.enter(run_all(from_start))
        _protect_start(contest, search, rng)
    return Clustering(contest.labels(), cycles=contest.cycles(), details=contest.details())


def _protect_start(contest: Contest, search: AnnealSearch, rng: np.random.Generator) -> None:
    """Give the lead to a sound start, with its plain mistakes mended.

    The best-fitting partition is never quite the classes, so a slight gain is no reason to leave
    the start. It must be sound both by the terms and by the links.
    """
    leader = last_labels(contest.trajectory)
    least = search.costs(leader)
    way_from_chance = np.maximum(search.costs(rng.permutation(leader)) - least, 0)
    least_gain = _PLAIN_MISTAKE * way_from_chance[0]
    mended = search.corpus.mended(contest.start, search.n_clusters, least_gain)

    def is_sound(labels: Labels) -> bool:
        return bool(np.all(search.costs(labels) - least <= _SOUND * way_from_chance))

    few_mistakes = np.mean(mended != contest.start) <= _SOUND
    if is_sound(contest.start) or (few_mistakes and is_sound(mended)):
        contest.keep_start()
        contest.enter({"mended start": staged("mend", [mended])})


def predictor(
    X: Matrix, labels: Labels, n_clusters: int, parameters: Mapping[str, Any]
) -> TermModel:
    """Return what labels new rows, given the `labels` that `restart` found for `X`."""
    return Corpus(X, parameters.get("smoothing", SMOOTHING)).model(labels)
