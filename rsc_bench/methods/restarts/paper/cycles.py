"""The loop, the stopping test and the defaults that Algorithms 1 and 2 share."""

from collections.abc import Callable

import numpy as np

from rsc_bench.methods.restarts.paper.blocks import BlockAffinity, BlockBuilder
from rsc_bench.numerics.parallel import single_threaded_blas
from rsc_bench.support.progress import track
from rsc_bench.support.records import Array, Clustering, Cycle, Labels

# The paper gives no values; these reproduce its USPS rows.
TAU = 1.0
LANDMARKS = 50
RANK = 10
MAX_CYCLES = 30
TOL = 1e-3

# From the affinity, the labels and the embedding M to the next labels and M.
Step = Callable[[BlockAffinity, Labels, Array], tuple[Labels, Array]]
# From the labels to the blocks' labels and the row of X at each position.
Arrange = Callable[[Labels], tuple[Labels, Array]]


def in_input_order(labels: Labels) -> tuple[Labels, Array]:
    """Leave every sample where it is."""
    return labels, np.arange(len(labels))


def run_cycles(
    step: Step,
    builder: BlockBuilder,
    arrange: Arrange,
    labels: Labels,
    M: Array,
    *,
    max_cycles: int,
    tol: float,
) -> Clustering:
    """Rebuild the blocks and apply `step`, until the span of M stands still.

    Each cycle's criterion is ||M_old - M M' M_old||_F.
    """
    cycles = []
    compact = np.min_scalar_type(M.shape[1])
    for _ in track(range(max_cycles), "cycles", max_cycles):
        affinity = builder.build(*arrange(labels))
        old_labels, old_M = labels, M
        with single_threaded_blas():
            labels, M = step(affinity, labels, M)
            change = float(np.linalg.norm(old_M - M @ (M.T @ old_M)))
        cycles.append(Cycle(int((labels != old_labels).sum()), change, labels.astype(compact)))
        if change < tol:
            break
    # A cluster that emptied would leave its number unused.
    labels = np.unique(labels, return_inverse=True)[1]
    return Clustering(labels, M, affinity.matrix, tuple(cycles), {"converged": change < tol})
