"""How many clusters are sought in so many rows."""

import math

_ROWS_PER_CLUSTER, _LARGEST_COUNT = 10, 2000
# Merging holds a number for each pair of pieces, so no limit that is asked for goes beyond this.
HIGHEST_LIMIT = 5000
# Even in a small file so many are tried, if each can have three rows.
FEW_CLUSTERS = 20


def most_clusters(n_rows: int) -> int:
    """Return a tenth of the rows, but at most eight times their root: 250 of 2,500."""
    by_rows = min(n_rows // _ROWS_PER_CLUSTER, 8 * math.isqrt(n_rows), _LARGEST_COUNT)
    return max(by_rows, min(n_rows // 3, FEW_CLUSTERS), 2)


def rows_for(most: int, usual: int) -> int:
    """Return the size of a sample in which `most` clusters can show, and at least the `usual`."""
    return max(usual, _ROWS_PER_CLUSTER * most)


def n_pieces_for(most: int, n_rows: int) -> int:
    """Return enough pieces that even the finest level has been made by merging."""
    return min(max(3 * most // 2, 100), n_rows)
