"""Finds single cells in an HDF5 file of AnnData (.h5ad), 10x Genomics or Loom."""

from dataclasses import replace

import h5py
import numpy as np
from scipy import sparse

from rsc_bench.data.files.limits import check_shape
from rsc_bench.data.files.readers.tenx import tenx_cells
from rsc_bench.data.files.roles.single_cells import SingleCells
from rsc_bench.data.files.roles.variables import Variable, Variables, checked_sparse
from rsc_bench.data.files.table import ParsedTable, frame_table
from rsc_bench.support.errors import InputError
from rsc_bench.support.records import Array

# The matrices of an .h5ad file that may hold counts, the main one first, and their genes.
_EXPRESSION = {"X": "var", "layers/counts": "var", "raw/X": "raw/var", "raw.X": "raw.var"}
_TENX_PARTS = ("barcodes", "data", "indices", "indptr", "shape")


def as_single_cells(name: str, file: h5py.File, variables: Variables) -> SingleCells | None:
    """Return the cells among the `variables` of `file`, or None if it has another layout."""
    tops = {path.partition("/")[0] for path in variables}
    annotated = {"obs", "var"} <= tops and ("obs" not in variables or "X" in variables)
    if annotated and (cells := _columns(file, variables, "obs")):
        return _anndata(name, file, variables, cells)
    genomes = [top for top in tops if all(f"{top}/{part}" in variables for part in _TENX_PARTS)]
    if len(genomes) > 1:
        raise InputError(f"it is a 10x file of several genomes ({', '.join(sorted(genomes))})")
    if genomes:
        return _tenx(name, variables, genomes[0])
    if "matrix" in variables and "col_attrs" in tops:
        return _loom(name, variables)
    return None


def _words(values: Array) -> list[str]:
    return [v.decode(errors="replace") if isinstance(v, bytes) else str(v) for v in values]


def _table(name: str, columns: dict[str, Array]) -> ParsedTable:
    import pandas as pd

    return frame_table(name, pd.DataFrame(columns))


def _anndata(
    name: str, file: h5py.File, variables: Variables, cells: dict[str, Array]
) -> SingleCells:
    variables = dict(variables)
    expression = [path for path in _EXPRESSION if path in variables]
    layers = [path for path in variables if path.startswith("layers/") and path not in expression]
    for path in expression + layers:
        genes = _columns(file, variables, _EXPRESSION.get(path, "var"))
        names = _words(next(iter(genes.values()))) if genes else []
        if variables[path].shape[1:] == (len(names),):
            variables[path] = replace(variables[path], columns=names)
    index = next(iter(cells))
    heading = "cell" if index in ("_index", "index") and "cell" not in cells else index
    columns = {heading if key == index else key: values for key, values in cells.items()}
    return SingleCells(variables, expression + layers, _table(name, columns))


def _columns(file: h5py.File, variables: Variables, frame: str) -> dict[str, Array] | None:
    """Return the columns of one of AnnData's tables, its index first."""
    if frame in variables:  # Before version 0.7, a table was an array of records.
        records = variables[frame].load()
        columns = {key: records[key] for key in records.dtype.names or ()}
        return {
            key: _decoded(values, variables.get(f"uns/{key}_categories"))
            for key, values in columns.items()
        } or None
    paths = [path for path in variables if path.startswith(f"{frame}/")]
    if not paths:
        return None
    index = _words(np.array([file[frame].attrs.get("_index", "_index")]))[0]
    keys = dict.fromkeys([index, *(path.removeprefix(f"{frame}/").split("/")[0] for path in paths)])
    found = {key: _column(variables, frame, key) for key in keys}
    if (names := found[index]) is None:
        return None
    return {key: v for key, v in found.items() if v is not None and v.shape == names.shape}


def _column(variables: Variables, frame: str, key: str) -> Array | None:
    path = f"{frame}/{key}"
    if path in variables:
        return _decoded(variables[path].load(), variables.get(f"{frame}/__categories/{key}"))
    if f"{path}/codes" in variables:
        categories = variables.get(f"{path}/categories", variables.get(f"{path}/categories/values"))
        return _decoded(variables[f"{path}/codes"].load(), categories)
    if f"{path}/values" in variables and f"{path}/mask" in variables:
        values, absent = (variables[f"{path}/{part}"].load() for part in ("values", "mask"))
        return np.where(absent, np.array(None), values)
    return None


def _decoded(codes: Array, categories: Variable | None) -> Array:
    if categories is None:
        return codes
    return np.array([*categories.load(), None], dtype=object)[codes]  # -1 is a missing one.


def _tenx(name: str, variables: Variables, group: str) -> SingleCells:
    def words(*parts: str) -> list[str]:
        paths = [path for part in parts if (path := f"{group}/{part}") in variables]
        return _words(variables[paths[0]].load()) if paths else []

    values, genes, starts, sides = (variables[f"{group}/{p}"].load() for p in _TENX_PARTS[1:])
    shape = tuple(map(int, sides))
    check_shape(shape[::-1])
    counts = checked_sparse(sparse.csr_array((values, genes, starts), shape=shape[::-1])).T
    names = words("features/name", "gene_names", "features/id", "genes")
    return tenx_cells(name, counts, words("barcodes"), names, words("features/feature_type"))


def _loom(name: str, variables: Variables) -> SingleCells | None:
    stored = variables["matrix"]
    if len(stored.shape) != 2:
        return None
    columns = {"cell": np.arange(1, stored.shape[1] + 1)} | {
        "cell" if path == "col_attrs/CellID" else path.removeprefix("col_attrs/"): variable.load()
        for path, variable in variables.items()
        if path.startswith("col_attrs/") and variable.shape == stored.shape[1:]
    }
    genes = _words(variables["row_attrs/Gene"].load()) if "row_attrs/Gene" in variables else None
    matrix = Variable(stored.shape[::-1], lambda: sparse.csr_array(stored.load().T), genes)
    return SingleCells(variables | {"matrix": matrix}, ["matrix"], _table(name, columns))
