"""Binary columns, such as yes/no answers and categories, and how much each should count.

Such a column splits the rows in two by itself, whether or not it has to do with their groups. So
it counts only as far as some other column agrees with it.
"""

import numpy as np

from rsc_bench.numerics.rows import inverse_or_zero
from rsc_bench.support.records import Array

# A binary column that is correlated this strongly with another column counts in full.
_FULL_CORRELATION = 0.5


def two_valued(X: Array) -> Array:
    """Tell for each column whether it has exactly two values."""
    least, most = X.min(axis=0), X.max(axis=0)
    return (least < most) & ((least == X) | (most == X)).all(axis=0)


def binary_weights(X: Array, binary: Array) -> Array:
    """Return a weight from 0 to 1 for each column; it is 1 for those that are not `binary`."""
    weights = np.ones(X.shape[1])
    if not binary.any():
        return weights
    n, d = X.shape
    standard = (X - X.mean(axis=0)) * inverse_or_zero(X.std(axis=0))
    squares = (standard[:, binary].T @ standard / n) ** 2
    squares[:, binary] *= ~_same_variable(X[:, binary])
    # About the largest squared correlation that d unrelated columns reach by chance.
    by_chance = (2 * np.log(d) + 6) / n
    correlations = np.sqrt(np.maximum(squares.max(axis=1) - by_chance, 0))
    weights[binary] = np.minimum(correlations / _FULL_CORRELATION, 1)
    nothing_left = not (weights * X.std(axis=0)).any()
    return np.ones(d) if nothing_left else weights


def _same_variable(binary: Array) -> Array:
    """Tell for each pair of binary columns whether they are the same, or of one category.

    A category is a run of adjacent columns in which no row has two raised, and most have one.
    """
    raised = binary == binary.max(axis=0)
    variables = np.arange(binary.shape[1])
    first = 0
    while first < len(variables):
        taken, end = raised[:, first].copy(), first + 1
        while end < len(variables) and not (taken & raised[:, end]).any():
            taken |= raised[:, end]
            end += 1
        is_category = taken.mean() > 0.5
        variables[first : end if is_category else first + 1] = first
        first = end if is_category else first + 1
    return variables[:, None] == variables
