"""Narrows the huge gap before a far group, which would squash the other groups in its column."""

from dataclasses import dataclass

import numpy as np

from rsc_bench.support.records import Array

# In a column of fewer values, the gaps are its steps.
_FEWEST_VALUES = 20
_WIDE_SHARE = 0.1


@dataclass(frozen=True)
class Gaps:
    """For each gap its column, where it starts, its width, and the share of that to take out."""

    columns: Array
    starts: Array
    widths: Array
    removed: Array

    @classmethod
    def of(cls, ordered: Array) -> "Gaps":
        """Find the gaps that are wider than all the rest of their sorted column."""
        steps = np.diff(ordered, axis=0)
        wide = steps > _WIDE_SHARE * (ordered[-1] - ordered[0])
        rest = np.where(wide, 0, steps).sum(axis=0)
        has_values = np.count_nonzero(steps, axis=0) >= _FEWEST_VALUES
        rows, columns = np.nonzero(wide & (steps > rest) & has_values)
        widths, rest = steps[rows, columns], rest[columns]
        # The logarithm leaves a wider gap the wider one.
        narrowed = rest * (1 + np.log(widths / rest) / 2)
        return cls(columns, ordered[rows, columns], widths, 1 - narrowed / widths)

    def narrow(self, values: Array) -> Array:
        """Narrow the gaps of `values` in place, and return them."""
        beyond = np.clip(values[:, self.columns] - self.starts, 0, self.widths) * self.removed
        for column, excess in zip(self.columns, beyond.T, strict=True):
            values[:, column] -= excess
        return values
