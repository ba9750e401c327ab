"""Greedy merging of pieces, whatever the cost of a merge is."""

from typing import Protocol

import numpy as np

from rsc_bench.support.records import Array, Labels


class Pieces(Protocol):
    """Groups of samples, numbered from 0, that can be joined."""

    def costs_with(self, piece: int) -> Array:
        """Return the cost of joining `piece` with each piece."""

    def join(self, kept: int, gone: int) -> None:
        """Add `gone` to `kept`."""


def agglomerate(pieces: Pieces, n_pieces: int, n_groups: int) -> Labels:
    """Join the cheapest pair until `n_groups` are left; return each piece's group."""
    costs = np.array([pieces.costs_with(piece) for piece in range(n_pieces)])
    np.fill_diagonal(costs, np.inf)
    everyone, partners = np.arange(n_pieces), costs.argmin(axis=1)
    owners, alive = everyone.copy(), np.ones(n_pieces, bool)
    for _ in range(n_pieces - n_groups):
        kept = int(costs[everyone, partners].argmin())
        gone = int(partners[kept])
        pieces.join(kept, gone)
        owners[owners == gone], alive[gone] = kept, False
        costs[gone] = costs[:, gone] = np.inf
        costs[kept] = costs[:, kept] = np.where(alive, pieces.costs_with(kept), np.inf)
        costs[kept, kept] = np.inf
        # Any other row's best new partner would be `kept`, whose own row sees that pair too.
        outdated = np.flatnonzero(alive & ((partners == kept) | (partners == gone)))
        partners[outdated] = costs[outdated].argmin(axis=1)
    return np.unique(owners, return_inverse=True)[1]
