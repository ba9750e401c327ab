"""The compiled kernel that keeps each query's nearest rows, as blocks of distances pass by."""

import numpy as np

from rsc_bench.numerics.compiler import compiled
from rsc_bench.support.records import Array


class Shortlists:
    """For each query the `k` least values offered so far, sorted, and their indices or -1."""

    def __init__(self, n_queries: int, k: int) -> None:
        self.indices = np.full((n_queries, k), -1, np.int64)
        self.values = np.full((n_queries, k), np.inf, np.float32)

    def offer(self, queries: Array, indices: Array, values: Array) -> None:
        """Take values[i, j] as the distance from queries[i] to the row indices[j]."""
        _insert(queries, indices, values, self.indices, self.values)


@compiled
def _insert(queries: Array, indices: Array, values: Array, kept: Array, least: Array) -> None:
    last = least.shape[1] - 1
    for i in range(len(queries)):
        query, bound = queries[i], least[queries[i], last]
        for j in range(len(indices)):
            value = values[i, j]
            if value < bound:
                place = last
                while place and value < least[query, place - 1]:
                    least[query, place] = least[query, place - 1]
                    kept[query, place] = kept[query, place - 1]
                    place -= 1
                least[query, place], kept[query, place] = value, indices[j]
                bound = least[query, last]
