"""`auto` for tables and shapes: a contest on a sample, whose winner then labels every row."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from rsc_bench.methods.auto import AutoInput
from rsc_bench.methods.auto.tables.contest import TableContest
from rsc_bench.methods.auto.tables.extend import extended
from rsc_bench.methods.auto.tables.sample import Sample, draw_sample
from rsc_bench.methods.auto.tables.scalings import Scaling
from rsc_bench.numerics.linalg.pca import Projection, principal_axes
from rsc_bench.numerics.neighbors.exact import nearest_neighbors
from rsc_bench.numerics.rows import dense
from rsc_bench.support.records import Array, Clustering, Draw, Matrix

CONTESTED_ROWS = 12_000
_ROWS_PER_CLUSTER = 30
# A wider table is reduced as it is, before its columns could be held dense.
_MOST_COLUMNS, _MOST_SPARSE_COLUMNS, _COMPONENTS = 3000, 1000, 100


@dataclass(frozen=True)
class ReducedSpace:
    """A scaling of the principal components of a very wide table."""

    projection: Projection
    scaling: Scaling

    def apply(self, X: Matrix) -> Array:
        return self.scaling.apply(self.projection.apply(X))


class SampledTable:
    """The data as the contest takes it, and its sample."""

    def __init__(self, data: AutoInput, most_clusters: int, most_rows: int) -> None:
        self.X, self.projection, self._most_clusters = data.X, None, most_clusters
        if self.X.shape[1] > (_MOST_SPARSE_COLUMNS if sparse.issparse(self.X) else _MOST_COLUMNS):
            self.projection = principal_axes(self.X, max(_COMPONENTS, most_clusters))
            self.X = self.projection.apply(self.X)
        # Any other recipe has chosen the columns' scales on purpose.
        self._only_as_given = data.features != "raw" or self.projection is not None
        self.sample: Sample = draw_sample(self.X, data.weights, most_rows)
        self.values = dense(self.X[self.sample.rows]).astype(np.float64)
        self.distinct = np.unique(self.sample.originals)

    def contest(self) -> TableContest:
        return TableContest(
            self.values, self.sample, self._most_clusters, only_as_given=self._only_as_given
        )


def prepare(data: AutoInput, n_clusters: int) -> Draw:
    """Return the draw that holds the contest."""
    table = SampledTable(data, n_clusters, max(CONTESTED_ROWS, _ROWS_PER_CLUSTER * n_clusters))
    if len(table.distinct) <= n_clusters:
        return lambda rng: _distinct_rows(table)
    contest, places = table.contest(), table.sample.places

    def draw(rng: np.random.Generator) -> Clustering:
        result = contest.run(n_clusters, rng)
        winner = result.winner
        labels, outside = winner.labels[places], np.flatnonzero(places < 0)
        if len(outside):
            labels[outside] = extended(winner, table.X, outside)
        details = {
            "winner": f"{winner.name} on {winner.scaled.name}",
            "reason": result.reason(),
            "notes": list(contest.notes),
        }
        scaling, projection = winner.scaled.scaling, table.projection
        space = scaling if projection is None else ReducedSpace(projection, scaling)
        return Clustering(labels, details=details, space=space)

    return draw


def _distinct_rows(table: SampledTable) -> Clustering:
    labels = nearest_neighbors(table.values[table.distinct], 1, table.X)[0][:, 0]
    reason = "there are no more of them than clusters"
    return Clustering(
        labels, details={"winner": "a cluster for each distinct row", "reason": reason}
    )
