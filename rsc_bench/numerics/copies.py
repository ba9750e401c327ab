"""Rows that are exact copies of each other."""

import hashlib
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import sparse

from rsc_bench.numerics.rows import row_blocks
from rsc_bench.support.records import Array, Matrix


class Copies(NamedTuple):
    """X[first] holds each distinct row once, in input order, and X[first][inverse] is X."""

    first: Array
    inverse: Array
    counts: Array


def find_copies(X: Matrix) -> Copies:
    """Group equal rows by their hashes, which needs no second copy of `X` as sorting would."""
    numbers: dict[bytes, int] = {}
    hashes = (hashlib.sha256(row).digest() for row in _row_bytes(X))
    inverse = np.array([numbers.setdefault(key, len(numbers)) for key in hashes])
    _, first, counts = np.unique(inverse, return_index=True, return_counts=True)
    return Copies(first, inverse, counts)


def _row_bytes(X: Matrix) -> Iterator[bytes]:
    for rows in row_blocks(X):
        if sparse.issparse(X):
            block = X[rows].copy()
            block.eliminate_zeros()
            for start, end in pairwise(block.indptr):
                yield block.indices[start:end].tobytes() + block.data[start:end].tobytes()
        else:
            # Adding zero turns -0.0 into 0.0.
            yield from (row.tobytes() for row in np.asarray(X[rows]) + 0.0)
