"""MKKM-SR: multiple kernel k-means with spectral rotation (Lu, Lu, Wang, Nie and Li, 2022)."""

from dataclasses import dataclass
from functools import partial

import numba
import numpy as np
from scipy import sparse

from rsc_bench.numerics.distances import gram_matrix
from rsc_bench.numerics.linalg.compression import compress
from rsc_bench.numerics.linalg.dense import (
    square_bytes,
    symmetric_gram,
    symmetric_times,
    working_dtype,
)
from rsc_bench.numerics.linalg.polar import low_rank_power_iteration, polar, power_iteration
from rsc_bench.numerics.parallel import map_threads
from rsc_bench.numerics.rows import inverse_or_zero, scaled_indicator, slices, unit_rows
from rsc_bench.support.memory import require_memory
from rsc_bench.support.parameters import Count, NonNegative, Positive
from rsc_bench.support.progress import track
from rsc_bench.support.records import Array, Clustering, Draw, Labels, Matrix


def prepare(
    X: Matrix,
    n_clusters: int,
    *,
    rotation_weight: NonNegative = 1.0,
    bandwidth: Positive = 1.0,
    degree: Count = 2,
    gpi_steps: Count = 15,
    max_iter: Count = 30,
    tol: NonNegative = 1e-6,
    exact: bool = False,
) -> Draw:
    """Minimise sum_v h_v / alpha_v + lambda ||F R - H||^2 over three kernels.

    h_v is what the embedding F leaves of the trace of kernel v, and H the scaled assignment.
    Unless `exact`, large kernels are reduced to their leading subspace, which F hardly leaves.
    """
    n = X.shape[0]
    rank = 5 * n_clusters + 250
    reduced = not exact and n > 8 * rank
    require_memory(
        4 * square_bytes(n) + 16 * X.size + 64 * n * (rank if reduced else n_clusters),
        work=f"MKKM on {n:,} samples",
        instead="uspec and ncut hold no n x n matrix",
    )
    matrices = prepared_kernels(unit_rows(X), bandwidth, degree)
    traces = np.trace(matrices, axis1=1, axis2=2, dtype=np.float64)
    compressed = compress(matrices, n_clusters, rank) if reduced else None
    kernels = _ReducedKernels(*compressed) if compressed else _WholeKernels(matrices)

    def draw(rng: np.random.Generator) -> Clustering:
        labels = rng.permutation(np.r_[:n_clusters, rng.integers(n_clusters, size=n - n_clusters)])
        F, R = (np.linalg.svd(rng.random((m, n_clusters)), False)[0] for m in (n, n_clusters))
        H = scaled_indicator(labels, n_clusters)
        alpha, objectives = np.full(3, 1 / 3), []
        for iteration in track(range(max_iter), "MKKM iterations"):
            F = kernels.improve(F, 1 / alpha, rotation_weight * H @ R.T, gpi_steps)
            R = polar(F.T @ H)
            move_points(F @ R, labels)
            H = scaled_indicator(labels, n_clusters)
            # A kernel of rank n_clusters or less would otherwise get an infinite weight.
            h = np.maximum(traces - kernels.explained(F), 1e-9 * n)
            objectives.append(float(h @ (1 / alpha) + rotation_weight * ((F @ R - H) ** 2).sum()))
            if iteration >= 2 and abs(objectives[-1] - objectives[-2]) < tol * objectives[-2]:
                break
            alpha = np.sqrt(h) / np.sqrt(h).sum()
        return Clustering(labels, F, details={"objectives": objectives, "alpha": alpha.tolist()})

    return draw


def prepared_kernels(X: Matrix, bandwidth: float, degree: int) -> Array:
    """Return the Gaussian, polynomial and linear kernels of unit rows: centred, unit diagonal."""
    n = X.shape[0]
    dtype = working_dtype(n)
    gram = gram_matrix(X, dtype) if sparse.issparse(X) else symmetric_gram(X.astype(dtype))
    kernels = np.empty((3, n, n), gram.dtype)

    def evaluate(rows: slice) -> Array:
        kernels[0, rows] = np.exp((gram[rows] - 1) / bandwidth**2)
        kernels[1, rows] = gram[rows] ** degree
        kernels[2, rows] = gram[rows]
        return kernels[:, rows].mean(axis=2, dtype=np.float64)

    blocks = slices(n, 32)
    means = np.hstack(map_threads(evaluate, blocks, "MKKM kernels"))
    offsets = means - means.mean(axis=1, keepdims=True) / 2
    diagonals = np.diagonal(kernels, axis1=1, axis2=2) - 2 * offsets
    # A sample at the mean in feature space has nothing but rounding error left to scale.
    scales = np.sqrt(inverse_or_zero(diagonals * (diagonals > 8 * np.finfo(gram.dtype).eps)))
    offsets, scales = offsets.astype(gram.dtype), scales.astype(gram.dtype)

    def normalise(rows: slice) -> None:
        kernels[:, rows] -= offsets[:, rows, None] + offsets[:, None]
        kernels[:, rows] *= scales[:, rows, None] * scales[:, None]

    map_threads(normalise, blocks)
    return kernels


@dataclass(frozen=True)
class _WholeKernels:
    matrices: Array

    def improve(self, F: Array, weights: Array, pull: Array, steps: int) -> Array:
        """Raise tr(F' K F) + 2 tr(F' pull), where K is the weighted sum of the kernels."""
        combined = np.tensordot(weights.astype(self.matrices.dtype), self.matrices, 1)
        return power_iteration(partial(symmetric_times, combined), pull, F, steps=steps)

    def explained(self, F: Array) -> Array:
        """Return tr(F' K F) for each kernel K."""
        return np.array([np.vdot(F, symmetric_times(K, F)) for K in self.matrices])


@dataclass(frozen=True)
class _ReducedKernels:
    """The same two steps, for the kernels basis cores[v] basis'."""

    basis: Array
    cores: Array

    def improve(self, F: Array, weights: Array, pull: Array, steps: int) -> Array:
        combined = np.tensordot(weights, self.cores, 1)
        return low_rank_power_iteration(self.basis, combined, pull, F, steps=steps)

    def explained(self, F: Array) -> Array:
        inside = self.basis.T @ F
        return np.array([np.vdot(inside, core @ inside) for core in self.cores])


@numba.njit(cache=True)
def move_points(P: Array, labels: Labels) -> None:
    """Raise sum_j s_j / sqrt(n_j) in place, where s_j sums column j of P over cluster j.

    Each move changes the next point's gains, so this loop cannot be vectorised.
    """
    n, c = P.shape
    sums, sizes = np.zeros(c), np.zeros(c)
    for i in range(n):
        sums[labels[i]] += P[i, labels[i]]
        sizes[labels[i]] += 1
    for sweep in range(30):
        before = (sums / np.sqrt(sizes)).sum()
        for i in range(n):
            own = labels[i]
            if sizes[own] == 1:
                continue
            sums[own] -= P[i, own]
            sizes[own] -= 1
            best = ((sums + P[i]) / np.sqrt(sizes + 1) - sums / np.sqrt(sizes)).argmax()
            labels[i] = best
            sums[best] += P[i, best]
            sizes[best] += 1
        if sweep and abs((sums / np.sqrt(sizes)).sum() - before) < 1e-3 * abs(before):
            break
