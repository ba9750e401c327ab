"""Reads MATLAB files up to version 7; those of version 7.3 are HDF5."""

import warnings
from collections.abc import Iterator
from typing import IO, Any

import numpy as np
from scipy import sparse
from scipy.io import loadmat, matlab, whosmat

from rsc_bench.data.files.faults import foreign_parser
from rsc_bench.data.files.limits import check_array, check_shape
from rsc_bench.data.files.readers.matlab_tags import check_tags
from rsc_bench.data.files.roles.variables import (
    Variable,
    Variables,
    cell_array,
    checked_sparse,
    held,
    matlab_object,
)
from rsc_bench.data.files.source import Source


def matlab_variables(source: Source) -> Variables:
    """Return the arrays; a field is named as in s/fea, and a cell as in X{1}."""
    with source.open() as stream, foreign_parser(), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # SciPy's, on the names of objects.
        return {
            path: variable
            for name, value in _load(stream)
            if not name.startswith("__")
            for path, variable in _flatten(name, value)
        }


def _load(stream: IO[bytes]) -> Iterator[tuple[str, Any]]:
    check_tags(stream)
    if _check_sizes(stream):
        yield from loadmat(stream).items()
        return
    for _, part in matlab.varmats_from_mat(stream):
        _check_sizes(part)
        for name, value in loadmat(part).items():
            # SciPy calls every object None, and keeps its name in a field.
            unnamed = isinstance(value, matlab.MatlabOpaque) and "s0" in value.dtype.names
            yield value[0]["s0"].decode() if unnamed else name, value


def _check_sizes(stream: IO[bytes]) -> bool:
    """Refuse what is too large. Return False if an object, which has no size, hides the rest."""
    try:
        listed = whosmat(stream)
    except TypeError:
        return False
    finally:
        stream.seek(0)
    for _, shape, kind in listed:
        if kind in ("sparse", "logical"):  # A logical matrix may be sparse too.
            check_shape(shape)
        else:
            check_array(shape)
    return True


def _flatten(name: str, value: Any) -> Iterator[tuple[str, Variable]]:
    if sparse.issparse(value):
        yield name, held(checked_sparse(value))
    elif not isinstance(value, np.ndarray):  # What a struct without fields holds.
        return
    elif object_class := _object_class(value):
        yield name, matlab_object(name, object_class)
    elif value.dtype.names:
        for field in value.dtype.names if value.size else ():
            yield from _flatten(f"{name}/{field}", value.flat[0][field])
    elif value.dtype.kind != "O":
        yield name, held(value)
    elif all(map(_is_one_value, value.flat)):
        cells = [cell.item() if cell.size else None for cell in value.flat]
        yield name, held(cell_array(cells, value.shape))
    else:
        for number, cell in enumerate(value.ravel(order="F"), 1):  # As MATLAB counts them.
            yield from _flatten(f"{name}{{{number}}}" if value.size > 1 else name, cell)


def _is_one_value(cell: Any) -> bool:
    return isinstance(cell, np.ndarray) and cell.size <= 1 and cell.dtype.kind in "biufcU"


def _object_class(value: np.ndarray) -> str | None:
    if isinstance(value, matlab.MatlabOpaque):
        field = "s2" if "s2" in (value.dtype.names or ()) else "_Class"
        name = value.flat[0][field]
        return name.decode() if isinstance(name, bytes) else str(name)
    if isinstance(value, matlab.MatlabFunction):
        return "function"
    if isinstance(value, matlab.MatlabObject):
        return str(value.classname)
    return "struct array" if value.dtype.names and value.size > 1 else None
