"""Keeps copies of a row from crowding all other rows out of its list of neighbours."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy import sparse

from rsc_bench.methods.notes import with_note
from rsc_bench.numerics.copies import Copies, find_copies
from rsc_bench.numerics.graphs.affinity import subgraph
from rsc_bench.support.records import Clustering, Draw, Matrix


def without_crowding(
    prepare: Callable[[Matrix], Draw], title: str, X: Matrix, n_clusters: int, n_neighbors: int
) -> Draw:
    """Return `prepare(X)`, or cluster each distinct row once if any fills its own neighbourhood.

    Such copies are joined only to each other, and the graph falls apart.
    """
    copies = find_copies(X)
    most, distinct = int(copies.counts.max()), len(copies.first)
    if distinct <= n_clusters:
        return lambda rng: Clustering(copies.inverse.copy())
    if most <= n_neighbors:
        return prepare(X)
    draw = prepare(X[copies.first])
    note = (
        f"a row has {most:,} copies, more than {title}'s n_neighbors ({n_neighbors}), "
        f"so each of the {distinct:,} distinct rows counted once"
    )
    return lambda rng: with_note(_spread(draw(rng), copies), note)


def _spread(found: Clustering, copies: Copies) -> Clustering:
    """Give each copy the label and the embedding of its row."""
    build = found.affinity
    return replace(
        found,
        labels=found.labels[copies.inverse],
        embedding=None if found.embedding is None else found.embedding[copies.inverse],
        affinity=build and (lambda indices: subgraph(_with_copies(build(None), copies), indices)),
    )


def _with_copies(affinity: Matrix, copies: Copies) -> Matrix:
    """Leave a row's edges with its first copy, and join the others to that: it stays sparse."""
    n, edges = len(copies.inverse), affinity.tocoo()
    later = np.setdiff1d(np.arange(n), copies.first)
    firsts = copies.first[copies.inverse[later]]
    rows = np.concatenate([copies.first[edges.row], later, firsts])
    columns = np.concatenate([copies.first[edges.col], firsts, later])
    weights = np.concatenate([edges.data, np.full(2 * len(later), edges.data.max(initial=0))])
    return sparse.csr_array((weights, (rows, columns)), shape=(n, n))
