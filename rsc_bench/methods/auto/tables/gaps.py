"""Narrows wide gaps in columns. New scalings have none, but models that users saved can."""

from dataclasses import dataclass

import numpy as np

from rsc_bench.support.records import Array


@dataclass(frozen=True)
class Gaps:
    """For each gap its column, where it starts, its width, and the share of that to take out."""

    columns: Array
    starts: Array
    widths: Array
    removed: Array

    def narrow(self, values: Array) -> Array:
        """Narrow the gaps of `values` in place, and return them."""
        beyond = np.clip(values[:, self.columns] - self.starts, 0, self.widths) * self.removed
        for column, excess in zip(self.columns, beyond.T, strict=True):
            values[:, column] -= excess
        return values


NO_GAPS = Gaps(np.zeros(0, np.intp), np.zeros(0), np.zeros(0), np.zeros(0))
