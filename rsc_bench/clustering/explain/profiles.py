"""What sets each cluster apart, and its most typical rows. Both come from a sample."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from rsc_bench.clustering.explain.columns import ColumnProfile, profile_columns
from rsc_bench.clustering.explain.limits import MOST_COLUMNS, affordable_rows
from rsc_bench.clustering.pipeline import Outcome
from rsc_bench.clustering.preparation import PreparedInput
from rsc_bench.data.dataset import Dataset
from rsc_bench.features.text import fit_documents
from rsc_bench.numerics.copies import find_copies
from rsc_bench.numerics.graphs.cuts import leaving_shares, weight_within
from rsc_bench.numerics.partitions import members_of
from rsc_bench.numerics.rows import dense, indicator, inverse_or_zero, squared_norms
from rsc_bench.numerics.sampling import rows_of_every_cluster
from rsc_bench.support.errors import InputError
from rsc_bench.support.records import Array, Labels, Matrix

_TOP_TERMS = 8
_TYPICAL_ROWS = 8
_ROWS_OF_A_CLUSTER = 50
_TEXTS_BESIDE_VECTORS = 2000


@dataclass(frozen=True)
class Profile:
    """One cluster."""

    cluster: int
    size: int
    traits: list[str]  # How its columns differ from the rest, a line each.
    terms: list[str]  # Or genes, for single cells.
    typical: list[int]  # Positions among the rows that have a label, the most typical first.


def describe(outcome: Outcome) -> tuple[list[Profile], list[ColumnProfile]]:
    """Return each cluster's profile, and a table's most telling columns."""
    prepared, labels = outcome.prepared, outcome.clustering.labels
    dataset, X, sizes = prepared.dataset, prepared.X, np.bincount(labels)
    telling = _telling_rows(outcome)
    rows = telling[rows_of_every_cluster(labels[telling], affordable_rows(X), _ROWS_OF_A_CLUSTER)]
    columns: list[ColumnProfile] = []
    traits: dict[int, list[str]] = {}
    if prepared.features == "graph":
        typical, traits = _of_graph(X, labels)
    else:
        points = outcome.points(rows)
        members = members_of(labels[rows])
        typical = {cluster: rows[own[_central(points[own])]] for cluster, own in members.items()}
    if prepared.is_table:
        columns, traits = _of_table(dataset, labels)
    terms = _terms(prepared, labels, telling, rows)
    profiles = [
        Profile(c, int(sizes[c]), traits.get(c, []), terms.get(c, []), typical[c].tolist())
        for c in np.flatnonzero(sizes).tolist()
    ]
    return profiles, columns


def _telling_rows(outcome: Outcome) -> Array:
    """Return the rows to describe. A repeated text counts once, and a stray text not at all."""
    found, prepared = outcome.clustering, outcome.prepared
    if prepared.features != "text" and prepared.dataset.texts is None:
        return np.arange(len(found.labels))
    is_telling = np.zeros(len(found.labels), bool)
    is_telling[find_copies(prepared.X).first] = True
    if found.strays is not None:
        is_telling &= ~found.strays
    has_none = np.bincount(found.labels, is_telling) == 0
    return np.flatnonzero(is_telling | has_none[found.labels])


def column_names(dataset: Dataset, width: int) -> list[str]:
    """Return the user's names for the columns of the samples, or else their numbers."""
    return dataset.columns or [f"column {number}" for number in range(1, width + 1)]


def _central(points: Matrix) -> Array:
    """Return the rows nearest to the middle of these."""
    if sparse.issparse(points):
        distances = -(points @ np.asarray(points.mean(axis=0)))
    else:
        # A median, which an outlier does not move.
        distances = squared_norms(points - np.median(points, axis=0))
    # Of rows at one distance, which are nearly always copies, one is enough.
    return np.unique(distances, return_index=True)[1][:_TYPICAL_ROWS]


def _of_table(dataset: Dataset, labels: Labels) -> tuple[list[ColumnProfile], dict[int, list[str]]]:
    samples: Matrix = dataset.samples
    rows = rows_of_every_cluster(labels, affordable_rows(samples), _ROWS_OF_A_CLUSTER)
    sample, names = samples[rows], column_names(dataset, samples.shape[1])
    sample = sample.astype(np.float64)
    if sample.shape[1] > MOST_COLUMNS:
        telling = np.sort(np.argsort(-_explained_shares(sample, labels[rows]))[:MOST_COLUMNS])
        sample, names = sample[:, telling], [names[column] for column in telling]
    return profile_columns(dense(sample), labels[rows], np.bincount(labels), names)


def _explained_shares(table: Matrix, labels: Labels) -> Array:
    """Return the share of each column's variance that lies between the clusters."""
    sums = indicator(labels, labels.max() + 1).T @ table
    of_mean = table.sum(axis=0) ** 2 / len(labels)
    between = inverse_or_zero(np.bincount(labels)) @ (sums * sums) - of_mean
    return between * inverse_or_zero((table * table).sum(axis=0) - of_mean)


def _of_graph(affinity: Matrix, labels: Labels) -> tuple[dict[int, Array], dict[int, list[str]]]:
    """The typical nodes have the most weight within their cluster."""
    within = weight_within(affinity, labels)
    shares_within = 1 - leaving_shares(affinity, labels, labels.max() + 1)
    typical, traits = {}, {}
    for cluster, nodes in members_of(labels).items():
        typical[cluster] = nodes[np.argsort(-within[nodes], kind="stable")[:_TYPICAL_ROWS]]
        traits[cluster] = [f"{shares_within[cluster]:.0%} of its edges' weight stays within it"]
    return typical, traits


def _terms(
    prepared: PreparedInput, labels: Labels, telling: Array, rows: Array
) -> dict[int, list[str]]:
    dataset = prepared.dataset
    if terms := getattr(prepared.transform, "terms", None):
        return _top_terms(prepared.X[telling], labels[telling], terms)
    if dataset.texts is not None:
        rows = telling[
            rows_of_every_cluster(labels[telling], _TEXTS_BESIDE_VECTORS, _ROWS_OF_A_CLUSTER)
        ]
        texts = [dataset.texts[row] for row in rows]
        with suppress(InputError):  # They may hold no words.
            transform, weights = fit_documents(texts)
            return _top_terms(weights, labels[rows], transform.terms)
    elif prepared.features == "counts" or dataset.kind in ("text", "counts"):
        samples: Matrix = dataset.samples
        levels = abs(sparse.csr_array(samples[rows], dtype=np.float64))
        levels = sparse.diags_array(inverse_or_zero(levels.sum(axis=1))) @ levels
        # The root keeps the commonest genes or words from leading every list.
        return _top_terms(levels.sqrt(), labels[rows], column_names(dataset, levels.shape[1]))
    return {}


def _top_terms(X: Matrix, labels: Labels, names: list[str]) -> dict[int, list[str]]:
    """Return the terms whose mean weight in each cluster most exceeds that in all the rows."""
    sizes = np.bincount(labels)
    sums = sparse.csr_array(indicator(labels, len(sizes)).T.tocsr() @ X)
    overall, terms = sums.sum(axis=0) / len(labels), {}
    for cluster in np.flatnonzero(sizes).tolist():
        own = sums[[cluster]].sorted_indices()
        excess = own.data / sizes[cluster] - overall[own.indices]
        top = np.argsort(-excess, kind="stable")[:_TOP_TERMS]
        terms[cluster] = [names[term] for term in own.indices[top[excess[top] > 1e-12]]]
    return terms
