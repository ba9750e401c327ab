"""Proposes a number of clusters, from the evidence on which `auto` chooses its winner."""

from dataclasses import dataclass, replace

import numpy as np

from rsc_bench.methods.auto import AutoInput
from rsc_bench.methods.auto.tables.contest import COMPONENTS, TableContest
from rsc_bench.methods.auto.tables.sample import ROWS_PER_CLUSTER, SampledTable
from rsc_bench.numerics.graphs.affinity import normalize_affinity
from rsc_bench.numerics.linalg.filtered import rough_leading_vectors
from rsc_bench.numerics.linalg.pca import principal_axes
from rsc_bench.numerics.parallel import map_threads, single_threaded_blas
from rsc_bench.numerics.partitions import sum_of_squares
from rsc_bench.numerics.rows import unit_rows
from rsc_bench.numerics.sampling import sample_rows
from rsc_bench.support.errors import InputError
from rsc_bench.support.records import Array, Matrix

_ROWS = 2500
# A count is compared with so many after it, which are tried too.
_LOOK_AHEAD = 2
# The weights of the cut, the elbow, and the count's logarithm. In many dimensions a few coarse
# groups nearly always have the best support, so the elbow counts for more there.
_IN_SHAPES, _IN_TABLES = (3, 0.05, 0.06), (1, 0.4, 0.06)
_TOO_FEW_ROWS = "`n_clusters='auto'` needs at least four rows that are not all alike"


@dataclass(frozen=True)
class Proposal:
    """The support for each count that was tried; higher is better."""

    support: dict[int, float]

    @property
    def counts(self) -> list[int]:
        """The best three counts, best first."""
        return sorted(self.support, key=lambda count: -self.support[count])[:3]


def propose(data: AutoInput, most: int, seed: int) -> Proposal:
    """Weigh the counts from 2 to `most`."""
    if data.X.shape[0] < 4:
        raise InputError(_TOO_FEW_ROWS)
    if data.features == "graph":
        scores = _eigengaps(data.X, most)
    else:
        scores = _contests(_as_table(data, most), most, np.random.default_rng(seed))
    return Proposal(dict(enumerate(scores[: most - 1].tolist(), start=2)))


def _as_table(data: AutoInput, most: int) -> SampledTable:
    n_rows = max(_ROWS, ROWS_PER_CLUSTER * most)
    if data.features in ("text", "embedding", "counts", "image", "face"):
        X, dimensions = data.X, max(COMPONENTS, most)
        rows = sample_rows(X.shape[0], n_rows)
        if data.features == "text":
            from rsc_bench.numerics.neighbors.documents import latent_dimensions, latent_rows

            X = latent_rows(X.astype(np.float32), latent_dimensions(most))
        points = unit_rows(principal_axes(X[rows], dimensions).apply(X[rows]))
        weights = None if data.weights is None else data.weights[rows]
        data = replace(data, X=points, weights=weights)
    return SampledTable(data, most + _LOOK_AHEAD, n_rows)


def _contests(table: SampledTable, most: int, rng: np.random.Generator) -> Array:
    """Hold a quick contest for each count from 2.

    A count is good if the candidates agree, few links are cut, and further clusters gain little.
    """
    n_distinct = len(table.distinct)
    if n_distinct < 2:
        raise InputError(_TOO_FEW_ROWS)
    if n_distinct <= min(most, len(table.values) // 10):  # A few rows, over and over.
        return np.arange(1, n_distinct) / (n_distinct - 1)
    contest = TableContest(table)
    scaled = contest.gauges[0].scaled
    cut_weight, elbow_weight, count_weight = _IN_SHAPES if scaled.is_shape else _IN_TABLES
    counts = range(2, max(2, min(most + _LOOK_AHEAD, n_distinct // 3)) + 1)

    def measure(job: tuple[int, np.random.Generator]) -> tuple[float, float]:
        result = contest.run(*job, quick=True)
        evidence, (place, _) = result.evidence, result.judged()
        merit = evidence.consensus()[place] - cut_weight * evidence.by_name["cut"][place]
        return merit, sum_of_squares(scaled.blurred, result.rivals[place].labels)

    jobs = list(zip(counts, rng.spawn(len(counts)), strict=True))
    merits, squares = np.array(map_threads(measure, jobs, "trying counts")).T
    as_one = sum_of_squares(scaled.blurred, np.zeros(len(scaled.blurred), np.intp))
    elbows = _elbows(np.array([as_one, *squares]))
    return merits + elbow_weight * elbows + count_weight * np.log(counts)


def _elbows(squares: Array) -> Array:
    """Return, from 0 to 1, the log of each count's gain over the best of the next three."""
    logarithms = np.log(np.maximum(np.minimum.accumulate(squares), 1e-12))
    gains = np.maximum(-np.diff(logarithms), 1e-3)
    elbows = np.zeros(len(gains))  # The last count has none after it to be compared with.
    for place in range(len(gains) - 1):
        best_later_gain = gains[place + 1 : place + 4].max()
        elbows[place] = np.log(gains[place] / best_later_gain)
    return np.clip(elbows, 0, 1)


def _eigengaps(affinity: Matrix, most: int) -> Array:
    """Return the fall after each eigenvalue from the second, with the mean degree added to all."""
    n = affinity.shape[0]
    normalized = normalize_affinity(affinity, regularization=affinity.sum() / n)
    with single_threaded_blas():
        vectors = rough_leading_vectors(normalized, min(most + 1, n - 1))
    values = np.sort(np.einsum("ij,ij->j", vectors, normalized @ vectors))[::-1]
    return -np.diff(values)[1:]
