"""Trajectories that compete on a criterion which uses no classes, and the record of the winner."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from rsc_bench.numerics.parallel import map_threads
from rsc_bench.numerics.partitions import numbered_like
from rsc_bench.support.records import Cycle, Labels

# Each cycle's stage, and the labels after it. The last labels are the trajectory's result.
Trajectory = list[tuple[str, Labels]]


def staged(stage: str, cycles: Iterable[Labels]) -> Trajectory:
    """Run `cycles`, and keep their labels in the least memory."""
    return [(stage, _compact(labels)) for labels in cycles]


def _compact(labels: Labels) -> Labels:
    return labels.astype(np.min_scalar_type(labels.max()))


def last_labels(trajectory: Trajectory) -> Labels:
    """Return the trajectory's last labels."""
    return trajectory[-1][1].astype(np.intp)


@dataclass
class Contest:
    """Keeps the trajectory that ends at the lowest criterion; of equals, the earliest."""

    criterion: Callable[[Labels], float]
    start: Labels

    def __post_init__(self) -> None:
        self.winner, self.trajectory = "start", staged("start", [self.start])
        self.criteria = {"start": self.criterion(self.start)}

    @property
    def least(self) -> float:
        """The leader's criterion."""
        return self.criteria[self.winner]

    def enter(self, trajectories: Mapping[str, Trajectory]) -> bool:
        """Judge `trajectories`; tell whether one took the lead."""
        leader = self.winner
        for name, trajectory in trajectories.items():
            self.criteria[name] = self.criterion(last_labels(trajectory))
            if self.criteria[name] < self.least - 1e-9:
                self.winner, self.trajectory = name, trajectory
        return self.winner != leader

    def keep_start(self) -> None:
        """Give the lead back to the start."""
        self.winner, self.trajectory = "start", staged("start", [self.start])

    def details(self) -> dict[str, Any]:
        return {"winner": self.winner, "criteria": self.criteria}

    def labels(self) -> Labels:
        """Return the winner's result, its clusters numbered to match the start's."""
        return numbered_like(self.start, last_labels(self.trajectory))

    def cycles(self) -> tuple[Cycle, ...]:
        """Return the winner's cycles, each cluster numbered as the one that it becomes."""
        history = [self.labels()]
        for _, labels in reversed(self.trajectory):
            history.append(_compact(numbered_like(history[-1], labels)))
        history = [self.start, *history[:0:-1]]
        criteria = map_threads(self.criterion, history[1:])
        return tuple(
            Cycle(int((labels != old).sum()), criterion, labels, stage)
            for (stage, _), (old, labels), criterion in zip(
                self.trajectory, pairwise(history), criteria, strict=True
            )
        )
