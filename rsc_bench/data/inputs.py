"""Takes data in any form that users have it, as the readers take a file."""

import os
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from rsc_bench.data.catalog import CATALOG
from rsc_bench.data.dataset import Dataset
from rsc_bench.data.load import load_dataset
from rsc_bench.data.read_options import ReadOptions
from rsc_bench.data.schema import Schema
from rsc_bench.support.errors import InputError
from rsc_bench.support.records import Matrix


def is_frame(data: Any) -> bool:
    """Tell whether `data` is a pandas DataFrame, without importing pandas."""
    return hasattr(data, "columns") and hasattr(data, "iloc")


def documents_of(data: Any) -> list[str] | None:
    """Return a list, array or Series of texts as a list, with missing values empty; else None."""
    if not isinstance(data, list | tuple):
        is_vector = getattr(data, "ndim", 0) == 1 and hasattr(data, "dtype")
        if not (is_vector and data.dtype.kind in "OUT"):
            return None
    items = list(data)
    texts = [isinstance(item, str) for item in items]
    others = (item for item, is_text in zip(items, texts, strict=True) if not is_text)
    if not any(texts) or any(str(item) not in ("None", "nan", "<NA>") for item in others):
        return None
    return [str(item) if is_text else "" for item, is_text in zip(items, texts, strict=True)]


def as_dataset(data: Any, options: ReadOptions, data_dir: Path | str | None = None) -> Dataset:
    """Return the data set in a DataFrame, array, sparse matrix, list of documents, path or name."""
    if isinstance(data, Dataset):
        return data
    if isinstance(data, str | os.PathLike):
        unasked = is_named(data) and options.are_defaults  # They would only earn a warning.
        source = data if isinstance(data, str) else Path(data)
        return load_dataset(source, data_dir, None if unasked else options)
    if (documents := documents_of(data)) is not None:
        return Dataset("", documents, kind="text")
    # The readers are imported here, since the named data sets need none of them.
    from rsc_bench.data.files import from_frame
    from rsc_bench.data.files.roles.variables import held
    from rsc_bench.data.files.samples import content_dataset

    if is_frame(data):
        return from_frame(data, options)
    X = _array(data)
    if X.ndim == 2 and X.shape[0] == 1:  # In a file, a single row is taken for a column.
        return Dataset("", X)
    return content_dataset("the array", {"X": held(X)}, options)


def as_dataset_like(
    data: Any, schema: Schema, options: ReadOptions, data_dir: Path | str | None = None
) -> Dataset:
    """Return new rows, with the columns that `schema` describes."""
    from rsc_bench.data.files import read_like

    if is_frame(data):
        return read_like(data, schema, options)
    if isinstance(data, str | os.PathLike) and not is_named(data):
        return read_like(os.fspath(data), schema, options)
    return as_dataset(data, options, data_dir)


def is_named(data: Any) -> bool:
    """Tell whether `data` is the name of a data set in the catalog."""
    return isinstance(data, str) and data in CATALOG


def _array(data: Any) -> Matrix:
    if sparse.issparse(data):
        return sparse.csr_array(data)
    try:
        return data if isinstance(data, np.memmap) else np.asarray(data)
    except ValueError as error:
        raise InputError(f"the rows must all have one length: {error}") from error
