"""The points between which `reseed` looks for neighbours."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from rsc_bench.numerics.linalg.pca import Projection, principal_axes
from rsc_bench.numerics.parallel import single_threaded_blas
from rsc_bench.numerics.partitions import cluster_means
from rsc_bench.numerics.rows import squared_norms, unit_rows
from rsc_bench.support.records import Array, Labels, Matrix

# Sparse rows are compared exactly, at a cost of n^2, unless there are more than this.
_MOST_SPARSE_ROWS = 30_000
_LATENT_DIMENSIONS = 200
_SHRINKAGE = 0.05


def _on_sphere(X: Matrix) -> bool:
    lengths = squared_norms(X)
    unit = np.abs(lengths - 1) < 1e-3
    return bool(X.shape[1] > 1 and unit.any() and np.all(unit | (lengths == 0)))


def directed_rows(X: Matrix) -> Array:
    """Return the indices of all rows, but for zero rows among unit rows.

    Those have no direction, yet would be every row's nearest.
    """
    return np.flatnonzero(squared_norms(X)) if _on_sphere(X) else np.arange(X.shape[0])


@dataclass(frozen=True)
class Space:
    """Leading principal components, or the rows as they are. Unit rows stay unit rows."""

    projection: Projection | None = None
    spherical: bool = False

    @classmethod
    def of(cls, X: Matrix, dimensions: int | None) -> "Space":
        if sparse.issparse(X) and X.shape[0] > _MOST_SPARSE_ROWS:
            dimensions = min(dimensions or _LATENT_DIMENSIONS, X.shape[1])
        elif dimensions is None or sparse.issparse(X) or X.shape[1] <= dimensions:
            return cls()
        return cls(principal_axes(X, dimensions), _on_sphere(X))

    def apply(self, X: Matrix) -> Matrix:
        points = X if self.projection is None else self.projection.apply(X)
        return unit_rows(points) if self.spherical else points


def guided_rows(X: Array, labels: Labels) -> Array:
    """Whiten by the pooled covariance within clusters, so that what varies inside them fades."""
    residuals = X - cluster_means(X, labels, labels.max() + 1)[labels]
    with single_threaded_blas():
        values, vectors = np.linalg.eigh(residuals.T @ residuals)
        rows = (X @ (vectors / np.sqrt(values + (_SHRINKAGE * values.mean() or 1)))).astype(
            np.float32
        )
    return unit_rows(rows) if _on_sphere(X) else rows
