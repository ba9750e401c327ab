"""The compiled kernels of diffusion.

Clusters go through them sixteen at a time, as one cache line for each sample. So memory does not
grow with their number, and an edge costs one vector operation.
"""

from typing import Any

import numba
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic

from rsc_bench.numerics.compiler import compiled
from rsc_bench.support.records import Array

LANES = 16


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
        vector = ir.VectorType(ir.FloatType(), LANES)
        target, source, columns, weights = (
            context.make_array(signature.args[i])(context, builder, values[i]).data
            for i in (0, 2, 3, 4)
        )
        target, source = (builder.bitcast(rows, vector.as_pointer()) for rows in (target, source))
        zero = ir.Constant(vector, None)
        lane_zero = ir.Constant(ir.VectorType(ir.IntType(32), LANES), None)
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


@compiled
def step(starts: Array, columns: Array, weights: Array, source: Array, target: Array) -> None:
    for row in range(len(target)):
        first, last = starts[row], starts[row + 1]
        _gather_row(target, row, source, columns, weights, first, last)  # type: ignore[call-arg]


@compiled
def keep_strongest(heat: Array, first: int, strongest: Array, labels: Array) -> None:
    for row in range(len(heat)):
        best, label = strongest[row], labels[row]
        for lane in range(LANES):
            if heat[row, lane] > best:
                best, label = heat[row, lane], first + lane
        strongest[row], labels[row] = best, label
