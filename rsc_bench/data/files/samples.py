"""Reads a file or a folder as a data set, and tells what kind of samples it holds."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy import sparse

from rsc_bench.data.dataset import Dataset
from rsc_bench.data.files.formats import naming, opened
from rsc_bench.data.files.limits import check_array
from rsc_bench.data.files.readers.folders import read_folder
from rsc_bench.data.files.roles.columns import table_dataset
from rsc_bench.data.files.roles.variables import variables_dataset
from rsc_bench.data.files.source import display_name
from rsc_bench.data.files.table import Table
from rsc_bench.data.read_options import ReadOptions
from rsc_bench.errors import InputError
from rsc_bench.records import Matrix

# Counts of words are never negative, have many columns, and are mostly zero.
_FEWEST_TERMS = 100
_DENSEST_SPARSE_COUNTS = 0.5
_DENSEST_COUNTS = 0.1


def read_dataset(path: str | Path, options: ReadOptions | None = None) -> Dataset:
    """Return the samples of a file or folder, and their classes if it has any.

    The path "-" is standard input. Whatever is skipped or guessed is logged.
    """
    options = options or ReadOptions()
    with naming(path):
        if Path(path).is_dir():
            return read_folder(Path(path), options)
        with opened(path, options) as content:
            if isinstance(content, Table):
                dataset = table_dataset(content, options)
            else:
                dataset = variables_dataset(display_name(path), content, options)
        if options.image_shape:
            return _as_images(dataset, options.image_shape)
        return _with_kind(dataset) if dataset.kind == "table" else dataset


def _as_images(dataset: Dataset, shape: tuple[int, ...]) -> Dataset:
    X = dataset.samples
    if isinstance(X, list) or X.shape[1] != math.prod(shape):
        held = "text" if isinstance(X, list) else f"{X.shape[1]:,} numbers"
        raise InputError(
            f"--image-shape {'x'.join(map(str, shape))} needs {math.prod(shape):,} numbers in a "
            f"row, but the rows hold {held}; see --label-column and --ignore-column"
        )
    return replace(dataset, samples=_densified(X), kind="image", image_shape=shape)


def _with_kind(dataset: Dataset) -> Dataset:
    X: Matrix = dataset.samples
    if _are_counts(X):
        return replace(dataset, kind="text")
    if sparse.issparse(X) and (X.shape[1] <= _FEWEST_TERMS or _density(X) > 0.5):
        return replace(dataset, samples=_densified(X))
    return dataset


def _density(X: Matrix) -> float:
    return (X.nnz if sparse.issparse(X) else np.count_nonzero(X)) / math.prod(X.shape)


def _are_counts(X: Matrix) -> bool:
    if X.shape[1] <= _FEWEST_TERMS:
        return False
    if sparse.issparse(X):
        return _density(X) < _DENSEST_SPARSE_COUNTS and not (X.data < 0).any()
    sample = X[:: 1 + len(X) // 500]
    return _density(sample) < _DENSEST_COUNTS and X.min() >= 0


def _densified(X: Matrix) -> Matrix:
    if not sparse.issparse(X):
        return X
    check_array(X.shape)
    return X.toarray()
