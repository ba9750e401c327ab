"""The contest on a sample of a table: every candidate in every scaling, before one judge."""

from dataclasses import dataclass

import numpy as np

from rsc_bench.auto.tables.candidates import KMEANS, candidates
from rsc_bench.auto.tables.gaps import Gaps
from rsc_bench.auto.tables.judge import Judge, Measures
from rsc_bench.auto.tables.sample import Sample
from rsc_bench.auto.tables.scalings import AS_GIVEN, STANDARD, find_scalings
from rsc_bench.auto.tables.view import View, rounding_steps
from rsc_bench.auto.tables.wild import tame_range, wild_note
from rsc_bench.numerics.parallel import map_threads, single_threaded_blas
from rsc_bench.records import Array, Labels

_COMPONENTS = 50


@dataclass(frozen=True)
class Entry:
    """One candidate's labels for the sample."""

    name: str
    view: View
    labels: Labels


@dataclass(frozen=True)
class Outcome:
    """The entries, the evidence on them, and the winner's place among them."""

    entries: list[Entry]
    measures: Measures
    support: Array

    @property
    def place(self) -> int:
        return int(self.support.argmax())

    @property
    def winner(self) -> Entry:
        return self.entries[self.place]

    def reason(self) -> str:
        """Say in one line why the winner won."""
        cut, agreement = self.measures.cuts[self.place], self.support[self.place]
        return (
            f"of {len(self.entries)} candidates it agrees best with the well separated and compact "
            f"ones (ARI {agreement:.2f}); {cut:.1%} of the links between neighbours cross it"
        )


class Contest:
    """The work that no seed or count changes. `values` are the rows of `sample`."""

    def __init__(
        self, values: Array, sample: Sample, most_clusters: int, *, only_as_given: bool
    ) -> None:
        self._originals = sample.originals
        ordered = np.sort(values, axis=0)
        low, high = tame_range(values, ordered)
        self.notes = wild_note(values, sample.rows, low, high)
        copies = float(np.mean(sample.originals != np.arange(len(values))))
        ordered = np.clip(ordered, low, high)
        steps, gaps = rounding_steps(ordered, copies), Gaps.of(ordered)
        # Fifty components cannot hold hundreds of groups.
        n_components = max(_COMPONENTS, most_clusters)
        with single_threaded_blas():
            scalings = find_scalings(
                values, low, high, gaps, n_components, only_as_given=only_as_given
            )
        tame = np.clip(values, low, high)

        def view(name: str) -> View:
            with single_threaded_blas():
                return View(name, scalings[name], tame, steps, copies, most_clusters)

        self.views = map_threads(view, list(scalings), "scalings")
        # Columns in unlike units are no basis for judging: the widest would decide alone.
        unfit = AS_GIVEN if STANDARD in scalings else None
        self.judge = Judge([view for view in self.views if view.name != unfit])

    def run(self, n_clusters: int, rng: np.random.Generator, *, quick: bool = False) -> Outcome:
        """Hold the contest. Candidates with too few clusters take part only if all have."""

        def entries_of(job: tuple[View, np.random.Generator]) -> list[Entry]:
            view, stream = job
            with single_threaded_blas():
                found = list(candidates(view, n_clusters, stream, quick=quick))
            return [Entry(name, view, self._same_for_copies(labels)) for name, labels in found]

        # A stream for each view keeps the result independent of the threads.
        views = self.judge.views if quick else self.views
        jobs = list(zip(views, rng.spawn(len(views)), strict=True))
        entries = [entry for own in map_threads(entries_of, jobs, "candidates") for entry in own]
        most = max(entry.labels.max() for entry in entries)
        entries = [entry for entry in entries if entry.labels.max() == most]
        # Quick contests compare counts, which K-means' own agreement would blur.
        incumbent = None if quick else self._incumbent(entries)
        with single_threaded_blas():
            measures = self.judge.measure([entry.labels for entry in entries], incumbent)
        return Outcome(entries, measures, measures.support(self.judge.compactness))

    def _incumbent(self, entries: list[Entry]) -> int | None:
        """Return the place of K-means on standardised columns, or on ones that are alike anyway."""
        plain = self.judge.views[0]
        places = [i for i, e in enumerate(entries) if e.name == KMEANS and e.view is plain]
        return places[0] if places and not plain.is_shape else None

    def _same_for_copies(self, labels: Labels) -> Labels:
        """Give identical rows their commonest label, and number the clusters without gaps."""
        if (labels != labels[self._originals]).any():
            c = labels.max() + 1
            pairs, votes = np.unique(self._originals * c + labels, return_counts=True)
            by_votes = pairs[np.argsort(votes, kind="stable")]
            commonest = np.empty_like(labels)
            commonest[by_votes // c] = by_votes % c  # The last value given to a place stays.
            labels = commonest[self._originals]
        return (np.cumsum(np.bincount(labels) > 0) - 1)[labels]
