"""Large positive semidefinite matrices, reduced to the subspace of their leading eigenvectors."""

from typing import NamedTuple

import numpy as np

from rsc_bench.numerics.linalg.dense import symmetric_times
from rsc_bench.numerics.linalg.subspace import leading_subspace
from rsc_bench.support.records import Array

_POWER_STEPS = 3
_LARGEST_RESIDUAL = 0.01


class Compressed(NamedTuple):
    """Matrix i, within the span of the orthonormal `basis`, is basis cores[i] basis'."""

    basis: Array
    cores: Array


def compress(matrices: Array, k: int, rank: int) -> Compressed | None:
    """Reduce the matrices to a subspace of `rank` that holds their sum's `k` leading eigenvectors.

    Returns None if any of the matrices leads out of it from those by more than a hundredth.
    """
    total = matrices.sum(axis=0)
    start = np.random.default_rng(0).standard_normal((len(total), rank))
    basis = leading_subspace(lambda V: symmetric_times(total, V), start, _POWER_STEPS)
    images = [symmetric_times(matrix, basis) for matrix in matrices]
    cores = np.array([basis.T @ image for image in images])
    cores = (cores + cores.transpose(0, 2, 1)) / 2
    values, vectors = np.linalg.eigh(cores.sum(axis=0))
    values, vectors = values[-k:], vectors[:, -k:]
    for image, core in zip(images, cores, strict=True):
        residuals = np.linalg.norm(image @ vectors - basis @ (core @ vectors), axis=0)
        if np.any(residuals > _LARGEST_RESIDUAL * values):
            return None
    return Compressed(basis, cores)
