"""How far the mean of a difference over data sets might lie from that on further such sets."""

import numpy as np
from scipy import stats

from rsc_bench.support.records import Array

CONFIDENCE = 0.95
# The interval cannot reach beyond the values, and fewer than these lie all on one side too often.
FEWEST_FOR_CONFIDENCE = 6
_RESAMPLES = 10_000


def mean_interval(values: Array) -> tuple[float, float] | None:
    """Return the bootstrap interval of the mean, or None for fewer than two values.

    Resampled means vary less than real ones, and with a dozen values the plain percentiles hold the
    true mean only nine times in ten. So they are moved outwards as far as Student's t asks; this is
    known as the expanded percentile interval.
    """
    n = len(values)
    if n < 2:
        return None
    # Unlike a Generator's, this stream is the same in every version of NumPy.
    picks = np.random.RandomState(0).randint(n, size=(_RESAMPLES, n), dtype=np.int32)
    means = np.sort(values)[picks].mean(axis=1)  # Sorted, so that the sets' order is immaterial.
    tail = stats.norm.cdf(np.sqrt(n / (n - 1)) * stats.t.ppf((1 - CONFIDENCE) / 2, n - 1))
    low, high = np.quantile(means, [tail, 1 - tail])
    return float(low), float(high)
