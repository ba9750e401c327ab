"""Which differences between methods hold up over the data sets.

Friedman's test asks whether there are any. Wilcoxon's signed-rank test then compares each pair,
with Holm's correction for their number. See Demšar, JMLR 7 (2006), and for the choice of the
second step Benavoli, Corani and Mangili, JMLR 17 (2016). If one method is set against the others,
only those pairs are tested and corrected for, and there is no first step.
"""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import stats

from rsc_bench.benchmark.compare.bootstrap import mean_interval
from rsc_bench.benchmark.compare.comparison import Comparison
from rsc_bench.benchmark.compare.ranking import merits, ranks, standings
from rsc_bench.benchmark.compare.signed_ranks import signed_ranks, wilcoxon
from rsc_bench.support.records import Array

LEVEL = 0.05


@dataclass(frozen=True)
class Pair:
    """One method set against another. Wins and a positive difference are in favour of `method`."""

    method: str
    other: str
    wins: int
    ties: int
    losses: int
    p: float  # Two-sided, after Holm's correction.
    winner: str | None  # The one with the larger sum of signed ranks, if the difference holds up.
    # The mean over the sets that both finished, and its bootstrap interval.
    difference: float | None = None
    interval: tuple[float, float] | None = None

    @property
    def loser(self) -> str | None:
        return self.winner and (self.other if self.winner == self.method else self.method)


@dataclass(frozen=True)
class Significance:
    """The tests' results. With fewer sets than `sets_needed`, no difference can hold up."""

    sets_needed: int
    friedman_p: float | None = None  # Only if all the pairs of three methods or more count.
    pairs: tuple[Pair, ...] = ()

    def alike(self, order: Sequence[str]) -> list[tuple[int, int]]:
        """Return the first and last place of each longest stretch in which no difference holds."""
        apart = {frozenset((pair.method, pair.other)) for pair in self.pairs if pair.winner}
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


def tests_of(comparison: Comparison) -> Significance:
    """Test the pairs that the comparison asks for, in the order of the ranking."""
    order = [each.method for each in standings(comparison)]
    return significance(merits(comparison, order), order, comparison.request.against)


def significance(table: Array, methods: Sequence[str], against: str | None = None) -> Significance:
    """Test a (sets, methods) table in which higher is better and a failure is -inf.

    The pairs are those of the method `against`, or else all, each in the order of `methods`.
    """
    if against is None:
        names = list(itertools.combinations(methods, 2))
    else:
        names = [(against, other) for other in methods if other != against]
    needed = sets_needed(len(names))
    has_first_step = against is None and len(methods) > 2 and len(table) >= needed
    overall = friedman(table)[1] if has_first_step else None

    columns = dict(zip(methods, table.T, strict=True))
    by_set = [differences(columns[method], columns[other]) for method, other in names]
    corrected = holm([wilcoxon(each) for each in by_set])
    pairs = []
    for (method, other), each, p in zip(names, by_set, corrected, strict=True):
        wins, ties, losses = (int(np.sum(np.sign(each) == sign)) for sign in (1, 0, -1))
        winner = None
        if p < LEVEL and (overall is None or overall < LEVEL):
            winner = method if signed_ranks(each).sum() > 0 else other
        finished = each[np.isfinite(columns[method]) & np.isfinite(columns[other])]
        mean = float(finished.mean()) if len(finished) else None
        pairs.append(
            Pair(method, other, wins, ties, losses, p, winner, mean, mean_interval(finished))
        )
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
    by_set = np.zeros(len(first))
    # Rounded, since equal differences must tie exactly.
    by_set[both] = np.round(first[both] - second[both], 9)
    failure = np.abs(by_set).max(initial=0) + 1
    return by_set + failure * (np.isfinite(first).astype(int) - np.isfinite(second))


def holm(p_values: Sequence[float]) -> list[float]:
    """Return each p as corrected by Holm's step-down method."""
    order = np.argsort(p_values)
    scaled = np.asarray(p_values)[order] * np.arange(len(order), 0, -1)
    corrected = np.empty(len(order))
    corrected[order] = np.minimum(np.maximum.accumulate(scaled), 1)
    return corrected.tolist()
