"""Reads MATLAB files up to version 7; those of version 7.3 are HDF5."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse
from scipy.io import loadmat, whosmat

from rsc_bench.data.files.limits import check_array, check_shape
from rsc_bench.data.files.roles.variables import Variable, Variables, checked_sparse, held
from rsc_bench.data.files.source import Source


def matlab_variables(source: Source) -> Variables:
    """Return the arrays; a field is named as in s/fea, and a cell as in X{1}."""
    with source.open() as stream:
        for _, shape, kind in whosmat(stream):
            if kind in ("sparse", "logical"):  # A logical matrix may be sparse too.
                check_shape(shape)
            else:
                check_array(shape)
        stream.seek(0)
        content = loadmat(stream)
    return {
        path: variable
        for name, value in content.items()
        if not name.startswith("__")
        for path, variable in _flatten(name, value)
    }


def _flatten(name: str, value: Any) -> Iterator[tuple[str, Variable]]:
    if sparse.issparse(value):
        yield name, held(checked_sparse(value))
    elif value.dtype.names:
        for field in value.dtype.names if value.size == 1 else ():
            yield from _flatten(f"{name}/{field}", value.flat[0][field])
    elif value.dtype.kind != "O":
        yield name, held(value)
    elif all(np.size(cell) <= 1 and np.asarray(cell).dtype.kind != "O" for cell in value.flat):
        words = ["".join(map(str, np.ravel(cell))) for cell in value.flat]
        yield name, held(np.array(words, dtype=object))
    else:
        for number, cell in enumerate(value.flat, 1):
            yield from _flatten(f"{name}{{{number}}}" if value.size > 1 else name, cell)
