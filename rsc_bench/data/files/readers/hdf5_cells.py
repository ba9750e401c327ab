"""Finds single cells in an HDF5 file of AnnData (.h5ad), 10x Genomics or Loom."""

import h5py
import numpy as np
from scipy import sparse

from rsc_bench.data.files.limits import check_shape
from rsc_bench.data.files.readers.annotated import annotated_cells, as_words
from rsc_bench.data.files.readers.tenx import tenx_cells
from rsc_bench.data.files.roles.single_cells import SingleCells
from rsc_bench.data.files.roles.variables import Variable, Variables, checked_sparse
from rsc_bench.data.files.table import frame_table
from rsc_bench.support.errors import InputError
from rsc_bench.support.records import Array

_TENX_PARTS = ("barcodes", "data", "indices", "indptr", "shape")


def as_single_cells(name: str, file: h5py.File, variables: Variables) -> SingleCells | None:
    """Return the cells among the `variables` of `file`, or None if it has another layout."""
    tops = {path.partition("/")[0] for path in variables}
    annotated = {"obs", "var"} <= tops and ("obs" not in variables or "X" in variables)
    if annotated and (cells := _columns(file, variables, "obs")):
        genes, raw, old_raw = (_columns(file, variables, f) for f in ("var", "raw/var", "raw.var"))
        return annotated_cells(name, variables, cells, genes or {}, raw or old_raw or {})
    genomes = [top for top in tops if all(f"{top}/{part}" in variables for part in _TENX_PARTS)]
    if len(genomes) > 1:
        raise InputError(f"it is a 10x file of several genomes ({', '.join(sorted(genomes))})")
    if genomes:
        return _tenx(name, variables, genomes[0])
    if "matrix" in variables and "col_attrs" in tops:
        return _loom(name, variables)
    return None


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
    index = as_words(np.array([file[frame].attrs.get("_index", "_index")]))[0]
    # A slash in a column's name makes a group of HDF5, so the paths alone do not tell the columns.
    listed = as_words(np.ravel(file[frame].attrs.get("column-order", [])))
    tops = [path.removeprefix(f"{frame}/").split("/")[0] for path in paths]
    keys = dict.fromkeys([index, *listed, *tops])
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
        return as_words(variables[paths[0]].load()) if paths else []

    values, genes, starts, sides = (variables[f"{group}/{p}"].load() for p in _TENX_PARTS[1:])
    shape = tuple(map(int, sides))
    check_shape(shape[::-1])
    counts = checked_sparse(sparse.csr_array((values, genes, starts), shape=shape[::-1])).T
    names = words("features/name", "gene_names", "features/id", "genes")
    ids, types = words("features/id", "genes"), words("features/feature_type")
    return tenx_cells(name, counts, words("barcodes"), names, ids, types)


def _loom(name: str, variables: Variables) -> SingleCells | None:
    import pandas as pd

    stored = variables["matrix"]
    if len(stored.shape) != 2:
        return None
    columns = {"cell": np.arange(1, stored.shape[1] + 1)} | {
        "cell" if path == "col_attrs/CellID" else path.removeprefix("col_attrs/"): variable.load()
        for path, variable in variables.items()
        if path.startswith("col_attrs/") and variable.shape == stored.shape[1:]
    }
    genes, ids = (
        as_words(variables[path].load()) if path in variables else None
        for path in ("row_attrs/Gene", "row_attrs/Accession")
    )
    matrix = Variable(stored.shape[::-1], lambda: sparse.csr_array(stored.load().T), genes, ids)
    table = frame_table(name, pd.DataFrame(columns))
    return SingleCells(variables | {"matrix": matrix}, ["matrix"], table)
