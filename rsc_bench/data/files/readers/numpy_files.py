"""Reads .npy and .npz files, without ever unpickling."""

import functools
import zipfile
from pathlib import Path
from typing import IO

import numpy as np
from numpy.lib import format as npy
from scipy import sparse

from rsc_bench.data.files.faults import foreign_parser
from rsc_bench.data.files.limits import check_array, check_shape
from rsc_bench.data.files.roles.variables import Variable, Variables, checked_sparse, held
from rsc_bench.data.files.source import Source
from rsc_bench.support.errors import InputError
from rsc_bench.support.records import Array


def npy_variables(source: Source) -> Variables:
    """Return the one array; if it is floats in a plain file, as a memory map."""
    with source.open() as stream:
        shape, dtype = _header(stream)
        if isinstance(source.content, Path) and dtype in (np.float32, np.float64) and all(shape):
            check_shape(shape)
            return {"array": held(np.load(source.content, mmap_mode="r", allow_pickle=False))}
        return {"array": held(_read(stream))}


def npz_variables(source: Source) -> Variables:
    """Return the arrays of numpy.savez, or the matrix of scipy.sparse.save_npz."""
    variables = {}
    with source.open() as stream, zipfile.ZipFile(stream) as archive:
        for member in archive.namelist():
            if member.endswith(".npy"):
                with archive.open(member) as packed:
                    load = functools.partial(_read_member, source, member)
                    variables[member.removesuffix(".npy")] = Variable(_header(packed)[0], load)
    if not {"format", "shape", "data"} <= set(variables):
        return variables
    for part in variables.values():
        check_array(part.shape)
    check_shape(tuple(map(int, variables["shape"].load())))
    with source.open() as stream, foreign_parser():
        return {"matrix": held(checked_sparse(sparse.load_npz(stream)))}


@foreign_parser()
def _header(stream: IO[bytes]) -> tuple[tuple[int, ...], np.dtype]:
    first = npy.read_magic(stream) == (1, 0)
    shape, _, dtype = (npy.read_array_header_1_0 if first else npy.read_array_header_2_0)(stream)
    stream.seek(0)
    return shape, dtype


def _read(stream: IO[bytes]) -> Array:
    shape, dtype = _header(stream)
    if dtype.hasobject:
        raise InputError(
            "the array holds pickled Python objects, which are never loaded since they can run "
            "code; save it with a plain type, such as array.astype(float) or array.astype(str)"
        )
    check_array(shape, dtype.itemsize)
    return npy.read_array(stream, allow_pickle=False)


def _read_member(source: Source, member: str) -> Array:
    with source.open() as stream, zipfile.ZipFile(stream) as archive, archive.open(member) as file:
        return _read(file)
