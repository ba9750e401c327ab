"""Wilcoxon's signed-rank test, with its exact distribution also where there are ties.

SciPy has that distribution only for differences that are all distinct and not zero. Otherwise it
tries every pattern of signs, which is slow, or approximates, which misjudges small p.
"""

import numpy as np
from scipy import stats

from rsc_bench.support.records import Array

# The exact distribution takes time as the cube of the count. Beyond this, the normal one serves.
MOST_EXACT = 500


def signed_ranks(differences: Array) -> Array:
    """Return the rank of each difference by size, with its sign. Equals share their mean rank.

    A zero takes up a rank, but favours neither side (Pratt's rule).
    """
    return np.sign(differences) * stats.rankdata(np.abs(differences))


def wilcoxon(differences: Array) -> float:
    """Return the chance that random signs give sums of ranks at least as uneven as these."""
    ranks = signed_ranks(differences)
    smaller_sum = min(ranks[ranks > 0].sum(), -ranks[ranks < 0].sum())
    sizes = np.abs(ranks[ranks != 0])
    if len(sizes) > MOST_EXACT:
        mean, deviation = sizes.sum() / 2, np.sqrt(np.square(sizes).sum()) / 2
        one_side = float(stats.norm.cdf(smaller_sum, mean, deviation))
    else:  # A shared rank may end in a half, so all are doubled.
        one_side = _chance_of_at_most(round(2 * smaller_sum), np.round(2 * sizes).astype(int))
    return min(1.0, 2 * one_side)


def _chance_of_at_most(limit: int, terms: Array) -> float:
    """Return the chance that the sum is at most `limit`, if a fair coin admits each term."""
    chances = np.zeros(limit + 1)  # Of each sum, from the terms so far.
    chances[0] = 1
    for term in terms:
        with_term = np.zeros_like(chances)
        with_term[term:] = chances[:-term]
        chances = (chances + with_term) / 2
    return float(chances.sum())
