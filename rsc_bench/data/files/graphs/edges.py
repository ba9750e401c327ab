"""The values of a table's edges: which column holds them, and the affinity that they give."""

import numpy as np
from scipy import sparse

from rsc_bench.data.files import headings
from rsc_bench.data.files.graphs import affinity
from rsc_bench.data.files.roles.numbers import column_numbers
from rsc_bench.data.files.roles.vectors import holds_lists
from rsc_bench.data.files.table import ParsedTable
from rsc_bench.data.read_options import ReadOptions
from rsc_bench.support.errors import InputError
from rsc_bench.support.records import Array, Matrix

_WEIGHT_NAMES = ("weight", "weights", "w", "value", "count", "strength", "similarity", "score")
_DISTANCE_NAMES = ("distance", "dist", "dissimilarity", "length", "cost")


def flat_numbers(table: ParsedTable, column: int, options: ReadOptions) -> Array | None:
    """Return a column as numbers, or None if it holds words or lists."""
    nested = holds_lists(table.frame[column])
    return None if nested else column_numbers(table, column, options)


def weight_column(table: ParsedTable, others: list[int], options: ReadOptions) -> int | None:
    """Return the column that the user chose, or of `others` the likeliest to be weights."""
    if options.keep_column:
        return table.find(options.keep_column[0], "`ReadOptions.keep_column`")
    if named := [c for c in table.named(_WEIGHT_NAMES + _DISTANCE_NAMES) if c in others]:
        return named[0]
    for column in others:
        heading = table.heading(column)
        is_time = headings.is_date(heading) or headings.plain(heading) in ("time", "year")
        usable = not (is_time or headings.is_code(heading) or column in table.index_columns)
        values = flat_numbers(table, column, options) if usable else None
        if values is not None and not np.isnan(values).all():
            return column
    return None


def edge_values(table: ParsedTable, column: int | None, options: ReadOptions) -> Array:
    """Return the checked values of the edges, NaN where missing; without a column, ones."""
    if column is None:
        return np.ones(len(table.frame))
    weights = flat_numbers(table, column, options)
    if weights is None or np.isnan(weights).all():
        raise InputError(
            f"column {table.title(column)} is not numbers; see `ReadOptions.ignore_column`"
        )
    if (bad := (weights < 0) | np.isinf(weights)).any():
        row = int(bad.argmax())
        raise InputError(
            f"{table.place(row, column)}: the value is {weights[row]:g}, but "
            "those of a graph must be finite and not negative; see `ReadOptions.ignore_column`"
        )
    return weights


def edges_affinity(
    table: ParsedTable,
    column: int | None,
    ends: Array,
    values: Array,
    n_nodes: int,
    options: ReadOptions,
) -> Matrix:
    """Return the affinity of the edges. The `values` are distances if `column` is named so."""
    edges = sparse.coo_array((values, tuple(ends.T)), (n_nodes, n_nodes))
    named_so = column in table.named(_DISTANCE_NAMES)
    distances = options.graph_values == "distances" if options.graph_values else named_so
    return (affinity.from_distances if distances else affinity.from_weights)(table.name, edges)
