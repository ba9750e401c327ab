"""Matrices with orthonormal columns: the polar factor and the generalised power iteration."""

from collections.abc import Callable

import numpy as np

from rsc_bench.support.records import Array, Matrix


def polar(M: Array) -> Array:
    """Return U V' for the thin singular value decomposition M = U S V'."""
    if len(M) > 4 * M.shape[1]:
        values, vectors = np.linalg.eigh(M.T @ M)
        # This faster form squares the condition number, so it is kept for benign matrices.
        if values[0] > 1e-5 * values[-1]:
            return M @ ((vectors / np.sqrt(values)) @ vectors.T)
    left, _, right = np.linalg.svd(M, full_matrices=False)
    return left @ right


def random_orthonormal(n_rows: int, n_columns: int, rng: np.random.Generator) -> Array:
    """Return a uniformly random matrix with orthonormal columns."""
    return polar(rng.standard_normal((n_rows, n_columns)))


def power_iteration(
    times: Callable[[Array], Array], B: Array, W: Array, *, steps: int, tol: float = 0.0
) -> Array:
    """Raise tr(W' A W) + 2 tr(W' B) over W'W = I, from `W` (Nie, Zhang and Li, 2017).

    `times` multiplies by A, which must be positive semidefinite. Stops after `steps` steps, or
    once a step moves W by less than `tol` in the Frobenius norm.
    """
    for _ in range(steps):
        previous, W = W, polar(times(W) + B)
        if tol and np.linalg.norm(W - previous) < tol:
            break
    return W


def low_rank_power_iteration(
    U: Matrix, core: Matrix, B: Array, W: Array, *, steps: int, tol: float = 0.0
) -> Array:
    """Run `power_iteration` for A = U core U', where U has few, orthonormal columns.

    Every iterate lies in the span of U and B, so all steps but the last take place there, on
    matrices whose size does not grow with the number of rows.
    """
    rank, B_inside = U.shape[1], U.T @ B
    squares, axes = np.linalg.eigh(B.T @ B - B_inside.T @ B_inside)
    B_outside = np.sqrt(np.maximum(squares, 0))[:, None] * axes.T
    small_B = np.vstack([B_inside, B_outside])
    small_W = np.vstack([U.T @ W, np.zeros_like(B_outside)])

    def small_times(V: Array) -> Array:
        return np.vstack([core @ V[:rank], np.zeros_like(B_outside)])

    small_W = power_iteration(small_times, small_B, small_W, steps=steps - 1, tol=tol)
    return polar(U @ (core @ small_W[:rank]) + B)
