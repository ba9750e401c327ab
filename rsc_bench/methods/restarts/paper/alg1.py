"""Algorithm 1 of Guo and Wu (arXiv:2306.15138): k-means on the blocks' leading eigenvectors."""

import numpy as np

from rsc_bench.methods.restarts.paper import cycles
from rsc_bench.methods.restarts.paper.blocks import BlockAffinity, BlockBuilder
from rsc_bench.numerics.kmeans import kmeans
from rsc_bench.numerics.linalg.polar import random_orthonormal
from rsc_bench.numerics.partitions import numbered_like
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
    max_cycles: Count = cycles.MAX_CYCLES,
    tol: NonNegative = cycles.TOL,
) -> Clustering:
    """Run Algorithm 1. No step compares a sample with another block, so expect `start` back."""

    def step(affinity: BlockAffinity, _labels: Labels, _M: Array) -> tuple[Labels, Array]:
        M = affinity.leading_vectors(n_clusters)
        found = kmeans(M, n_clusters, rng, n_init=2).labels
        return numbered_like(affinity.labels, found), M

    builder = BlockBuilder(X, rng, tau=tau, landmarks=landmarks, rank=rank)
    M = random_orthonormal(len(start), n_clusters, rng)
    return cycles.run_cycles(step, builder, arrange, start, M, max_cycles=max_cycles, tol=tol)
