"""Reads new rows into the same columns of samples that earlier rows had."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from rsc_bench.data.dataset import Dataset
from rsc_bench.data.files.faults import naming
from rsc_bench.data.files.formats import Content, is_folder_of_samples, opened
from rsc_bench.data.files.headings import listing
from rsc_bench.data.files.readers.folders import read_folder
from rsc_bench.data.files.readers.networks import Network
from rsc_bench.data.files.roles.variables import Variable, held
from rsc_bench.data.files.samples import FRAME_NAME, content_dataset
from rsc_bench.data.files.source import display_name
from rsc_bench.data.files.table import ParsedTable, indexed_table
from rsc_bench.data.read_options import ReadOptions
from rsc_bench.data.schema import Schema
from rsc_bench.support.errors import InputError


def read_like(source: Any, schema: Schema, options: ReadOptions | None = None) -> Dataset:
    """Return the rows of a file, folder or DataFrame as samples like those of `schema`.

    Missing values take the schema's fill values. An unknown category is refused if missing values
    are, and else counts as none of the known ones, with a warning.
    """
    if schema.kind == "graph":
        raise InputError("the clusters of a graph cannot label new rows")
    options = replace(options or ReadOptions(), image_shape=schema.image_shape, graph=False)
    if isinstance(source, str | Path):
        return _file_like(source, schema, options)
    with naming(FRAME_NAME):
        return _like(FRAME_NAME, indexed_table(FRAME_NAME, source), schema, options)


def _file_like(path: str | Path, schema: Schema, options: ReadOptions) -> Dataset:
    name = display_name(path)
    with naming(path):
        if is_folder_of_samples(path):
            return _checked(read_folder(Path(path), options, schema.pixel_range), schema)
        with opened(path, options) as content:
            header = _has_header(content, schema) if options.header is None else None
            if header is None:
                return _like(name, content, schema, options)
        with opened(path, replace(options, header=header), again=True) as content:
            return _like(name, content, schema, options)


def _has_header(content: Content, schema: Schema) -> bool | None:
    """Return whether a table has a header, if the schema shows that this was misjudged."""
    if not isinstance(content, ParsedTable) or content.frame.empty:
        return None
    names = {column.name for column in schema.columns if schema.headed}
    if content.headings is None:
        return any(cell in names for cell in content.frame.iloc[0] if isinstance(cell, str)) or None
    categories = {category for column in schema.columns for category in column.categories}
    misread = names.isdisjoint(content.headings) and not categories.isdisjoint(content.headings)
    return False if misread else None


def _like(name: str, content: Content, schema: Schema, options: ReadOptions) -> Dataset:
    if isinstance(content, Network):
        raise InputError("it is a graph, but the model was made of rows")
    if isinstance(content, ParsedTable) and schema.columns:
        from rsc_bench.data.files.roles.matching import matched_dataset  # It needs pandas.

        return matched_dataset(content, schema, options)
    if categories := schema.with_role("category"):
        names = listing(repr(column.name) for column in categories)
        raise InputError(f"it must be a table, with the categories in {names}")
    if isinstance(content, dict):
        content = {key: _widened(v, schema.n_features) for key, v in content.items()}
    # No column may be left out for its missing values, and none added for its categories.
    missing = "mean" if options.missing == "fill" and schema.n_features else options.missing
    options = replace(options, categories=False, missing=missing)
    return _checked(content_dataset(name, content, options, new_rows=schema.n_features > 1), schema)


def _widened(variable: Variable, width: int) -> Variable:
    """Give an open-ended matrix the `width` of the earlier rows."""
    if not variable.open_ended:
        return variable
    matrix = sparse.csr_array(variable.load(), copy=True)
    matrix.resize(matrix.shape[0], width)
    return held(matrix)


def _checked(dataset: Dataset, schema: Schema) -> Dataset:
    X, names = dataset.samples, schema.feature_names
    if names and dataset.columns and tuple(dataset.columns) != names and not isinstance(X, list):
        positions = {name: position for position, name in enumerate(dataset.columns)}
        if absent := [repr(name) for name in names if name not in positions]:
            raise InputError(f"it lacks columns that were clustered: {listing(absent)}")
        X = X[:, np.array([positions[name] for name in names])]
        dataset = replace(dataset, samples=X, columns=list(names))
    width = 0 if isinstance(X, list) else X.shape[1]
    if width != schema.n_features:
        found, wanted = (f"{n:,} numbers" if n else "text" for n in (width, schema.n_features))
        raise InputError(f"its rows hold {found}, but those that were clustered held {wanted}")
    return replace(dataset, kind=schema.kind, image_shape=schema.image_shape, schema=schema)
