"""The cycles of `anneal`: soft memberships that are made sharper step by step."""

from collections.abc import Callable, Iterator
from enum import StrEnum

import numpy as np

from rsc_bench.numerics.linalg.diffusion import sparse_times
from rsc_bench.numerics.sampling import sample_rows
from rsc_bench.support.records import Array, Labels, Matrix

# Sharpness is the mean largest membership, from 0 when all are equal to 1 when all are certain.
HOT, WARM, COOL, COLD = 0.1, 0.6, 0.85, 0.92
_GAUGED_ROWS = 1000


class Sizes(StrEnum):
    """Memberships lean to equal sizes, to none, or to the sizes that the clusters have."""

    EQUAL = "equal sizes"
    FREE = "free sizes"
    OWN = "own sizes"


def cool(
    evidence_of: Callable[[Array], Array],
    memberships: Array,
    sharpnesses: Array,
    sizes: Sizes,
    *,
    weights: Array,
    walk: Matrix | None,
    neighbor_weight: float,
) -> Iterator[Labels]:
    """Yield the labels after a cycle at each sharpness.

    `evidence_of` takes (rows, clusters) memberships, and scores each row under each cluster.
    """
    gauged = sample_rows(len(memberships), _GAUGED_ROWS)
    row_shares = (weights / weights.sum()).astype(np.float32)

    def shares_of(memberships: Array) -> Array:
        return np.einsum("i,ik->k", row_shares, memberships)

    for sharpness in sharpnesses:
        shares = shares_of(memberships) + np.float32(1e-6)
        evidence = evidence_of(memberships)
        evidence -= evidence.max(axis=1, keepdims=True)
        memberships = _softened(evidence, _inverse_temperature(evidence[gauged], sharpness))
        if sizes != Sizes.FREE:
            memberships *= shares if sizes == Sizes.OWN else 1 / shares_of(memberships)
            memberships /= _row_sums(memberships)[:, None]
        if walk is not None:
            memberships += neighbor_weight * (sparse_times(walk, memberships) - memberships)
        yield memberships.argmax(axis=1)


def _row_sums(values: Array) -> Array:
    return np.einsum("ik->i", values)  # On short rows, several times as fast as `sum`.


def _odds(evidence: Array, beta: float) -> Array:
    # The floor keeps every cluster alive, and subnormal numbers out.
    return np.exp(np.maximum(evidence * np.float32(beta), -30))


def _softened(evidence: Array, beta: float) -> Array:
    odds = _odds(evidence, beta)
    odds /= _row_sums(odds)[:, None]
    return odds


def _inverse_temperature(evidence: Array, sharpness: float) -> float:
    """Return the beta that gives this sharpness, so that no temperature depends on the data.

    Each row's largest `evidence` is 0.
    """
    # No temperature sharpens a row without terms.
    evidence = evidence[evidence.any(axis=1)]
    if not len(evidence):
        return 1.0
    wanted = sharpness + (1 - sharpness) / evidence.shape[1]
    low, high = -12.0, 12.0
    for _ in range(14):
        middle = (low + high) / 2
        too_soft = np.mean(1 / _row_sums(_odds(evidence, np.exp(middle)))) < wanted
        low, high = (middle, high) if too_soft else (low, middle)
    return float(np.exp(middle))
