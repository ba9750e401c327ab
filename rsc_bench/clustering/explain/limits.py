"""How many rows and columns are looked at, so that explaining is cheap at any size."""

import numpy as np

from rsc_bench.support.records import Matrix

_MOST_ROWS, _LEAST_ROWS = 10_000, 1500
_MOST_ENTRIES = 1_000_000
# A wider table is not gone through column by column.
MOST_COLUMNS = 1000


def affordable_rows(X: Matrix) -> int:
    """Return how many rows of `X` a sample may have."""
    return int(np.clip(_MOST_ENTRIES / X.shape[1], _LEAST_ROWS, _MOST_ROWS))
