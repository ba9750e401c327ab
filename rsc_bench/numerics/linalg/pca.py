"""Principal components. The same input gives the same output, on any number of threads."""

from dataclasses import dataclass

import numpy as np
from scipy import linalg, sparse

from rsc_bench.numerics.linalg.subspace import leading_subspace
from rsc_bench.numerics.parallel import map_threads, single_threaded_blas
from rsc_bench.numerics.rows import dense, row_blocks
from rsc_bench.numerics.sampling import sample_rows
from rsc_bench.support.records import Array, Matrix

_FITTED_ROWS = 20_000
_EXACT_SIDE = 2500
_POWER_STEPS = 5
# Smaller deviations, relative to the first, are rounding; whitening would blow them up.
_LEAST_DEVIATION = 1e-5


@dataclass(frozen=True)
class Projection:
    """The map x -> (x - mean) axes, and the deviation of the data along each axis."""

    mean: Array
    axes: Array
    deviations: Array

    def apply(self, X: Matrix) -> Array:
        """Return the coordinates of the rows of `X`, in single precision."""
        coordinates = np.empty((X.shape[0], self.axes.shape[1]), np.float32)
        axes = self.axes.astype(np.result_type(X.dtype, np.float32))
        mean = self.mean.astype(axes.dtype)

        def fill(rows: slice) -> None:
            block = X[rows]
            coordinates[rows] = (
                block @ axes - mean @ axes if sparse.issparse(X) else (block - mean) @ axes
            )

        map_threads(fill, row_blocks(X))
        return coordinates


def principal_axes(X: Matrix, k: int) -> Projection:
    """Return the projection on the `k` leading axes, or as many as have any variance (at least 1).

    The axes of a tall matrix come from a sample of its rows.
    """
    X = X[sample_rows(X.shape[0], _FITTED_ROWS)].astype(np.float64)
    mean = X.mean(axis=0)
    with single_threaded_blas():
        if sparse.issparse(X) or min(X.shape) > _EXACT_SIDE:
            squares, axes = _by_subspace_iteration(X, mean, k)
        else:
            squares, axes = _exactly(dense(X) - mean, k)
    deviations = np.sqrt(np.maximum(squares, 0) / X.shape[0])
    k = max(1, int((deviations > _LEAST_DEVIATION * deviations[0]).sum()))
    axes = axes[:, :k]
    signs = np.sign(axes[np.abs(axes).argmax(axis=0), np.arange(k)])
    return Projection(mean, axes * signs, deviations[:k])


def _leading(gram: Array, k: int) -> tuple[Array, Array]:
    values, vectors = linalg.eigh(gram, driver="evd")
    return values[::-1][:k], vectors[:, ::-1][:, :k]


def _exactly(centred: Array, k: int) -> tuple[Array, Array]:
    if centred.shape[0] >= centred.shape[1]:
        return _leading(centred.T @ centred, k)
    squares, left = _leading(centred @ centred.T, k)
    return squares, np.linalg.qr(centred.T @ left)[0]


def _by_subspace_iteration(X: Matrix, mean: Array, k: int) -> tuple[Array, Array]:
    def scatter_times(V: Array) -> Array:
        return X.T @ (X @ V) - X.shape[0] * np.outer(mean, mean @ V)

    start = np.random.default_rng(0).standard_normal((X.shape[1], min(k + 10, *X.shape)))
    basis = leading_subspace(scatter_times, start, _POWER_STEPS)
    squares, rotation = _leading(basis.T @ scatter_times(basis), k)
    return squares, basis @ rotation
