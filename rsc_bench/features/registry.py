"""The feature recipes by name.

Each is a module with `make(dataset) -> Matrix`. All but `graph`, whose columns are its own rows,
also have `fit(dataset) -> tuple[Transform, Matrix]`.
"""

from __future__ import annotations

import importlib
from dataclasses import replace
from typing import TYPE_CHECKING, Protocol

from rsc_bench.support.errors import check_choice

if TYPE_CHECKING:
    from rsc_bench.data.dataset import Dataset
    from rsc_bench.support.records import Matrix

FEATURES = ("unit", "table", "image", "face", "text", "raw", "embedding", "counts", "graph")


class Transform(Protocol):
    """What a recipe learnt: a frozen record of arrays and plain values, so that it can be saved."""

    def apply(self, dataset: Dataset) -> Matrix:
        """Return the features of new samples."""


def features_module(kind: str) -> str:
    """Return the name of the module that holds the recipe."""
    check_choice("features", kind, FEATURES)
    return f"rsc_bench.features.{kind}"


def make_features(dataset: Dataset, kind: str = "unit") -> Matrix:
    """Return the (n, d) matrix that methods see. The recipe is not shown the classes."""
    recipe = importlib.import_module(features_module(kind))
    return recipe.make(_anonymous(dataset))


def fit_features(dataset: Dataset, kind: str) -> tuple[Transform | None, Matrix]:
    """Return the recipe's transform, if it has one, and the matrix of `make_features`."""
    recipe = importlib.import_module(features_module(kind))
    if not hasattr(recipe, "fit"):
        return None, recipe.make(_anonymous(dataset))
    return recipe.fit(_anonymous(dataset))


def _anonymous(dataset: Dataset) -> Dataset:
    return replace(dataset, name="", classes=None)
