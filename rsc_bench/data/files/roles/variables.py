"""Finds the samples and the classes among the named arrays of a .npz, .mat or HDF5 file."""

import logging
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from rsc_bench.data.dataset import Dataset
from rsc_bench.data.files.cells import are_measurements, to_labels
from rsc_bench.data.files.headings import CLASS_NAMES, listing, plain
from rsc_bench.data.files.limits import check_array, check_shape
from rsc_bench.data.files.roles.columns import table_dataset
from rsc_bench.data.files.roles.missing import settle_missing
from rsc_bench.data.files.table import Table, frame_table
from rsc_bench.data.read_options import NONE, ReadOptions
from rsc_bench.errors import InputError
from rsc_bench.numerics.rows import dense
from rsc_bench.records import Array, Matrix

logger = logging.getLogger(__name__)

SAMPLE_NAMES = ("fea", "x", "data", "features", "images", "samples", "embeddings")
CLASS_VARIABLES = (*CLASS_NAMES, "y")


@dataclass(frozen=True)
class Variable:
    """An array that is read only if it is chosen."""

    shape: tuple[int, ...]
    load: Callable[[], Matrix]

    @property
    def is_vector(self) -> bool:
        return math.prod(self.shape) == max(self.shape, default=0)


Variables = dict[str, Variable]


def held(array: Matrix) -> Variable:
    """Return the variable for an array that is at hand."""
    return Variable(array.shape, lambda: array)


def checked_sparse(matrix: Matrix) -> Matrix:
    """Return a file's sparse matrix as CSR; SciPy would trust indices that are out of range."""
    check_shape(matrix.shape)
    if hasattr(matrix, "check_format"):
        matrix.check_format(full_check=True)
    return sparse.csr_array(matrix)


def describe(variables: Variables) -> str:
    """List variables with their shapes."""
    return listing(f"{name} ({'x'.join(map(str, v.shape))})" for name, v in variables.items())


def named(variables: Variables, names: tuple[str, ...]) -> Variables:
    """Return the variables with one of the plain `names`, whatever group holds them."""
    return {n: v for n, v in variables.items() if plain(n.rpartition("/")[2]) in names}


def choose(variables: Variables, given: str | None, likely: Variables, what: str, flag: str) -> str:
    """Return the name `given`, or else that of the only `likely` variable."""
    if given is not None:
        if given.strip("/") not in variables:
            raise InputError(
                f"{flag}: there is no variable {given!r}; choose from: {describe(variables)}"
            )
        return given.strip("/")
    if len(likely) != 1:
        raise InputError(f"choose the {what} with {flag}: {describe(likely or variables)}")
    return next(iter(likely))


def vector_labels(array: Matrix, what: str) -> Array:
    """Return the labels in a vector, or in a matrix with a single 1 in each row."""
    array = dense(array)
    if array.size == max(array.shape, default=1):
        return to_labels(array.ravel().astype(array.dtype.newbyteorder("=")), what)
    if array.ndim == 2 and array.dtype.kind in "biuf" and np.isin(array, (0, 1)).all():
        for axis in (1, 0):
            if (array.sum(axis=axis) == 1).all():
                return array.argmax(axis=axis)
    raise InputError(f"labels must be one per sample, but these have the shape {array.shape}")


def array_table(name: str, array: Matrix) -> Table:
    """Return a matrix or an array of records as a table, so that columns can be chosen."""
    check_array(array.shape)
    return frame_table(name, pd.DataFrame(dense(array)), headed=bool(array.dtype.names))


def variables_dataset(name: str, variables: Variables, options: ReadOptions) -> Dataset:
    """Return the data set among `variables`, with a note on which were taken."""
    others = {n: v for n, v in variables.items() if n != options.label_variable}
    likely = named(others, SAMPLE_NAMES) or {n: v for n, v in others.items() if not v.is_vector}
    chosen = choose(variables, options.variable, likely or others, "samples", "--variable")
    labelled = None if options.label_column else _class_variable(variables, chosen, options)
    classes = None if labelled is None else vector_labels(variables[labelled].load(), name)
    if classes is not None and not options.label_variable and are_measurements(classes):
        labelled = classes = None
    if len(variables) > 1:
        unused = {n: v for n, v in variables.items() if n not in (chosen, labelled)}
        logger.info(
            "%s: the samples are %s%s%s",
            *(name, chosen, f" and the classes {labelled}" if labelled else ""),
            f"; not used: {describe(unused)}" if unused else "",
        )
    return _array_dataset(name, variables[chosen].load(), classes, options)


def _class_variable(variables: Variables, samples: str, options: ReadOptions) -> str | None:
    if options.label_variable == NONE:
        return None
    others = {name: variable for name, variable in variables.items() if name != samples}
    likely = named(others, CLASS_VARIABLES)
    group, sides = samples.rpartition("/")[0], variables[samples].shape
    likely = {n: v for n, v in likely.items() if n.rpartition("/")[0] == group} or likely
    likely = {n: v for n, v in likely.items() if max(v.shape) in sides} or likely
    if not likely and options.label_variable is None:
        return None
    return choose(others, options.label_variable, likely, "classes", "--label-variable")


def _array_dataset(name: str, X: Matrix, classes: Array | None, options: ReadOptions) -> Dataset:
    if 0 in X.shape or not X.shape:
        raise InputError(f"it holds no samples: the array's shape is {X.shape}")
    if X.dtype.kind not in "biufUSOV":
        raise InputError(f"its values are of the type {X.dtype}, not real numbers")
    X = _samples_first(name, X, classes)
    if X.ndim > 2:
        dataset = _images(name, X, classes)
        return settle_missing(dataset, options.missing)
    chooses = options.label_column or options.id_column or options.ignore_column
    if chooses or options.text_column or X.dtype.kind in "USOV":
        return table_dataset(array_table(name, X), options, classes)
    samples = X if X.ndim == 2 else X.reshape(-1, 1)
    return settle_missing(Dataset(name, samples, classes), options.missing)


def _samples_first(name: str, X: Matrix, classes: Array | None) -> Matrix:
    """Move the axis that counts the samples to the front; MATLAB users often have it last."""
    if classes is None:
        square_stack = X.ndim > 2 and X.shape[0] == X.shape[1] != X.shape[2]
        last = square_stack or (X.ndim == 2 and X.shape[0] == 1)
    elif len(classes) in (X.shape[0], X.shape[-1]):
        last = len(classes) != X.shape[0]
    else:
        raise InputError(
            f"there are {len(classes):,} classes for samples of the shape {X.shape}; "
            "see --variable and --label-variable"
        )
    if not last:
        return X
    logger.info("%s: took the last axis of the shape %s for the samples", name, X.shape)
    return sparse.csr_array(X.T) if sparse.issparse(X) else np.moveaxis(X, -1, 0)


def _images(name: str, X: Array, classes: Array | None) -> Dataset:
    if X.ndim == 4 and X.shape[1] <= 4 < X.shape[3]:
        X = np.moveaxis(X, 1, 3)  # Channels first, as in PyTorch.
    if X.ndim > 4 or math.prod(X.shape[3:]) > 4 or X.dtype.kind not in "biuf":
        raise InputError(f"an array of the shape {X.shape} is neither a matrix nor images")
    shape = X.shape[1:3] if X.shape[3:] == (1,) else X.shape[1:]
    return Dataset(name, X.reshape(len(X), -1), classes, "image", shape)
