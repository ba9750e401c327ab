"""The candidates of `anneal`, and the criterion on which they compete."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from rsc_bench.methods.restarts.anneal.cooling import COLD, COOL, HOT, WARM, Sizes, cool
from rsc_bench.methods.restarts.anneal.model import Corpus, certain
from rsc_bench.methods.restarts.contest import Trajectory, last_labels, staged
from rsc_bench.numerics.graphs.neighborhood import Neighborhood, link_count
from rsc_bench.numerics.graphs.ranked import rank_graph
from rsc_bench.numerics.neighbors.documents import latent_dimensions, latent_rows, nearest_documents
from rsc_bench.numerics.parallel import map_threads
from rsc_bench.numerics.partitions import numbered_like, without_emptying
from rsc_bench.numerics.rows import unit_rows
from rsc_bench.support.records import Array, Labels, Matrix

# In the criterion a document's links weigh as much as so many terms. So the terms decide among
# partitions of long documents, and the links among those of short ones.
_TERMS_IN_LINKS = 250
_MIXED_NEIGHBORS = 10
_FINISHING_CYCLES = 5
# A short document is known by one or two words that its topic repeats. More smoothing lets those
# outweigh its other words.
_SHORT_DOCUMENT_TERMS, _SHORT_DOCUMENT_SMOOTHING = 30, 4


@dataclass(frozen=True)
class AnnealSearch:
    """What all trajectories on one corpus share. Without neighbours, the last three are None."""

    corpus: Corpus
    n_clusters: int
    neighbor_weight: float
    size_weight: float
    neighborhood: Neighborhood | None = None
    walk: Matrix | None = None
    latent: Array | None = None

    @classmethod
    def of(
        cls, corpus: Corpus, n_clusters: int, neighbor_weight: float, size_weight: float
    ) -> "AnnealSearch":
        settings = corpus, n_clusters, neighbor_weight, size_weight
        if not neighbor_weight or not corpus.X.nnz or n_clusters == 1:
            return cls(*settings)
        rows = unit_rows(corpus.X)
        nearest = nearest_documents(rows, link_count(rows.shape[0], n_clusters))
        return cls(
            *settings,
            Neighborhood.of(rank_graph(nearest), corpus.weights),
            Neighborhood.of(rank_graph(nearest[:, :_MIXED_NEIGHBORS]), corpus.weights).walk,
            latent_rows(rows, latent_dimensions(n_clusters)),
        )

    def costs(self, labels: Labels) -> Array:
        """Return what `labels` cost by the terms, and by the links."""
        shares = np.bincount(labels, self.corpus.weights) / self.corpus.weights.sum()
        size_entropy = -np.sum(shares[shares > 0] * np.log(shares[shares > 0]))
        terms = self.corpus.cross_entropy(labels, self.n_clusters) + self.size_weight * size_entropy
        if self.neighborhood is None:
            return np.array([terms, 0])
        link_weight = _TERMS_IN_LINKS / self.corpus.terms_per_row
        return np.array([terms, link_weight * (1 - self.neighborhood.cohesion(labels))])

    def criterion(self, labels: Labels) -> float:
        return float(self.costs(labels).sum())

    def merges(self, rng: np.random.Generator, *, best_only: bool = False) -> dict[str, Labels]:
        """Return the partitions that merging finds in the latent dimensions."""
        if self.neighborhood is None or self.latent is None:
            return {}
        return self.neighborhood.merged(self.latent, self.n_clusters, rng, best_only=best_only)

    def candidates(
        self, rng: np.random.Generator, hot_starts: list[Labels], cycles: int
    ) -> dict[str, Trajectory]:
        """Return merged pieces, a trajectory from them and from each hot start, and a consensus."""
        merges = self.merges(rng)
        trajectories = {
            f"trajectory {number}": partial(self._evened, labels, HOT, cycles)
            for number, labels in enumerate(hot_starts, 1)
        }
        if merges:
            likeliest = min(merges.values(), key=lambda labels: self.costs(labels)[0])
            trajectories["trajectory from merged pieces"] = partial(
                self._evened, likeliest, WARM, cycles
            )
        finishes = {
            name: partial(self._finished, staged("merge", [labels]))
            for name, labels in merges.items()
        }
        found = run_all(trajectories | finishes)
        if len(trajectories) > 1:
            found["consensus of the trajectories"] = self._consensus(
                [found[n] for n in trajectories], cycles
            )
        return found

    def warmed(self, labels: Labels, sizes: Sizes, cycles: int) -> Trajectory:
        """Return a warm trajectory from `labels`, which has half of `cycles`."""
        return self._finished(self._cooled(self._certain(labels), WARM, 1 + cycles // 2, sizes))

    def _evened(self, labels: Labels, first_sharpness: float, cycles: int) -> Trajectory:
        """Cool leaning to equal sizes, which keeps all clusters in use, and again without."""
        steps = cycles if first_sharpness == HOT else 1 + cycles // 2
        trajectory = self._cooled(self._certain(labels), first_sharpness, steps, Sizes.EQUAL)
        return trajectory + self.warmed(last_labels(trajectory), Sizes.FREE, cycles)

    def _consensus(self, trajectories: list[Trajectory], cycles: int) -> Trajectory:
        """Cool the trajectories' mean memberships: where one went astray, the others outvote it."""
        results = sorted(map(last_labels, trajectories), key=self.criterion)
        votes = self._certain(results[0])
        for labels in results[1:]:
            votes += self._certain(numbered_like(results[0], labels))
        return self._finished(
            self._cooled(votes / len(trajectories), WARM, 1 + cycles // 2, Sizes.FREE)
        )

    def _finished(self, trajectory: Trajectory) -> Trajectory:
        """Add the few cool cycles with which every candidate ends, so that they compare fairly."""
        short = self.corpus.terms_per_row < _SHORT_DOCUMENT_TERMS
        corpus = self.corpus.smoothed(_SHORT_DOCUMENT_SMOOTHING if short else 1)
        before = last_labels(trajectory)
        ending = self._cooled(self._certain(before), COOL, _FINISHING_CYCLES, Sizes.OWN, corpus)
        return trajectory + staged(
            "finish", (without_emptying(before, labels) for _, labels in ending)
        )

    def _cooled(
        self,
        memberships: Array,
        first_sharpness: float,
        cycles: int,
        sizes: Sizes,
        corpus: Corpus | None = None,
    ) -> Trajectory:
        labels = cool(
            (corpus or self.corpus).evidence,
            memberships,
            np.linspace(first_sharpness, COLD, cycles),
            sizes,
            weights=self.corpus.weights,
            walk=self.walk,
            neighbor_weight=self.neighbor_weight,
        )
        return staged(sizes.value, labels)

    def _certain(self, labels: Labels) -> Array:
        return certain(labels, self.n_clusters)


def run_all(attempts: Mapping[str, Callable[[], Trajectory]]) -> dict[str, Trajectory]:
    """Run the trajectories on all threads."""
    trajectories = map_threads(lambda attempt: attempt(), list(attempts.values()), "trajectories")
    return dict(zip(attempts, trajectories, strict=True))
