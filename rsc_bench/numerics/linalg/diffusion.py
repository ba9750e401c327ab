"""Spreads seeds over a graph, and finds the strongest at each sample.

Loading the compiled kernels takes half a second, so small graphs are left to SciPy.
"""

import numpy as np

from rsc_bench.numerics.compiler import compiled as compiled
from rsc_bench.numerics.rows import slices
from rsc_bench.support.records import Array, Labels, Matrix

_SMALL_EDGES = 8000


def _aligned_zeros(n: int, lanes: int) -> Array:
    """Return (n, lanes) zeros whose rows do not straddle cache lines."""
    room = np.zeros((n + 1) * lanes, np.float32)
    offset = -room.ctypes.data % 64 // 4
    return room[offset : offset + n * lanes].reshape(n, lanes)


def strongest_source(
    walk: Matrix, seeds: Array, clusters: Labels, amounts: Array, steps: int, fallback: Labels
) -> Labels:
    """Return the largest column in each row of walk^steps F, or `fallback` where all are zero.

    F holds amounts[i] in row seeds[i] and column clusters[i]; `walk` is float32 CSR.
    """
    n, amounts = walk.shape[0], amounts.astype(np.float32)
    if walk.nnz <= _SMALL_EDGES:
        heat = np.zeros((n, int(clusters.max()) + 1), np.float32)
        np.add.at(heat, (seeds, clusters), amounts)
        for _ in range(steps):
            heat = walk @ heat
        return np.where(heat.any(axis=1), heat.argmax(axis=1), fallback)

    from rsc_bench.numerics.linalg.diffusion_kernels import LANES, keep_strongest, step

    labels, strongest = fallback.astype(np.intp), np.zeros(n, np.float32)
    source, target = _aligned_zeros(n, LANES), _aligned_zeros(n, LANES)
    for first in range(0, int(clusters.max()) + 1, LANES):
        own = (clusters >= first) & (clusters < first + LANES)
        source[:] = 0
        np.add.at(source.ravel(), seeds[own] * LANES + clusters[own] - first, amounts[own])
        for _ in range(steps):
            step(walk.indptr, walk.indices, walk.data, source, target)
            source, target = target, source
        keep_strongest(source, first, strongest, labels)
    return labels


def sparse_times(A: Matrix, B: Array) -> Array:
    """Return A B in single precision, for float32 CSR `A`; several times faster than SciPy."""
    from rsc_bench.numerics.linalg.diffusion_kernels import LANES, step

    product = np.empty((A.shape[0], B.shape[1]), np.float32)
    source, target = _aligned_zeros(A.shape[1], LANES), _aligned_zeros(A.shape[0], LANES)
    for lanes in slices(B.shape[1], LANES):
        width = lanes.stop - lanes.start
        source[:, :width] = B[:, lanes]
        step(A.indptr, A.indices, A.data, source, target)
        product[:, lanes] = target[:, :width]
    return product
