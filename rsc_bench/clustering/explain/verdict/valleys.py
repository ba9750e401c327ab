"""Tests whether rows thin out at a cluster's border.

The null hypothesis is one cloud: uniform, Gaussian or skewed. However it is cut, and however good
the silhouette of the cut, its rows are as dense at the border as on at least one side. A *valley*
is a stretch around the border in which they are sparser than on both sides.
"""

from dataclasses import dataclass

import numpy as np

from rsc_bench.support.records import Array

_FEWEST_ROWS = 3
# The share of a cluster's rows that must lie on its side of the border.
_LEAST_AGREEMENT = 0.7


@dataclass(frozen=True)
class Valley:
    """What was found at a cluster's border."""

    evidence: float = 0.0  # The log-likelihood ratio against no valley.
    floor: float = 1.0  # The density in the valley, over that of the thinner side.


def find_valley(margins: Array, inside: Array, allowance: float) -> Valley:
    """Return the best-supported valley, given how far within the cluster's border each row lies.

    `inside` marks the cluster's rows. Under the null hypothesis the density at the border is at
    least `allowance` times that of a side, which allows for distortion in the margins.
    """
    size = int(inside.sum())
    order = np.argsort(margins, kind="stable")
    line, border = margins[order], len(margins) - size
    if min(size, border) < _FEWEST_ROWS or inside[order[border:]].mean() < _LEAST_AGREEMENT:
        return Valley()
    # Every pairing of so many rows on the one side of the border with so many on the other.
    below, above = (grid.ravel() for grid in np.meshgrid(_reaches(border), _reaches(size)))
    widths = line[border + above] - line[border - 1 - below]
    # Methods seek out the gaps that chance leaves, so no stretch counts as wholly empty.
    counts = below + above + 1
    if not widths.any():
        return Valley()
    counts, widths = counts[widths > 0], widths[widths > 0]

    evidence, peaks = [], []
    for side in (line[:border], line[border:]):
        crowds = _crowds(side, min(size, border), least_width=1e-6 * widths.max())
        ratios = [_log_ratio(counts, allowance * widths, *crowd) for crowd in crowds]
        evidence.append(np.max(ratios, axis=0))
        peaks.append(max(count / width for count, width in crowds))
    both = np.minimum(*evidence)
    # Of the valleys that are well supported, the deepest says how far apart the sides are.
    floors = (counts + 1) / widths / min(peaks)
    return Valley(float(both.max()), float(floors[both >= 0.8 * both.max()].min(initial=1)))


def _reaches(size: int) -> Array:
    """Return how many of a side's rows a valley may take in: from none to a third."""
    return np.unique(np.geomspace(1, 1 + size / 3, 9).astype(int)) - 1


def _crowds(side: Array, smaller_size: int, least_width: float) -> list[tuple[int, float]]:
    """Return a few counts of steps between sorted rows, each with the least width that has it."""
    shares = (0.4 * smaller_size, 0.7 * smaller_size, 0.4 * len(side))
    counts = {min(max(round(share), _FEWEST_ROWS + 1), len(side) - 1) for share in shares}
    return [(count, max((side[count:] - side[:-count]).min(), least_width)) for count in counts]


def _log_ratio(counts: Array, widths: Array, crowd: int, crowd_width: float) -> Array:
    """Return the log-likelihood ratios of two densities against one; 0 unless the crowd's wins."""
    pooled = (counts + crowd) / (widths + crowd_width)
    ratios = counts * np.log(counts / widths / pooled) + crowd * np.log(
        crowd / crowd_width / pooled
    )
    return np.where(counts / widths < crowd / crowd_width, ratios, 0)
