"""The block-diagonal affinity of Algorithms 1 and 2, held as one Nystrom factor per cluster."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from rsc_bench.numerics.distances import Targets
from rsc_bench.numerics.parallel import map_threads
from rsc_bench.numerics.rows import BLOCK_ENTRIES, inverse_or_zero, slices, squared_norms
from rsc_bench.support.records import Array, Labels, Matrix

_LEAST_DEGREE = 1e-12


def kernel_columns(X: Matrix, rows: Array, landmarks: Array, tau: float) -> Array:
    """Return the Gaussian kernel between two sets of rows of `X`, each taken at unit length."""
    targets = Targets(X[landmarks])
    target_scale = inverse_or_zero(np.sqrt(targets.squared_norms))
    columns = np.empty((len(rows), len(landmarks)))
    # Pieces that fit the cache: a block of a memory map can be gigabytes.
    step = 4096 if sparse.issparse(X) else max(64, BLOCK_ENTRIES // 32 // X.shape[1])
    for piece in slices(len(rows), step):
        samples = X[rows[piece]]
        scale = inverse_or_zero(np.sqrt(squared_norms(samples)))[:, None]
        cosines = targets.products(samples) * scale * target_scale
        columns[piece] = np.sign(scale) + np.sign(target_scale) - 2 * cosines
    return np.exp(np.maximum(columns, 0) / (-2 * tau**2))


def nystrom_factor(
    X: Matrix, rows: Array, rng: np.random.Generator, *, tau: float, landmarks: int, rank: int
) -> Array:
    """Return U Sigma^1/2, whose product with its transpose approximates the kernel of `rows`."""
    chosen = rng.choice(len(rows), min(landmarks, len(rows)), replace=False)
    columns = kernel_columns(X, rows, rows[chosen], tau)
    # C W^+ C' is decomposed through its square root, which keeps it positive semidefinite.
    values, vectors = np.linalg.eigh(columns[chosen])
    kept = values > 1e-13 * values[-1]
    root = columns @ (vectors[:, kept] / np.sqrt(values[kept]))
    return root @ np.linalg.eigh(root.T @ root)[1][:, -rank:]


@dataclass(frozen=True)
class Block:
    """A cluster's normalised affinity, H H', and its degrees."""

    H: Array
    degrees: Array

    @classmethod
    def from_factor(cls, factor: Array) -> "Block":
        degrees = np.abs(factor @ factor.sum(axis=0))
        degrees[degrees < _LEAST_DEGREE] = 1
        return cls(factor / np.sqrt(degrees)[:, None], degrees)


@dataclass(frozen=True)
class BlockAffinity:
    """The normalised affinity L of all samples, which is zero between clusters."""

    labels: Labels
    # For each cluster that has members: their positions, and its block.
    blocks: dict[int, tuple[Array, Block]]

    def degrees(self) -> Array:
        degrees = np.empty(len(self.labels))
        for positions, block in self.blocks.values():
            degrees[positions] = block.degrees
        return degrees

    def eigenpairs(self) -> tuple[Array, Matrix]:
        """Return the eigenvalues of L that are not zero, and their vectors as sparse columns."""
        values, vectors = [], []
        for _, block in self.blocks.values():
            squares, rotation = np.linalg.eigh(block.H.T @ block.H)
            kept = squares > 1e-10 * squares[-1]
            values.append(squares[kept])
            vectors.append(block.H @ (rotation[:, kept] / np.sqrt(squares[kept])))
        return np.concatenate(values), self._side_by_side(vectors)

    def _side_by_side(self, parts: list[Array]) -> Matrix:
        """Return the sparse matrix in which each block's part has its own rows and columns."""
        widths = np.array([part.shape[1] for part in parts])
        heights = [len(part) for part in parts]
        columns = [
            np.tile(np.arange(end - width, end), height)
            for end, width, height in zip(np.cumsum(widths), widths, heights, strict=True)
        ]
        row_ends = np.cumsum(np.repeat(widths, heights))
        stacked = sparse.csr_array(
            (np.concatenate(parts, axis=None), np.concatenate(columns), np.r_[0, row_ends]),
            shape=(len(self.labels), widths.sum()),
        )
        return stacked[np.argsort(np.concatenate([rows for rows, _ in self.blocks.values()]))]

    def leading_vectors(self, n_clusters: int) -> Array:
        """Return the matrix whose column j is block j's leading eigenvector, zero elsewhere."""
        M = np.zeros((len(self.labels), n_clusters))
        for cluster, (positions, block) in self.blocks.items():
            vector = block.H @ np.linalg.eigh(block.H.T @ block.H)[1][:, -1]
            M[positions, cluster] = vector / np.copysign(np.linalg.norm(vector) or 1, vector.sum())
        return M

    def matrix(self, indices: Array | None = None) -> Matrix:
        """Form L, or its rows and columns at `indices`. The algorithms never do."""
        H = self._side_by_side([block.H for _, block in self.blocks.values()])
        H = H if indices is None else H[indices]
        return sparse.csr_array(H @ H.T)


class BlockBuilder:
    """Builds the affinity of each cycle, and keeps the blocks whose members did not change.

    Fresh landmarks alone would keep the stopping test from ever passing.
    """

    def __init__(
        self, X: Matrix, rng: np.random.Generator, *, tau: float, landmarks: int, rank: int
    ) -> None:
        self._rng = rng
        self._factor = lambda rows, stream: nystrom_factor(
            X, rows, stream, tau=tau, landmarks=landmarks, rank=rank
        )
        self._known: dict[bytes, Block] = {}

    def build(self, labels: Labels, rows: Array) -> BlockAffinity:
        """Return the affinity when position i holds row rows[i] of X and has labels[i]."""
        order = np.argsort(labels, kind="stable")
        clusters, starts = np.unique(labels[order], return_index=True)
        positions = np.split(order, starts[1:])
        members = [rows[block] for block in positions]

        def block_of(job: tuple[Array, np.random.Generator]) -> Block:
            return self._known.get(job[0].tobytes()) or Block.from_factor(self._factor(*job))

        # A stream for each block keeps the result independent of the threads.
        jobs = list(zip(members, self._rng.spawn(len(members)), strict=True))
        blocks = map_threads(block_of, jobs, "blocks")
        self._known = {own.tobytes(): block for own, block in zip(members, blocks, strict=True)}
        placed = zip(positions, blocks, strict=True)
        return BlockAffinity(labels, dict(zip(clusters.tolist(), placed, strict=True)))
