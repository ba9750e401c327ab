"""Notes on tables that are read as they stand, but may be meant otherwise."""

import logging

import numpy as np

from rsc_bench.data.files.headings import END_NAMES
from rsc_bench.data.files.table import NESTED, ParsedTable
from rsc_bench.support.records import Array, Matrix

logger = logging.getLogger(__name__)

_SAMPLED_ROWS = 100_000
_MOST_CLASSES = 50


def note_unnamed_roles(
    table: ParsedTable, numbers: dict[int, Array], categories: list[int]
) -> None:
    """Without headings, point at a first or last column that looks like classes or names."""
    if table.headings or len(numbers) + len(categories) < 2:
        return
    first, last = table.columns[0], table.columns[-1]
    ends = [column for column in (last, first) if column in numbers]
    sampled = {column: values[:_SAMPLED_ROWS] for column, values in numbers.items()}
    suspects = {column: "label_column" for column in ends if _looks_like_classes(column, sampled)}
    suspects |= {column: "label_column" for column in (last, first) if column in categories}
    if first in numbers and _looks_like_identifiers(first, sampled):
        suspects[first] = "id_column"
    for column, argument in suspects.items():
        role = "identifiers" if argument == "id_column" else "classes"
        logger.warning(
            "%s: column %d is used as a feature; if it holds %s, give `ReadOptions(%s=%d)`",
            *(table.name, column + 1, role, argument, column + 1),
        )


def _are_whole(values: Array) -> bool:
    return bool((values == np.round(values)).all())


def _others(column: int, numbers: dict[int, Array]) -> list[Array]:
    others = [values for other, values in numbers.items() if other != column]
    return others[:: 1 + len(others) // 20]


def _looks_like_classes(column: int, numbers: dict[int, Array]) -> bool:
    """Tell whether it has a few whole numbers, unlike most of the other columns."""
    distinct = np.unique(numbers[column])
    most = min(_MOST_CLASSES, len(numbers[column]) / 3)
    if not 2 <= len(distinct) <= most or not _are_whole(distinct):
        return False
    others = _others(column, numbers)
    alike = sum(bool(np.isin(values, distinct).all()) for values in others)
    return 2 * alike < len(others)


def _looks_like_identifiers(column: int, numbers: dict[int, Array]) -> bool:
    """Tell whether its whole numbers seldom repeat, and dwarf those of the other columns."""
    values = numbers[column]
    if not _are_whole(values) or values.min() < 0 or len(np.unique(values)) < 0.9 * len(values):
        return False
    sizes = [np.median(np.abs(np.nan_to_num(other))) for other in _others(column, numbers)]
    return not sizes or np.median(values) > 10 * np.median(sizes)


def note_edge_list(table: ParsedTable) -> None:
    """Point at --features graph if the rows look like edges."""
    if 2 <= len(table.columns) <= 6 and (_has_named_ends(table) or _has_shared_ends(table)):
        logger.warning(
            "%s: it looks like a list of edges; `features='graph'` labels the nodes instead of "
            "the rows",
            table.name,
        )


def _has_named_ends(table: ParsedTable) -> bool:
    return any(table.named((start,)) and table.named((end,)) for start, end in END_NAMES)


def _has_shared_ends(table: ParsedTable) -> bool:
    """Tell whether the first two columns draw on the same values, but never in one row."""
    ends = table.frame.iloc[:_SAMPLED_ROWS, :2]
    if len(table.columns) > 3 or len(ends) < 10 or any(kind.kind == "f" for kind in ends.dtypes):
        return False
    if any(isinstance(cell, NESTED) for cell in ends.head(100).to_numpy().flat):
        return False
    starts, stops = (cells.astype(str) for _, cells in ends.items())
    left, right = set(starts), set(stops)
    return 2 * len(left & right) >= len(left | right) > 4 and not (starts == stops).any()


def note_square_matrix(name: str, X: Matrix) -> None:
    """Point at --features graph if `X` is square and symmetric."""
    if X.shape[0] != X.shape[1] or X.shape[0] < 4:
        return
    some = np.arange(0, X.shape[0], 1 + X.shape[0] // 200)
    rows, columns = X[some].astype(np.float64), X[:, some].T.astype(np.float64)
    if abs(rows - columns).max() <= 1e-6 * abs(rows).max() > 0:
        logger.warning(
            "%s: it looks like a matrix of distances or affinities, which `features='graph'` "
            "reads as such",
            name,
        )
