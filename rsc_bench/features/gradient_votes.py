"""The compiled kernel that counts each pixel's gradient into directions and cells."""

import math

from rsc_bench.numerics.compiler import compiled
from rsc_bench.support.records import Array

# Smaller squared gradients are rounding, which a low power would make as strong as an edge.
_LEAST_SQUARE = 1e-12


@compiled
def add_votes(planes: Array, power: float, pool_across: Array, votes: Array) -> None:
    """Share each pixel's gradient between its two nearest directions, and among its row's cells.

    `planes` is (images, channels, height, width), of which the steepest channel counts;
    `pool_across` is (width, cells); `votes` is (images, directions, height, cells).
    """
    n_images, n_channels, height, width = planes.shape
    n_directions = votes.shape[1]
    per_radian = n_directions / (2 * math.pi)
    for image in range(n_images):
        for y in range(height):
            above, below = max(y - 1, 0), min(y + 1, height - 1)
            for x in range(width):
                left, right = max(x - 1, 0), min(x + 1, width - 1)
                square = across = down = planes.dtype.type(0)
                for channel in range(n_channels):
                    dx = planes[image, channel, y, right] - planes[image, channel, y, left]
                    dy = planes[image, channel, below, x] - planes[image, channel, above, x]
                    if dx * dx + dy * dy > square:
                        square, across, down = dx * dx + dy * dy, dx, dy
                if square <= _LEAST_SQUARE:
                    continue
                magnitude = math.sqrt(square) if power == 1 else square ** (power / 2)
                position = math.atan2(down, across) * per_radian
                lower = math.floor(position)
                upper_vote = (position - lower) * magnitude
                # A negative direction indexes from the end, which closes the circle.
                for cell in range(pool_across.shape[1]):
                    weight = pool_across[x, cell]
                    votes[image, lower, y, cell] += weight * (magnitude - upper_vote)
                    votes[image, lower + 1, y, cell] += weight * upper_vote
