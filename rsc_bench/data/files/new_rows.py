"""Reads new rows into the same columns of samples that earlier rows had."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Any

from scipy import sparse

from rsc_bench.data.dataset import Dataset
from rsc_bench.data.files.faults import naming
from rsc_bench.data.files.formats import Content, is_folder_of_samples, opened
from rsc_bench.data.files.headings import listing
from rsc_bench.data.files.readers.folders import read_folder
from rsc_bench.data.files.readers.networks import Network
from rsc_bench.data.files.roles.single_cells import SingleCells
from rsc_bench.data.files.roles.variables import Variable, held
from rsc_bench.data.files.samples import content_dataset, content_in_memory
from rsc_bench.data.files.source import display_name
from rsc_bench.data.files.table import ParsedTable
from rsc_bench.data.read_options import ReadOptions
from rsc_bench.data.schema import Schema
from rsc_bench.support.errors import InputError


def read_like(source: Any, schema: Schema, options: ReadOptions | None = None) -> Dataset:
    """Return the rows of a file, folder, DataFrame or AnnData as samples like those of `schema`.

    Missing values take the schema's fill values. An unknown category is refused if missing values
    are, and else counts as none of the known ones, with a warning.
    """
    if schema.kind == "graph":
        raise InputError("the clusters of a graph cannot label new rows")
    options = replace(options or ReadOptions(), image_shape=schema.image_shape, graph=False)
    if isinstance(source, str | Path):
        return _file_like(source, schema, options)
    name, content = content_in_memory(source)
    with naming(name):
        return _like(name, content, schema, options)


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
    elif isinstance(content, SingleCells):
        variables = {key: _with_columns(v, schema) for key, v in content.variables.items()}
        content = replace(content, variables=variables)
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


def _with_columns(variable: Variable, schema: Schema) -> Variable:
    """Keep the features that are no genes, if the model was made with them."""
    lacks_some = not set(schema.feature_names) <= set(variable.columns or ())
    return variable.whole if variable.whole and lacks_some else variable


def _places_of_features(dataset: Dataset, schema: Schema) -> list[int]:
    """Find each of the schema's features by its id, or else by its name and its turn."""

    def keys(names: Sequence[str]) -> list[tuple[str, int]]:
        turns: dict[str, Iterator[int]] = defaultdict(count)
        return [(name, next(turns[name])) for name in names]

    own_ids = dataset.schema.feature_ids if dataset.schema else ()
    by_id = schema.feature_ids and set(schema.feature_ids) <= set(own_ids)
    wanted = keys(schema.feature_ids if by_id else schema.feature_names)
    places = {key: at for at, key in enumerate(keys(own_ids if by_id else dataset.columns or ()))}
    if absent := [repr(name) for name, turn in wanted if (name, turn) not in places]:
        raise InputError(f"it lacks columns that were clustered: {listing(absent)}")
    return [places[key] for key in wanted]


def _checked(dataset: Dataset, schema: Schema) -> Dataset:
    X, names = dataset.samples, schema.feature_names
    if names and dataset.columns and not isinstance(X, list):
        places = _places_of_features(dataset, schema)
        if places != list(range(X.shape[1])):
            X = X[:, places]
            missing = None if dataset.missing is None else dataset.missing[:, places]
            dataset = replace(dataset, samples=X, columns=list(names), missing=missing)
    width = 0 if isinstance(X, list) else X.shape[1]
    if width != schema.n_features:
        found, wanted = (f"{n:,} numbers" if n else "text" for n in (width, schema.n_features))
        raise InputError(f"its rows hold {found}, but those that were clustered held {wanted}")
    return replace(dataset, kind=schema.kind, image_shape=schema.image_shape, schema=schema)
