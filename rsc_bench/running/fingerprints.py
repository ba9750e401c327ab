"""Hashes of data and code, so that the store never answers for something that has changed."""

import ast
import hashlib
import importlib.metadata
import importlib.util
import json
import sys
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

import rsc_bench
from rsc_bench.data.dataset import Dataset
from rsc_bench.numerics.rows import row_blocks
from rsc_bench.records import Array

# The parts of rsc whose code can change a method's labels.
_METHOD_PACKAGES = ("numerics", "graph", "features", "baselines", "restarts", "auto", "scoring")


def digest(value: Any) -> str:
    """Return the SHA-256 of anything that JSON can hold."""
    return hashlib.sha256(json.dumps(value, sort_keys=True, default=repr).encode()).hexdigest()


def labels_digest(labels: Array) -> str:
    """Return the hash of integer labels, whatever their width."""
    return hashlib.sha256(labels.astype("<i8").tobytes()).hexdigest()


def data_digest(dataset: Dataset) -> str:
    """Return the hash of what the feature recipes see: no name and no classes."""
    samples, content = dataset.samples, hashlib.sha256()
    if isinstance(samples, list):
        return digest(samples)
    if sparse.issparse(samples):
        samples = sparse.csr_array(samples)
        parts = [samples.indptr.astype("<i8"), samples.indices.astype("<i8"), samples.data]
    else:
        parts = [samples[rows] for rows in row_blocks(samples)]
    for part in parts:
        content.update(np.ascontiguousarray(part).data)
    facts = [content.hexdigest(), samples.shape, samples.dtype.str, dataset.image_shape]
    return digest(facts if dataset.texts is None else [*facts, dataset.texts])


@cache
def code_digest(module: str) -> str:
    """Return the hash of a module of rsc and of the method code that it imports.

    Comments, docstrings and layout do not count.
    """
    root = Path(rsc_bench.__file__).parent.parent
    return _closure_digest(module, root, tuple(f"rsc_bench.{part}" for part in _METHOD_PACKAGES))


def plugin_digest(name: str) -> str:
    """Return the version of an installed plug-in's package, or else a hash of its source.

    The plug-in must have been imported.
    """
    module = name.partition(":")[0]
    package = module.partition(".")[0]
    source = Path(sys.modules[package].__file__ or next(iter(sys.modules[package].__path__)))
    if "site-packages" in source.parts and (owners := _distributions().get(package)):
        return digest([importlib.metadata.version(owner) for owner in owners])
    root = source.parent.parent if source.stem == "__init__" else source.parent
    return _closure_digest(module, root, ("",))


_distributions = cache(importlib.metadata.packages_distributions)


def _closure_digest(module: str, root: Path, followed: tuple[str, ...]) -> str:
    sources, pending = {}, [module]
    while pending:
        name = pending.pop()
        stem = root.joinpath(*name.split("."))
        path = next(
            (p for p in (stem.with_suffix(".py"), stem / "__init__.py") if p.is_file()), None
        )
        if name in sources or path is None:
            continue
        tree = ast.parse(path.read_bytes())
        package = name if path.stem == "__init__" else name.rpartition(".")[0]
        pending += [other for other in _imports(tree, package) if other.startswith(followed)]
        sources[name] = _without_docstrings(tree)
    return digest(sources)


def _imports(tree: ast.Module, package: str) -> Iterator[str]:
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and (package or not node.level):
            base = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            yield from (base, *(f"{base}.{alias.name}" for alias in node.names))


def _without_docstrings(tree: ast.Module) -> str:
    for node in ast.walk(tree):
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef) and ast.get_docstring(
            node
        ):
            del node.body[0]
    return ast.unparse(tree)
