"""The contest on a sample of a table: every candidate in every scaling, before one judge."""

from dataclasses import dataclass

import numpy as np

from rsc_bench.methods.auto.tables.candidates import KMEANS, candidates
from rsc_bench.methods.auto.tables.gaps import Gaps
from rsc_bench.methods.auto.tables.judge import Judge, Measures
from rsc_bench.methods.auto.tables.outliers import inlier_range, outlier_note
from rsc_bench.methods.auto.tables.sample import Sample
from rsc_bench.methods.auto.tables.scaled_sample import ScaledSample, rounding_steps
from rsc_bench.methods.auto.tables.scalings import AS_GIVEN, STANDARD, find_scalings
from rsc_bench.numerics.parallel import map_threads, single_threaded_blas
from rsc_bench.support.records import Array, Labels

_COMPONENTS = 50


@dataclass(frozen=True)
class Candidate:
    """One candidate's labels for the sample."""

    name: str
    scaled: ScaledSample
    labels: Labels


@dataclass(frozen=True)
class ContestResult:
    """The candidates, the evidence on them, and the winner's place among them."""

    rivals: list[Candidate]
    measures: Measures
    consensus: Array

    @property
    def place(self) -> int:
        return int(self.consensus.argmax())

    @property
    def winner(self) -> Candidate:
        return self.rivals[self.place]

    def reason(self) -> str:
        """Say in one line why the winner won."""
        cut, agreement = self.measures.cuts[self.place], self.consensus[self.place]
        return (
            f"of {len(self.rivals)} candidates it agrees best with the well separated and compact "
            f"ones (ARI {agreement:.2f}); {cut:.1%} of the links between neighbours cross it"
        )


class TableContest:
    """The work that no seed or count changes. `values` are the rows of `sample`."""

    def __init__(
        self, values: Array, sample: Sample, most_clusters: int, *, only_as_given: bool
    ) -> None:
        self._originals = sample.originals
        ordered = np.sort(values, axis=0)
        low, high = inlier_range(values, ordered)
        self.notes = outlier_note(values, sample.rows, low, high)
        copies = float(np.mean(sample.originals != np.arange(len(values))))
        ordered = np.clip(ordered, low, high)
        steps, gaps = rounding_steps(ordered, copies), Gaps.of(ordered)
        # Fifty components cannot hold hundreds of groups.
        n_components = max(_COMPONENTS, most_clusters)
        with single_threaded_blas():
            scalings = find_scalings(
                values, low, high, gaps, n_components, only_as_given=only_as_given
            )
        clipped = np.clip(values, low, high)

        def scaled(name: str) -> ScaledSample:
            with single_threaded_blas():
                return ScaledSample(name, scalings[name], clipped, steps, copies, most_clusters)

        self.scaled_samples = map_threads(scaled, list(scalings), "scalings")
        # Columns in unlike units are no basis for judging: the widest would decide alone.
        unfit = AS_GIVEN if STANDARD in scalings else None
        self.judge = Judge([scaled for scaled in self.scaled_samples if scaled.name != unfit])

    def run(
        self, n_clusters: int, rng: np.random.Generator, *, quick: bool = False
    ) -> ContestResult:
        """Hold the contest. Candidates with too few clusters take part only if all have."""

        def candidates_in(job: tuple[ScaledSample, np.random.Generator]) -> list[Candidate]:
            scaled, stream = job
            with single_threaded_blas():
                found = list(candidates(scaled, n_clusters, stream, quick=quick))
            return [
                Candidate(name, scaled, self._same_for_copies(labels)) for name, labels in found
            ]

        # A stream for each scaling keeps the result independent of the threads.
        scaled_samples = self.judge.scaled_samples if quick else self.scaled_samples
        jobs = list(zip(scaled_samples, rng.spawn(len(scaled_samples)), strict=True))
        rivals = [rival for own in map_threads(candidates_in, jobs, "candidates") for rival in own]
        most = max(rival.labels.max() for rival in rivals)
        rivals = [rival for rival in rivals if rival.labels.max() == most]
        # Quick contests compare counts, which K-means' own agreement would blur.
        incumbent = None if quick else self._incumbent(rivals)
        with single_threaded_blas():
            measures = self.judge.measure([rival.labels for rival in rivals], incumbent)
        return ContestResult(rivals, measures, measures.consensus(self.judge.compactness))

    def _incumbent(self, rivals: list[Candidate]) -> int | None:
        """Return the place of K-means on standardised columns, or on ones that are alike anyway."""
        plain = self.judge.scaled_samples[0]
        places = [i for i, e in enumerate(rivals) if e.name == KMEANS and e.scaled is plain]
        return places[0] if places and not plain.is_shape else None

    def _same_for_copies(self, labels: Labels) -> Labels:
        """Give identical rows their commonest label, and number the clusters consecutively."""
        if (labels != labels[self._originals]).any():
            labels = _commonest_of_each(self._originals, labels)[self._originals]
        is_used = np.bincount(labels) > 0
        new_numbers = np.cumsum(is_used) - 1
        return new_numbers[labels]


def _commonest_of_each(groups: Array, labels: Labels) -> Labels:
    """Return the commonest label of each group of rows; of equals, the highest."""
    n_clusters = labels.max() + 1
    pairs, votes = np.unique(groups * n_clusters + labels, return_counts=True)
    voting_groups, voted_labels = np.divmod(pairs[np.argsort(votes, kind="stable")], n_clusters)
    commonest = np.empty_like(labels)
    commonest[voting_groups] = voted_labels  # The label written last, with the most votes, stays.
    return commonest
