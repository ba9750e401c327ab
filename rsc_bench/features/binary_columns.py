"""Binary columns, such as yes/no answers and categories, and how much each should count.

Such a column splits the rows in two by itself, whether or not it has to do with their groups. So
it counts only as far as some other column agrees with it.
"""

import numpy as np

from rsc_bench.numerics.columns import standardized
from rsc_bench.support.records import Array, Labels

# A binary column that is correlated this strongly with another column counts in full.
_FULL_CORRELATION = 0.5


def two_valued(X: Array) -> Array:
    """Tell for each column whether it has exactly two values."""
    least, most = X.min(axis=0), X.max(axis=0)
    return (least < most) & ((least == X) | (most == X)).all(axis=0)


def binary_weights(X: Array, binary: Array, variables: Labels) -> Array:
    """Return a weight from 0 to 1 for each column; it is 1 for those that are not `binary`.

    Columns with the same number in `variables` say one thing, and cannot vouch for each other.
    """
    weights = np.ones(X.shape[1])
    if not binary.any():
        return weights
    n, d = X.shape
    standard = standardized(X)
    squares = (standard[:, binary].T @ standard / n) ** 2
    squares *= variables[binary, None] != variables
    # About the largest squared correlation that d unrelated columns reach by chance.
    by_chance = (2 * np.log(d) + 6) / n
    correlations = np.sqrt(np.maximum(squares.max(axis=1) - by_chance, 0))
    weights[binary] = np.minimum(correlations / _FULL_CORRELATION, 1)
    nothing_left = not (weights * X.std(axis=0)).any()
    return np.ones(d) if nothing_left else weights


def find_variables(X: Array, binary: Array, categories: tuple[range, ...] = ()) -> Labels:
    """Return for each column the first column of its category, or else the column itself.

    Beyond the known `categories`, a category is a run of binary columns in which no row has two
    raised, and most have one.
    """
    variables, unknown = np.arange(X.shape[1]), binary.copy()
    for columns in categories:
        variables[columns], unknown[columns] = columns.start, False
    columns_left = np.flatnonzero(unknown)
    raised = X[:, unknown] == X[:, unknown].max(axis=0)
    first = 0
    while first < len(columns_left):
        taken, end = raised[:, first].copy(), first + 1
        while end < len(columns_left) and not (taken & raised[:, end]).any():
            taken |= raised[:, end]
            end += 1
        end = end if taken.mean() > 0.5 else first + 1
        variables[columns_left[first:end]] = columns_left[first]
        first = end
    return variables
