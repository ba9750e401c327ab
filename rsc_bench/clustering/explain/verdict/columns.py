"""Sorts a table's columns into categories and measurements, which have different null models."""

import numpy as np

from rsc_bench.numerics.columns import FEW_VALUES
from rsc_bench.support.records import Array, Labels

_SKEWED = 1.5


def split_columns(table: Array) -> tuple[list[Labels], Array]:
    """Return each category's codes, and the measurements on a common scale.

    A column of two values is a category, and so is a run of such columns that exclude each other.
    """
    least, most = table.min(axis=0), table.max(axis=0)
    two_valued = ((table == least) | (table == most)).all(axis=0)
    varying = least < most
    binary = (table == most)[:, two_valued & varying]
    rng = np.random.default_rng(0)
    measured = [_scaled(column, rng) for column in table.T[~two_valued]]
    return _categories(binary), np.array(measured).reshape(-1, len(table)).T


def _categories(binary: Array) -> list[Labels]:
    categories: list[Labels] = []
    for column in binary.T:
        if categories and not categories[-1][column].any():
            categories[-1][column] = categories[-1].max() + 1
        else:
            categories.append(column.astype(np.intp))
    return categories


def _scaled(column: Array, rng: np.random.Generator) -> Array:
    """Return the column without the gaps that rounding leaves, and with outliers drawn in."""
    levels = np.unique(column)
    steps = np.diff(levels)
    if len(levels) <= min(FEW_VALUES, len(column) / 3) and steps.max() <= 3 * steps.min():
        # Ratings or numbered categories: ranks with ties broken at random are uniform.
        column = np.argsort(np.lexsort((rng.random(len(column)), column))).astype(float)
    elif len(levels) < len(column) / 2:
        step = np.sort(steps)[(len(steps) - 1) // 2]
        column = column + step * rng.uniform(-0.5, 0.5, len(column))
    elif levels[0] > 0 and _skewness(column) > _SKEWED:
        column = np.log(column)
    low, middle, high = np.quantile(column, [0.02, 0.5, 0.98])
    return np.clip((column - middle) / ((high - low) or np.ptp(column)), -4, 4)


def _skewness(column: Array) -> float:
    centred = (column - column.mean()) / np.ptp(column)
    squares = centred * centred
    return float((squares * centred).mean() / squares.mean() ** 1.5)
