"""The steps from a data set to a method's input, which `rsc cluster` and `Auto` share."""

import logging
from dataclasses import dataclass, replace

import numpy as np

from rsc_bench.data.dataset import Dataset
from rsc_bench.features.registry import Transform, fit_features
from rsc_bench.methods.workspace import Workspace
from rsc_bench.numerics.graphs.affinity import subgraph
from rsc_bench.numerics.rows import squared_norms
from rsc_bench.support.errors import InputError
from rsc_bench.support.records import Array, Matrix

logger = logging.getLogger(__name__)

NO_LABEL = -1


@dataclass(frozen=True)
class PreparedInput:
    """The rows that can be clustered, and their features."""

    dataset: Dataset  # Its `kept` says which rows of the input these are.
    features: str
    transform: Transform | None
    X: Matrix

    @property
    def is_table(self) -> bool:
        """Whether the features stand for the user's own columns."""
        return self.dataset.kind == "table" and self.features in ("raw", "table", "unit")

    def only(self, wanted: Array) -> "PreparedInput":
        """Return the rows that the mask `wanted` marks; of a graph, the subgraph."""
        rows = np.flatnonzero(wanted)
        X = subgraph(self.X, rows) if self.features == "graph" else self.X[rows]
        return replace(self, dataset=keep_rows(self.dataset, wanted), X=X)

    def workspace(self) -> Workspace:
        """Return a workspace in which the features are already made."""
        workspace = Workspace(self.dataset)
        workspace.latest_features.get(self.features, lambda: self.X)
        return workspace


def prepare_input(dataset: Dataset, features: str) -> PreparedInput:
    """Make the features, and set aside the texts that have no terms."""
    transform, X = fit_features(dataset, features)
    dataset, X = without_empty_texts(dataset, features, X)
    if not dataset.n_samples:
        raise InputError("no row has any terms")
    return PreparedInput(dataset, features, transform, X)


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
