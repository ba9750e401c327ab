"""Greedy merging of pieces, whatever the cost of a merge is, and the hierarchy that it makes."""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from rsc_bench.support.records import Array, Labels


class Pieces(Protocol):
    """Groups of samples, numbered from 0, that can be joined."""

    def costs_with(self, piece: int) -> Array:
        """Return the cost of joining `piece` with each piece."""

    def join(self, kept: int, gone: int) -> None:
        """Add `gone` to `kept`."""


@dataclass(frozen=True)
class Hierarchy:
    """Small pieces of the rows, and the order in which they merge."""

    pieces: Labels  # Each row's piece, numbered consecutively.
    merges: Array  # For each merge, the piece that stands for the union, and the one that joins it.
    costs: Array

    @property
    def n_pieces(self) -> int:
        return int(self.pieces.max()) + 1

    @cached_property
    def sizes(self) -> Array:
        """For each merge, the numbers of rows on its two sides."""
        return self.sides(np.bincount(self.pieces))

    def labels(self, count: int) -> Labels:
        """Return each row's cluster at the level that has `count` clusters."""
        owners = np.arange(self.n_pieces)
        for kept, gone in self.merges[: max(self.n_pieces - count, 0)][::-1].tolist():
            owners[gone] = owners[kept]
        return np.unique(owners, return_inverse=True)[1][self.pieces]

    def by_count(self, of_pieces: float, changes: Array) -> Array:
        """Return a total at each count from 1, given it for the pieces and each merge's change."""
        return (of_pieces + np.r_[0, np.cumsum(changes)])[::-1]

    def sides(self, values: Array, gains: Array | None = None) -> Array:
        """Return, for each merge and each of its two sides, the sum of the pieces' `values`.

        Each merge adds its own entry of `gains` to its union.
        """
        sums = np.array(values, np.float64)
        sides = np.empty((len(self.merges), 2, *sums.shape[1:]))
        for step, (kept, gone) in enumerate(self.merges.tolist()):
            sides[step] = sums[kept], sums[gone]
            sums[kept] += sums[gone] + (0 if gains is None else gains[step])
        return sides

    def of_last_merges(self, values: Array, otherwise: Array) -> Array:
        """Return the `values` of the merges that made each one's sides, or else `otherwise`."""
        made_by, found = np.full(self.n_pieces, -1), np.empty_like(self.merges)
        for step, pair in enumerate(self.merges):
            found[step], made_by[pair[0]] = made_by[pair], step
        return np.where(found < 0, otherwise[:, None], values[found])

    def across(self, between: Array) -> Array:
        """Return the weight between the two sides of each merge, given that between the pieces."""
        between = between.copy()
        weights = np.empty(len(self.merges))
        for step, (kept, gone) in enumerate(self.merges.tolist()):
            weights[step] = between[kept, gone]
            between[kept] = between[:, kept] = between[kept] + between[gone]
        return weights


def agglomerate(joining: Pieces, pieces: Labels, n_groups: int = 1) -> Hierarchy:
    """Join the cheapest pair of the rows' `pieces`, until `n_groups` are left."""
    n_pieces = pieces.max() + 1
    costs = np.array([joining.costs_with(piece) for piece in range(n_pieces)])
    np.fill_diagonal(costs, np.inf)
    everyone, partners = np.arange(n_pieces), costs.argmin(axis=1)
    alive, merges, paid = np.ones(n_pieces, bool), [], []
    for _ in range(n_pieces - n_groups):
        kept = int(costs[everyone, partners].argmin())
        gone = int(partners[kept])
        merges.append((kept, gone))
        paid.append(costs[kept, gone])
        joining.join(kept, gone)
        alive[gone] = False
        costs[gone] = costs[:, gone] = np.inf
        costs[kept] = costs[:, kept] = np.where(alive, joining.costs_with(kept), np.inf)
        costs[kept, kept] = np.inf
        # Any other row's best new partner would be `kept`, whose own row sees that pair too.
        outdated = np.flatnonzero(alive & ((partners == kept) | (partners == gone)))
        partners[outdated] = costs[outdated].argmin(axis=1)
    return Hierarchy(pieces, np.array(merges, np.intp).reshape(-1, 2), np.array(paid, np.float64))
