"""The feature recipes by name. Each is a module with `make(dataset) -> Matrix`."""

from __future__ import annotations

import importlib
from dataclasses import replace
from typing import TYPE_CHECKING

from rsc_bench.errors import check_choice

if TYPE_CHECKING:
    from rsc_bench.data.dataset import Dataset
    from rsc_bench.records import Matrix

FEATURES = ("unit", "table", "image", "face", "text", "raw", "embedding", "counts", "graph")


def features_module(kind: str) -> str:
    """Return the name of the module that holds the recipe."""
    check_choice("features", kind, FEATURES)
    return f"rsc_bench.features.{kind}"


def make_features(dataset: Dataset, kind: str = "unit") -> Matrix:
    """Return the (n, d) matrix that methods see. The recipe is not shown the classes."""
    recipe = importlib.import_module(features_module(kind))
    return recipe.make(replace(dataset, name="", classes=None))
