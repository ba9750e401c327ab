"""Outliers: single values so far from their column that they would squash it."""

import numpy as np

from rsc_bench.numerics.rows import inverse_or_zero
from rsc_bench.support.records import Array

# A gap of so many times the range of all the values on its near side sets the rest apart.
_GAP = 4
_MOST_SHARE = 0.1
# So many far rows that are alike in every column are a rare group, not mistakes.
_GROUP = 3
_NAMED_CELLS = 5


def inlier_range(X: Array, ordered: Array) -> tuple[Array, Array]:
    """Return the bounds of each column beyond which a cell is an outlier; infinite if none is.

    `ordered` is `X` with each column sorted.
    """
    high = _end_before_gap(ordered)
    low = -_end_before_gap(-ordered[::-1])
    far = (low > X) | (high < X)
    far_rows = np.flatnonzero(far.any(axis=1))
    if not len(far_rows):
        return low, high
    spans = np.minimum(high, ordered[-1]) - np.maximum(low, ordered[0])
    for column in np.flatnonzero(far.any(axis=0)).tolist():
        rows = X[far[:, column]]
        grouped = _in_a_group(rows * inverse_or_zero(spans), column)
        if grouped.any():
            low[column] = min(low[column], rows[grouped, column].min())
            high[column] = max(high[column], rows[grouped, column].max())
    return low, high


def _end_before_gap(ordered: Array) -> Array:
    n = len(ordered)
    tail = max(1, int(_MOST_SHARE * n))
    if n < 10:
        return np.full(ordered.shape[1], np.inf)
    values = ordered[n - tail - 1 :]
    spans = values[:-1] - ordered[tail]
    # Where nearly all values are equal, the few others are what the column says.
    has_spread = ordered[n - tail - 1] > ordered[tail]
    gaps = (np.diff(values, axis=0) > _GAP * spans) & has_spread
    ends = values[gaps.argmax(axis=0), np.arange(ordered.shape[1])]
    return np.where(gaps.any(axis=0), ends, np.inf)


def _in_a_group(rows: Array, column: int) -> Array:
    """Tell which far rows have company; `rows` are in units of each column's ordinary range."""
    grouped = np.zeros(len(rows), bool)
    for place, row in enumerate(rows):
        near = rows[np.abs(rows - row).max(axis=1) <= 1]
        # One value over and over, in rows that otherwise differ, is a code such as 9999.
        is_code = np.ptp(near[:, column]) == 0 and np.ptp(near, axis=0).any()
        grouped[place] = len(near) >= _GROUP and not is_code
    return grouped


def outlier_note(X: Array, rows: Array, low: Array, high: Array) -> list[str]:
    """Return the note that names the outliers of `X`, which holds these `rows` of the data."""
    places, columns = np.nonzero((low > X) | (high < X))
    cells = sorted({(int(rows[i]), int(j), X[i, j]) for i, j in zip(places, columns, strict=True)})
    if not cells:
        return []
    named = [f"{value:g} in sample {i + 1:,}, feature {j + 1}" for i, j, value in cells]
    more = f"; and {len(cells) - _NAMED_CELLS:,} more" * (len(cells) > _NAMED_CELLS)
    return [
        "outliers, far outside the rest of their column, were taken as its nearest ordinary "
        f"value: {'; '.join(named[:_NAMED_CELLS])}{more}"
    ]
