"""The compiled kernel that spreads seeds over a graph and finds the strongest at each sample.

Clusters go through it sixteen at a time, as one cache line for each sample. So its memory does
not grow with their number, and an edge costs one vector operation.
"""

from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic

from rsc_bench.numerics.rows import slices
from rsc_bench.records import Array, Labels, Matrix

_LANES = 16


@intrinsic
def _gather_row(
    _context: Any,
    target: Any,
    row: Any,
    source: Any,
    columns: Any,
    weights: Any,
    first: Any,
    last: Any,
) -> Any:
    """Set target[row] to the sum of weights[e] * source[columns[e]], for e in first..last-1.

    Written with explicit vectors, since Numba leaves a loop of sixteen as scalar code.
    """

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        vector = ir.VectorType(ir.FloatType(), _LANES)
        target, source, columns, weights = (
            context.make_array(signature.args[i])(context, builder, values[i]).data
            for i in (0, 2, 3, 4)
        )
        target, source = (builder.bitcast(rows, vector.as_pointer()) for rows in (target, source))
        zero = ir.Constant(vector, None)
        lane_zero = ir.Constant(ir.VectorType(ir.IntType(32), _LANES), None)
        total = cgutils.alloca_once_value(builder, zero)
        with cgutils.for_range(builder, values[6], start=values[5]) as edge:
            column, weight = (
                builder.load(builder.gep(a, [edge.index])) for a in (columns, weights)
            )
            weight = builder.insert_element(zero, weight, ir.IntType(32)(0))
            term = builder.fmul(
                builder.shuffle_vector(weight, zero, lane_zero),
                builder.load(builder.gep(source, [column]), align=4),
            )
            builder.store(builder.fadd(builder.load(total), term), total)
        builder.store(builder.load(total), builder.gep(target, [values[1]]), align=4)

    return numba.void(
        target, numba.intp, source, columns, weights, numba.intp, numba.intp
    ), generate


@numba.njit(nogil=True, cache=True)
def _step(starts: Array, columns: Array, weights: Array, source: Array, target: Array) -> None:
    for row in range(len(target)):
        first, last = starts[row], starts[row + 1]
        _gather_row(target, row, source, columns, weights, first, last)  # type: ignore[call-arg]


@numba.njit(nogil=True, cache=True)
def _keep_strongest(heat: Array, first: int, strongest: Array, labels: Array) -> None:
    for row in range(len(heat)):
        best, label = strongest[row], labels[row]
        for lane in range(_LANES):
            if heat[row, lane] > best:
                best, label = heat[row, lane], first + lane
        strongest[row], labels[row] = best, label


def _aligned_zeros(n: int) -> Array:
    """Return (n, _LANES) zeros whose rows do not straddle cache lines."""
    room = np.zeros((n + 1) * _LANES, np.float32)
    offset = -room.ctypes.data % 64 // 4
    return room[offset : offset + n * _LANES].reshape(n, _LANES)


def strongest_source(
    walk: Matrix, seeds: Array, clusters: Labels, amounts: Array, steps: int, fallback: Labels
) -> Labels:
    """Return the largest column in each row of walk^steps F, or `fallback` where all are zero.

    F holds amounts[i] in row seeds[i] and column clusters[i]; `walk` is float32 CSR.
    """
    n = walk.shape[0]
    labels, strongest = fallback.astype(np.intp), np.zeros(n, np.float32)
    source, target = _aligned_zeros(n), _aligned_zeros(n)
    for first in range(0, int(clusters.max()) + 1, _LANES):
        own = (clusters >= first) & (clusters < first + _LANES)
        source[:] = 0
        np.add.at(
            source.ravel(),
            seeds[own] * _LANES + clusters[own] - first,
            amounts[own].astype(np.float32),
        )
        for _ in range(steps):
            _step(walk.indptr, walk.indices, walk.data, source, target)
            source, target = target, source
        _keep_strongest(source, first, strongest, labels)
    return labels


def sparse_times(A: Matrix, B: Array) -> Array:
    """Return A B in single precision, for float32 CSR `A`; several times faster than SciPy."""
    product = np.empty((A.shape[0], B.shape[1]), np.float32)
    source, target = _aligned_zeros(A.shape[1]), _aligned_zeros(A.shape[0])
    for lanes in slices(B.shape[1], _LANES):
        width = lanes.stop - lanes.start
        source[:, :width] = B[:, lanes]
        _step(A.indptr, A.indices, A.data, source, target)
        product[:, lanes] = target[:, :width]
    return product
