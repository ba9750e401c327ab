"""The feature recipes by name.

Each is a module with `make(dataset) -> Matrix`. All but `graph`, whose columns are its own rows,
also have `fit(dataset) -> tuple[Transform, Matrix]`.
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Protocol

from rsc_bench.data.dataset import Dataset, anonymous
from rsc_bench.support.errors import check_choice

if TYPE_CHECKING:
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
    """Turn a data set into the matrix that methods see.

    The recipe is not shown the classes, and always gives the same matrix.

    Parameters
    ----------
    dataset : Dataset
        The samples.
    kind : str
        The recipe. "unit" scales the rows to unit length, as the paper does. "raw" keeps the
        numbers, and "table" standardises the columns. "image" and "face" take histograms of
        gradients, "text" tf-idf, "embedding" unit vectors, and "counts" the principal components of
        single cells' genes. "graph" checks a matrix of weights.

    Returns
    -------
    ndarray or sparse matrix of shape (n_samples, n_features)
        The features, in the order of the samples.

    References
    ----------
    .. [1] docs/reference/features.md gives the steps of each recipe.

    Examples
    --------
    >>> from rsc_bench import load_dataset, make_features
    >>> make_features(load_dataset("digits"), "image").shape
    (1797, 128)
    """
    recipe = importlib.import_module(features_module(kind))
    return recipe.make(anonymous(dataset))


def fit_features(dataset: Dataset, kind: str) -> tuple[Transform | None, Matrix]:
    """Return the recipe's transform, if it has one, and the matrix of `make_features`."""
    recipe = importlib.import_module(features_module(kind))
    if not hasattr(recipe, "fit"):
        return None, recipe.make(anonymous(dataset))
    return recipe.fit(anonymous(dataset))
