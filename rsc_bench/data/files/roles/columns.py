"""Makes the data set of a table, and says what became of each of its columns."""

import logging
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from rsc_bench.data.dataset import Dataset
from rsc_bench.data.files.headings import listing
from rsc_bench.data.files.roles import choosing, hints, sorting
from rsc_bench.data.files.roles.assembly import assemble
from rsc_bench.data.files.roles.categories import column_categories
from rsc_bench.data.files.roles.choosing import Roles
from rsc_bench.data.files.roles.side_columns import ADJUST, DESCRIBE, side_columns
from rsc_bench.data.files.table import ParsedTable
from rsc_bench.data.read_options import ReadOptions
from rsc_bench.data.schema import Column, Role, Schema
from rsc_bench.support.errors import InputError
from rsc_bench.support.records import Array

logger = logging.getLogger(__name__)

_KEEP = "`ReadOptions.keep_column` makes one a feature"
_REMEDIES = {
    sorting.IDENTIFIERS: _KEEP,
    sorting.DATES: "`ReadOptions.keep_column` makes one a number",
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
_ASKED_ROLES: dict[str, tuple[Role, str]] = {
    DESCRIBE: ("described", "described for each cluster; not a feature"),
    ADJUST: ("adjusted", "the differences between its groups were removed; not a feature"),
}
_USES = {
    "": "used as numbers",
    "scale": "used as a scale from 1 to {0}: {1}",
    "date": "used as a number of days",
    "time": "used as a number of hours",
    "latitude": "used with the longitude, as a place on the globe",
    "longitude": "used with the latitude, as a place on the globe",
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
    schema, values = _describe(roles)
    _report_categories(table, schema)
    _report_scales(table, schema)
    hints.note_cycles(table, schema, values)
    unused = [column.position for column in schema.with_role("unused")]
    naming = roles.readable_names()
    return assemble(
        table,
        schema,
        values,
        options.missing,
        classes=roles.classes if classes is None else classes,
        side_columns=side_columns(table, options, unused),
        row_names=None if naming is None else table.text(naming).to_numpy(object),
    )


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


def _other_columns(roles: Roles) -> Iterator[Column]:
    """Yield the columns that are not features; a later record replaces an earlier one."""
    table = roles.table
    for position, argument in roles.given.items():
        yield table.column(position, *_ASKED_ROLES.get(argument, ("unused", "left out, as asked")))
    for reason, positions in roles.left_out.items():
        for position in positions:
            yield table.column(position, "unused", f"left out ({reason})")
    use = "clustered as documents" if roles.kind == "text" else "kept as the texts of the vectors"
    for position in roles.documents:
        yield table.column(position, "text", use)
    if roles.id is not None:
        yield table.column(roles.id, "identifier", "identifies the rows; not a feature")
    if roles.class_column is not None:
        yield table.column(roles.class_column, "class", "scored against; not a feature")


def _feature_column(roles: Roles, position: int) -> tuple[Column, Array]:
    table = roles.table
    if position in roles.numbers:
        values = roles.numbers[position]
        column, fill = roles.record(position), _fill_value(values, roles.options.missing)
        return replace(column, width=1, fill=fill, treatment=_use_of_numbers(column)), values
    if position in roles.vectors:
        values = roles.vectors[position]
        width, finite = values.shape[1], np.isfinite(values)
        sums = values.sum(axis=0, where=finite, dtype=np.float64)
        means = sums / np.maximum(finite.sum(axis=0), 1)
        column = table.column(position, "vector", f"used as vectors of {width:,} numbers")
        return replace(column, width=width, fill=tuple(means.tolist())), values
    values, categories = column_categories(table, position)
    column = table.column(position, "category", f"used as {len(categories):,} categories")
    return replace(column, width=len(categories), categories=categories), values


def _use_of_numbers(column: Column) -> str:
    use = _USES[column.form].format(len(column.steps), ", ".join(column.steps))
    return f"{use}, on a circle where {column.period:g} is 0 again" if column.period else use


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


def _report_scales(table: ParsedTable, schema: Schema) -> None:
    by_steps = defaultdict(list)
    for column in schema.columns:
        by_steps[column.steps].append(column.position)
    for steps, columns in by_steps.items():
        if steps:
            logger.info(
                "%s: used as an ordered scale (%s): column%s %s; see `ReadOptions.category_column`",
                *(table.name, " < ".join(steps), "s" * (len(columns) > 1), table.titles(columns)),
            )
