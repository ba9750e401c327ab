"""The steps from a data set to a method's input, which `rsc cluster` and `Auto` share."""

import logging
from dataclasses import dataclass, replace

import numpy as np

from rsc_bench.clustering.preparation.adjustment import Adjustment
from rsc_bench.clustering.preparation.curves import Curves, find_curves, on_curves
from rsc_bench.data.dataset import Dataset
from rsc_bench.data.schema import ColumnValues
from rsc_bench.features.registry import Transform, fit_features
from rsc_bench.methods.workspace import Workspace
from rsc_bench.numerics.graphs.affinity import subgraph
from rsc_bench.numerics.rows import squared_norms, unit_rows
from rsc_bench.support.errors import InputError
from rsc_bench.support.records import Array, Matrix

logger = logging.getLogger(__name__)

NO_LABEL = -1


@dataclass(frozen=True)
class PreparedInput:
    """The rows that can be clustered, and their features."""

    dataset: Dataset  # In the user's units. Its `kept` says which rows of the input these are.
    features: str
    transform: Transform | None
    X: Matrix
    # The data set as the recipe was given it: a table is on its curves, and adjusted.
    encoded: Dataset
    curves: Curves = ()
    adjustments: tuple[Adjustment, ...] = ()

    @property
    def is_table(self) -> bool:
        """Whether the features stand for the user's own columns."""
        return are_columns(self.dataset.kind, self.features)

    def only(self, wanted: Array) -> "PreparedInput":
        """Return the rows that the mask `wanted` marks; of a graph, the subgraph."""
        rows, dataset = np.flatnonzero(wanted), keep_rows(self.dataset, wanted)
        X = subgraph(self.X, rows) if self.features == "graph" else self.X[rows]
        encoded = dataset if self.encoded is self.dataset else self.encoded.take(rows)
        return replace(self, dataset=dataset, X=X, encoded=encoded)

    def workspace(self) -> Workspace:
        """Return a workspace in which the features are already made."""
        workspace = Workspace(self.encoded)
        workspace.latest_features.get(self.features, lambda: self.X)
        return workspace


def are_columns(kind: str, features: str) -> bool:
    """Tell whether these features of this kind of data stand for the user's own columns."""
    return kind == "table" and features in ("raw", "table", "unit")


def prepare_input(dataset: Dataset, features: str) -> PreparedInput:
    """Make the features, adjust them if that was asked, and set aside the texts without terms."""
    if are_columns(dataset.kind, features):
        curves = find_curves(dataset)
        encoded = on_curves(dataset, curves)
        # Before the recipe, whose scaling should not count the differences either.
        samples, adjustments = _adjusted(encoded.samples, encoded)
        encoded = replace(encoded, samples=samples) if adjustments else encoded
        transform, X = fit_features(encoded, features)
        return PreparedInput(dataset, features, transform, X, encoded, curves, adjustments)
    if dataset.schema and any(column.period for column in dataset.schema.columns):
        raise InputError(f"`ReadOptions.cyclic_column` is for tables, not for {features} features")
    if features == "graph" and groups_to_adjust(dataset):
        raise InputError("`ReadOptions.adjust_column` changes features, and a graph has none")
    transform, X = fit_features(dataset, features)
    dataset, X = without_empty_texts(dataset, features, X)
    if not dataset.n_samples:
        raise InputError("no row has any terms")
    X, adjustments = _adjusted(X, replace(dataset, missing=None))
    X = with_usual_lengths(X, features) if adjustments else X
    return PreparedInput(dataset, features, transform, X, dataset, (), adjustments)


def groups_to_adjust(dataset: Dataset) -> dict[str, ColumnValues]:
    """Return the columns whose groups' differences are to be removed, by name."""
    sides = dataset.side_columns
    return {side.column.name: side for side in sides if side.column.role == "adjusted"}


def with_usual_lengths(X: Matrix, features: str) -> Matrix:
    """Give adjusted rows unit length again, if their recipe had."""
    return unit_rows(X) if features in ("text", "embedding", "unit", "image", "face") else X


def _adjusted(X: Matrix, dataset: Dataset) -> tuple[Matrix, tuple[Adjustment, ...]]:
    """Adjust for one column after another."""
    adjustments = []
    for side in groups_to_adjust(dataset).values():
        adjustments.append(Adjustment.of(X, dataset.missing, side))
        X = adjustments[-1].apply(X, dataset.missing, side)
    return X, tuple(adjustments)


def without_empty_texts(dataset: Dataset, features: str, X: Matrix) -> tuple[Dataset, Matrix]:
    """Leave out the texts without terms: nothing ties them to one cluster more than another."""
    if features != "text" and not isinstance(dataset.samples, list):
        return dataset, X
    has_terms = squared_norms(X) > 0
    if has_terms.all():
        return dataset, X
    smaller = keep_rows(dataset, has_terms)
    numbers = input_rows(dataset)[~has_terms] + 1
    logger.info(
        "%s of %s texts have no terms to go by, and get no label (%s %s%s)",
        f"{len(numbers):,}",
        f"{len(has_terms):,}",
        "row" if len(numbers) == 1 else "rows",
        ", ".join(map(str, numbers[:5])),
        ", ..." if len(numbers) > 5 else "",
    )
    return smaller, X[np.flatnonzero(has_terms)]


def keep_rows(dataset: Dataset, wanted: Array) -> Dataset:
    """Return the rows that the mask `wanted` marks; the others keep their place in the output."""
    kept = for_input_rows(dataset, wanted, False)
    all_ids = dataset.ids if dataset.kept is None else dataset.all_ids
    return replace(dataset.take(np.flatnonzero(wanted)), kept=kept, all_ids=all_ids)


def input_rows(dataset: Dataset) -> Array:
    """Return each sample's row in the input, from 0."""
    return np.arange(dataset.n_samples) if dataset.kept is None else np.flatnonzero(dataset.kept)


def for_input_rows(dataset: Dataset, values: Array, absent: float = NO_LABEL) -> Array:
    """Return the samples' `values` in the rows of the input, with `absent` for those left out."""
    if dataset.kept is None:
        return values
    spread = np.full(len(dataset.kept), absent, values.dtype)
    spread[dataset.kept] = values
    return spread
