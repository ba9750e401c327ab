"""`auto` for tables and shapes: a contest on a sample, whose winner then labels every row."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from rsc_bench.auto import Evidence
from rsc_bench.auto.tables.contest import Contest
from rsc_bench.auto.tables.extend import extended
from rsc_bench.auto.tables.sample import Sample, draw_sample
from rsc_bench.auto.tables.scalings import Scaling
from rsc_bench.numerics.neighbors import nearest_neighbors
from rsc_bench.numerics.pca import Projection, principal_axes
from rsc_bench.numerics.rows import dense
from rsc_bench.records import Array, Clustering, Draw, Matrix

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


class Table:
    """The data as the contest takes it, and its sample."""

    def __init__(self, evidence: Evidence, most_clusters: int, most_rows: int) -> None:
        self.X, self.projection, self._most_clusters = evidence.X, None, most_clusters
        if self.X.shape[1] > (_MOST_SPARSE_COLUMNS if sparse.issparse(self.X) else _MOST_COLUMNS):
            self.projection = principal_axes(self.X, max(_COMPONENTS, most_clusters))
            self.X = self.projection.apply(self.X)
        # Any other recipe has chosen the columns' scales on purpose.
        self._only_as_given = evidence.features != "raw" or self.projection is not None
        self.sample: Sample = draw_sample(self.X, evidence.weights, most_rows)
        self.values = dense(self.X[self.sample.rows]).astype(np.float64)
        self.distinct = np.unique(self.sample.originals)

    def contest(self) -> Contest:
        return Contest(
            self.values, self.sample, self._most_clusters, only_as_given=self._only_as_given
        )


def prepare(evidence: Evidence, n_clusters: int) -> Draw:
    """Return the draw that holds the contest."""
    table = Table(evidence, n_clusters, max(CONTESTED_ROWS, _ROWS_PER_CLUSTER * n_clusters))
    if len(table.distinct) <= n_clusters:
        return lambda rng: _distinct_rows(table)
    contest, places = table.contest(), table.sample.places

    def draw(rng: np.random.Generator) -> Clustering:
        outcome = contest.run(n_clusters, rng)
        winner = outcome.winner
        labels, outside = winner.labels[places], np.flatnonzero(places < 0)
        if len(outside):
            labels[outside] = extended(winner, table.X, outside)
        details = {
            "winner": f"{winner.name} on {winner.view.name}",
            "reason": outcome.reason(),
            "notes": list(contest.notes),
        }
        scaling, projection = winner.view.scaling, table.projection
        space = scaling if projection is None else ReducedSpace(projection, scaling)
        return Clustering(labels, details=details, space=space)

    return draw


def _distinct_rows(table: Table) -> Clustering:
    labels = nearest_neighbors(table.values[table.distinct], 1, table.X)[0][:, 0]
    reason = "there are no more of them than clusters"
    return Clustering(
        labels, details={"winner": "a cluster for each distinct row", "reason": reason}
    )
