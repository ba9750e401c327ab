"""Chains that compete on a criterion which uses no classes, and the record of the winner."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import linear_sum_assignment

from rsc_bench.numerics.rows import indicator
from rsc_bench.records import Cycle, Labels

# Each cycle's stage, and the labels after it. The last labels are the chain's result.
Chain = list[tuple[str, Labels]]


def staged(stage: str, cycles: Iterable[Labels]) -> Chain:
    """Run `cycles`, and keep their labels in the least memory."""
    return [(stage, labels.astype(np.min_scalar_type(labels.max()))) for labels in cycles]


def result(chain: Chain) -> Labels:
    """Return the chain's last labels."""
    return chain[-1][1].astype(np.intp)


@dataclass
class Contest:
    """Keeps the chain whose result has the lowest criterion. A tie goes to the earlier entry."""

    criterion: Callable[[Labels], float]
    start: Labels

    def __post_init__(self) -> None:
        self.winner, self.chain = "start", staged("start", [self.start])
        self.criteria = {"start": self.criterion(self.start)}

    def enter(self, chains: Mapping[str, Chain], margin: float = 0.0) -> bool:
        """Judge `chains`; tell whether one took the lead, by more than `margin` or rounding."""
        leader = self.winner
        for name, chain in chains.items():
            self.criteria[name] = self.criterion(result(chain))
            if self.criteria[name] < self.criteria[self.winner] - margin - 1e-9:
                self.winner, self.chain = name, chain
        return self.winner != leader

    def details(self) -> dict[str, Any]:
        return {"winner": self.winner, "criteria": self.criteria}

    def cycles(self) -> tuple[Cycle, ...]:
        """Return the winner's cycles, each cluster numbered as the one that it continues."""
        cycles, old = [], self.start
        for stage, raw in self.chain:
            labels = _numbered_like(old, raw)
            cycles.append(Cycle(int((labels != old).sum()), self.criterion(labels), labels, stage))
            old = labels
        return tuple(cycles)


def _numbered_like(old: Labels, new: Labels) -> Labels:
    count = int(max(old.max(), new.max())) + 1
    overlap = (indicator(new, count).T @ indicator(old, count)).toarray()
    numbers = linear_sum_assignment(overlap, maximize=True)[1]
    return numbers.astype(np.min_scalar_type(count - 1))[new]
