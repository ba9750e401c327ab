"""Puts together a table's data set, once its columns have their roles."""

from dataclasses import replace

import numpy as np

from rsc_bench.data.dataset import Dataset
from rsc_bench.data.files.limits import check_array
from rsc_bench.data.files.roles.missing import settle_missing
from rsc_bench.data.files.table import ParsedTable
from rsc_bench.data.schema import Column, Schema
from rsc_bench.support.records import Array


def assemble(
    table: ParsedTable,
    schema: Schema,
    values: dict[int, Array],
    classes: Array | None,
    missing: str,
) -> Dataset:
    """Return the data set that `schema` describes, its positions being those in `table`.

    `values` holds the numbers of each feature column by its position, with NaN for missing values.
    """
    features = sorted((c for c in schema.columns if c.width), key=lambda column: column.first)
    texts = [column.position for column in schema.with_role("text")]
    documents = _join(table, texts) if texts else None
    check_array((len(table.frame), schema.n_features))
    dataset = Dataset(
        table.name,
        np.column_stack([values[c.position] for c in features]) if features else documents,
        classes,
        schema.kind,
        schema.image_shape,
        columns=[name for column in features for name in _feature_names(column)] or None,
        texts=documents if features else None,
        schema=schema,
    )
    for column in schema.with_role("identifier"):
        ids = table.text(column.position).to_numpy(object)
        dataset = replace(dataset, ids=ids, id_name=table.heading(column.position) or "id")
    sources = [column.position for column in features for _ in column.features] or texts
    return settle_missing(dataset, missing, lambda row, at: table.place(row, sources[at]))


def _join(table: ParsedTable, columns: list[int]) -> list[str]:
    parts = [table.text(column) for column in columns]
    return ["\n".join(cells).strip() for cells in zip(*parts, strict=True)]


def _feature_names(column: Column) -> list[str]:
    if column.role == "category":
        return [f"{column.name}={category}" for category in column.categories]
    if column.role == "vector":
        return [f"{column.name}.{entry}" for entry in range(column.width)]
    return [column.name]
