"""Makes the data set of a table, and says what became of each of its columns."""

import logging
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from rsc_bench.data.dataset import Dataset
from rsc_bench.data.files.headings import listing
from rsc_bench.data.files.roles import choosing, hints, sorting
from rsc_bench.data.files.roles.assembly import assemble
from rsc_bench.data.files.roles.categories import column_categories
from rsc_bench.data.files.roles.choosing import Roles
from rsc_bench.data.files.table import ParsedTable
from rsc_bench.data.read_options import ReadOptions
from rsc_bench.data.schema import Column, Role, Schema
from rsc_bench.support.errors import InputError
from rsc_bench.support.records import Array

logger = logging.getLogger(__name__)

_KEEP = "`ReadOptions.keep_column` makes one a feature"
_REMEDIES = {
    sorting.IDENTIFIERS: _KEEP,
    sorting.CLASSES: "see `ReadOptions.label_column` and `ReadOptions.keep_column`",
    sorting.TEXT: (
        "see `ReadOptions.text_column`, `ReadOptions.category_column` and "
        "`ReadOptions.label_column`"
    ),
    choosing.CATEGORIES: (
        "`ReadOptions(categories=True)` makes them features; see also `ReadOptions.label_column`"
    ),
    choosing.MAYBE_CLASSES: (
        "`ReadOptions(label_column={0})` scores against it, and `ReadOptions(keep_column={0})` "
        "uses it"
    ),
    choosing.MOSTLY_EMPTY: _KEEP,
    choosing.NOT_TEXT: "`ReadOptions.ignore_column` can leave out the text instead",
    choosing.NOT_VECTORS: _KEEP,
}


def table_dataset(
    table: ParsedTable, options: ReadOptions, classes: Array | None = None
) -> Dataset:
    """Return the data set in a table, with a note on each column that is not a plain feature.

    `classes` are those that the file holds outside the table.
    """
    if table.frame.empty:
        raise InputError("it has no rows of data")
    hints.note_edge_list(table)
    roles = Roles(table, options)
    _report_left_out(roles)
    if not (roles.documents or roles.numbers or roles.vectors or roles.categories):
        if len(table.frame) == 1 and table.headings is None:
            raise InputError("it has a header but no rows of data")
        raise InputError(
            "no column of numbers or categories is left to cluster; for documents give "
            "`ReadOptions.text_column`, and if the columns were not told apart, "
            "`ReadOptions.delimiter`"
        )
    if classes is None and options.label_column is None:
        unasked = {c: values for c, values in roles.numbers.items() if c not in roles.given}
        categories = [column for column in roles.categories if column not in roles.given]
        hints.note_unnamed_roles(table, unasked, categories)
    schema, values = _describe(roles)
    _report_categories(table, schema)
    classes = roles.classes if classes is None else classes
    return assemble(table, schema, values, classes, options.missing)


def _describe(roles: Roles) -> tuple[Schema, dict[int, Array]]:
    """Return the schema, and the values of each feature column by its position."""
    table = roles.table
    columns = {column.position: column for column in _other_columns(roles)}
    values, n_features = {}, 0
    positions = [*roles.numbers, *roles.vectors, *roles.categories]
    for position in positions if roles.kind == "image" else sorted(positions):
        column, values[position] = _feature_column(roles, position)
        columns[position] = replace(column, first=n_features)
        n_features += column.width
    # Several columns of text are joined in the order in which the user named them.
    in_order = iter(roles.documents)
    order = [next(in_order) if column in roles.documents else column for column in table.columns]
    described = tuple(columns[position] for position in order)
    headed = table.headings is not None
    return Schema(described, headed, roles.kind, n_features, roles.image_shape), values


def _column(table: ParsedTable, position: int, role: Role, treatment: str) -> Column:
    return Column(table.heading(position) or str(position + 1), role, position, treatment=treatment)


def _other_columns(roles: Roles) -> Iterator[Column]:
    """Yield the columns that are not features; a later record replaces an earlier one."""
    table = roles.table
    for position in roles.given:
        yield _column(table, position, "unused", "left out, as asked")
    for reason, positions in roles.left_out.items():
        for position in positions:
            yield _column(table, position, "unused", f"left out ({reason})")
    use = "clustered as documents" if roles.kind == "text" else "kept as the texts of the vectors"
    for position in roles.documents:
        yield _column(table, position, "text", use)
    if roles.id is not None:
        yield _column(table, roles.id, "identifier", "identifies the rows; not a feature")
    if roles.class_column is not None:
        yield _column(table, roles.class_column, "class", "scored against; not a feature")


def _feature_column(roles: Roles, position: int) -> tuple[Column, Array]:
    table = roles.table
    if position in roles.numbers:
        values = roles.numbers[position]
        column = _column(table, position, "number", "used as numbers")
        return replace(column, width=1, fill=_fill_value(values, roles.options.missing)), values
    if position in roles.vectors:
        values = roles.vectors[position]
        width, finite = values.shape[1], np.isfinite(values)
        sums = values.sum(axis=0, where=finite, dtype=np.float64)
        means = sums / np.maximum(finite.sum(axis=0), 1)
        column = _column(table, position, "vector", f"used as vectors of {width:,} numbers")
        return replace(column, width=width, fill=tuple(means.tolist())), values
    values, categories = column_categories(table, position)
    column = _column(table, position, "category", f"used as {len(categories):,} categories")
    return replace(column, width=len(categories), categories=categories), values


def _fill_value(values: Array, missing: str) -> float:
    present = values[np.isfinite(values)]
    mean = float((present / len(present)).sum())  # Dividing first, the sum cannot overflow.
    # A column of yes and no keeps its two values.
    if missing == "fill" and ((present == 0) | (present == 1)).all():
        return float(mean > 0.5)
    return mean


def _report_left_out(roles: Roles) -> None:
    table = roles.table
    for reason, columns in roles.left_out.items():
        if columns:
            remedy = _REMEDIES.get(reason, "").format(columns[0] + 1)
            logger.info(
                "%s: not used as features (%s): column%s %s%s",
                *(table.name, reason, "s" * (len(columns) > 1), table.titles(columns)),
                f"; {remedy}" if remedy else "",
            )


def _report_categories(table: ParsedTable, schema: Schema) -> None:
    if columns := schema.with_role("category"):
        logger.info(
            "%s: used as categories: column%s %s; see `ReadOptions.categories`, "
            "`ReadOptions.ignore_column` and `ReadOptions.label_column`",
            *(table.name, "s" * (len(columns) > 1)),
            listing(f"{table.title(column.position)} ({column.width})" for column in columns),
        )
