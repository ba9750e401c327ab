"""Algorithm 2 of Guo and Wu (arXiv:2306.15138): spectral rotation on the block affinity.

It minimises ||L - M M'||^2 + lambda ||M Q - Z||^2, where Z = D^1/2 Y (Y' D Y)^-1/2.
"""

import numpy as np
from scipy import sparse

from rsc_bench.methods.restarts.paper import cycles
from rsc_bench.methods.restarts.paper.blocks import BlockAffinity, BlockBuilder
from rsc_bench.numerics.linalg.polar import low_rank_power_iteration, polar, random_orthonormal
from rsc_bench.numerics.rows import scaled_indicator
from rsc_bench.support.parameters import Count, NonNegative, Positive
from rsc_bench.support.records import Array, Clustering, Labels, Matrix


def restart(
    X: Matrix,
    start: Labels,
    n_clusters: int,
    rng: np.random.Generator,
    arrange: cycles.Arrange = cycles.in_input_order,
    *,
    tau: Positive = cycles.TAU,
    landmarks: Count = cycles.LANDMARKS,
    rank: Count = cycles.RANK,
    rotation_weight: NonNegative = 1.0,
    gpi_steps: Count = 10,
    max_cycles: Count = cycles.MAX_CYCLES,
    tol: NonNegative = cycles.TOL,
) -> Clustering:
    """Run Algorithm 2, with lambda = `rotation_weight`. Like Algorithm 1 it keeps its start."""
    Q = random_orthonormal(n_clusters, n_clusters, rng)

    def step(affinity: BlockAffinity, labels: Labels, M: Array) -> tuple[Labels, Array]:
        nonlocal Q
        Z = scaled_indicator(labels, n_clusters, affinity.degrees())
        pull = (rotation_weight / 2) * (Z @ Q.T)
        values, U = affinity.eigenpairs()
        M = low_rank_power_iteration(
            U, sparse.diags_array(values), pull, M, steps=gpi_steps, tol=1e-8
        )
        Q = polar(M.T @ Z)
        return np.abs(M @ Q).argmax(axis=1), M

    builder = BlockBuilder(X, rng, tau=tau, landmarks=landmarks, rank=rank)
    M = random_orthonormal(len(start), n_clusters, rng)
    return cycles.run_cycles(step, builder, arrange, start, M, max_cycles=max_cycles, tol=tol)
