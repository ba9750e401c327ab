"""All that it takes to label new rows: their columns, their features and the clusters."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from rsc_bench.clustering.model.predictor import Predictor, fit_predictor
from rsc_bench.clustering.model.storage import MALFORMED, read_record, write_record
from rsc_bench.clustering.preparation import PreparedInput, for_input_rows, without_empty_texts
from rsc_bench.data.dataset import Dataset
from rsc_bench.data.inputs import as_dataset_like
from rsc_bench.data.read_options import ReadOptions
from rsc_bench.data.schema import Schema
from rsc_bench.features.registry import Transform
from rsc_bench.methods.method import Method
from rsc_bench.support.errors import InputError
from rsc_bench.support.records import Array, Clustering, Labels, Matrix

NO_MODEL_OF_A_GRAPH = (
    "a graph's clusters cannot label new rows; add the new nodes to the graph and cluster it again"
)


@dataclass(frozen=True)
class Model:
    """Labels new rows as the rows that were clustered. It holds no classes and no identifiers."""

    schema: Schema
    features: str
    transform: Transform
    predictor: Predictor

    def predict(self, data: Any, *, options: ReadOptions | None = None) -> Labels:
        """Return a cluster for each row of `data`, in any form that `cluster` takes, or -1."""
        return self.label(self.read(data, options))

    def read(
        self, data: Any, options: ReadOptions | None = None, data_dir: Path | str | None = None
    ) -> Dataset:
        """Return new rows with the columns of the old."""
        return as_dataset_like(data, self.schema, (options or ReadOptions()).forgiving(), data_dir)

    def label(self, dataset: Dataset) -> Labels:
        """Return a label for each row of the input that `dataset` was read from."""
        wanted, width = self.schema.n_features, _width(dataset.samples)
        if width != wanted:
            raise InputError(
                f"the clusters were found on {_rows_of(wanted)}, but these are {_rows_of(width)}"
            )
        X = self.transform.apply(dataset)
        dataset, X = without_empty_texts(dataset, self.features, X)
        if not dataset.n_samples:
            return for_input_rows(dataset, np.empty(0, np.intp))
        return for_input_rows(dataset, self.predictor.predict(X, dataset.samples))

    def save(self, path: Path | str) -> None:
        """Write the model for `rsc predict` and `load_model`."""
        write_record(self, Path(path))


def fit_model(
    prepared: PreparedInput,
    method: Method,
    found: Clustering,
    n_clusters: int,
    weights: Array | None = None,
) -> Model:
    """Return the model of what `method` has `found`."""
    dataset = prepared.dataset
    if prepared.transform is None:
        raise InputError(NO_MODEL_OF_A_GRAPH)
    from rsc_bench.data.files.samples import with_schema  # Only a model needs the readers.

    schema = with_schema(dataset).schema or Schema()
    predictor = fit_predictor(
        replace(method, features=prepared.features),
        prepared.X,
        found,
        n_clusters,
        samples=dataset.samples,
        weights=weights,
    )
    return Model(schema, prepared.features, prepared.transform, predictor)


def load_model(path: Path | str) -> Model:
    """Return the model that `rsc cluster --save` or `save` wrote."""
    model = read_record(Path(path))
    try:
        _rehearse(model)
    except MALFORMED as error:
        raise InputError(f"{path} is a damaged model: its parts do not fit ({error})") from error
    return model


def _rehearse(model: Model) -> None:
    """Label one made-up row, so that a fault of the model is not taken for one of the new rows."""
    width = model.schema.n_features
    row = Dataset("", np.ones((1, width)) if width else ["rehearsal"])
    model.schema.with_role("number")
    model.predictor.predict(model.transform.apply(row))


def _width(samples: Matrix | list[str]) -> int:
    return 0 if isinstance(samples, list) else samples.shape[1]


def _rows_of(width: int) -> str:
    return f"rows of {width:,} numbers" if width else "documents"
