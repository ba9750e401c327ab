"""Which differences between methods hold up over the data sets.

Friedman's test asks whether there are any. Wilcoxon's signed-rank test then compares each pair,
with Holm's correction for their number. See Demšar, JMLR 7 (2006), and for the choice of the
second step Benavoli, Corani and Mangili, JMLR 17 (2016).
"""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import stats

from rsc_bench.benchmark.compare.ranking import ranks
from rsc_bench.support.records import Array

LEVEL = 0.05


@dataclass(frozen=True)
class Pair:
    """Two methods, of which `ahead` has the larger sum of signed ranks."""

    ahead: str
    behind: str
    wins: int
    ties: int
    losses: int
    p: float  # Two-sided, after Holm's correction.
    holds: bool


@dataclass(frozen=True)
class Significance:
    """The tests' results. With fewer sets than `sets_needed`, none was made."""

    sets_needed: int
    friedman_p: float | None = None  # Only for three methods or more.
    pairs: tuple[Pair, ...] = ()

    def alike(self, order: Sequence[str]) -> list[tuple[int, int]]:
        """Return the first and last place of each longest stretch in which no difference holds."""
        apart = {frozenset((pair.ahead, pair.behind)) for pair in self.pairs if pair.holds}
        stretches: list[tuple[int, int]] = []
        last = 0
        for first in range(len(order)):
            last = max(last, first)
            while last + 1 < len(order) and not any(
                {order[last + 1], member} in apart for member in order[first : last + 1]
            ):
                last += 1
            if last > first and (not stretches or last > stretches[-1][1]):
                stretches.append((first, last))
        return stretches


def significance(table: Array, methods: Sequence[str]) -> Significance:
    """Test a (sets, methods) table in which higher is better and a failure is -inf."""
    columns = list(itertools.combinations(range(len(methods)), 2))
    needed = sets_needed(len(columns))
    if not columns or len(table) < needed:
        return Significance(needed)
    overall = friedman(table)[1] if len(methods) > 2 else None
    pair_differences = [differences(table[:, i], table[:, j]) for i, j in columns]
    corrected = holm([wilcoxon(difference)[1] for difference in pair_differences])
    pairs = []
    for (i, j), difference, p in zip(columns, pair_differences, corrected, strict=True):
        if np.sign(difference) @ stats.rankdata(np.abs(difference)) < 0:
            i, j, difference = j, i, -difference
        wins, ties, losses = (int(np.sum(np.sign(difference) == sign)) for sign in (1, 0, -1))
        holds = p < LEVEL and (overall is None or overall < LEVEL)
        pairs.append(Pair(methods[i], methods[j], wins, ties, losses, p, holds))
    return Significance(needed, overall, tuple(pairs))


def sets_needed(n_pairs: int) -> int:
    """Return the fewest sets at which winning on all of them, with p = 2 / 2^n, would hold up."""
    return math.floor(math.log2(2 * max(1, n_pairs) / LEVEL)) + 1


def friedman(table: Array) -> tuple[float, float]:
    """Return the statistic, corrected for ties, and its p."""
    if (table == table[:, :1]).all():
        return 0.0, 1.0
    result = stats.friedmanchisquare(*ranks(table).T)
    return float(result.statistic), float(result.pvalue)


def differences(first: Array, second: Array) -> Array:
    """Return first - second, in which a failure of only one is larger than any other difference."""
    both = np.isfinite(first) & np.isfinite(second)
    pair_differences = np.zeros(len(first))
    pair_differences[both] = np.round(
        first[both] - second[both], 9
    )  # Equal differences must tie exactly.
    failure = np.abs(pair_differences).max() + 1
    return pair_differences + failure * (np.isfinite(first).astype(int) - np.isfinite(second))


def wilcoxon(pair_differences: Array) -> tuple[float, float]:
    """Return the smaller sum of ranks and its two-sided p. Ties count half for each side."""
    if not pair_differences.any():
        return len(pair_differences) * (len(pair_differences) + 1) / 4, 1.0
    result = stats.wilcoxon(pair_differences, zero_method="zsplit")
    return float(result.statistic), float(result.pvalue)


def holm(p_values: Sequence[float]) -> list[float]:
    """Return each p as corrected by Holm's step-down method."""
    order = np.argsort(p_values)
    scaled = np.asarray(p_values)[order] * np.arange(len(order), 0, -1)
    corrected = np.empty(len(order))
    corrected[order] = np.minimum(np.maximum.accumulate(scaled), 1)
    return corrected.tolist()
