"""What every solver of k-means returns."""

from typing import NamedTuple

from rsc_bench.support.records import Labels


class KMeansFit(NamedTuple):
    """Where one start of Lloyd's algorithm ended."""

    sum_of_squares: float
    labels: Labels
    iterations: int
