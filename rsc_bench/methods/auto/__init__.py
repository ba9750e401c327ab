"""`auto`: candidates of several families compete on evidence that uses no classes."""

from dataclasses import dataclass, replace

import numpy as np

from rsc_bench.numerics.partitions import numbered_by_size
from rsc_bench.support.records import Array, Clustering, Draw, Labels, Matrix


@dataclass(frozen=True)
class AutoInput:
    """What `auto` is given. It never holds the classes or the data set's name."""

    X: Matrix
    features: str  # The recipe that made `X`.
    texts: list[str] | None = None  # A document beside each row of vectors.
    weights: Array | None = None  # How many samples each row stands for.
    categories: tuple[range, ...] = ()  # The runs of 0/1 columns that are one category each.
    missing: Matrix | None = None  # Sparse, and True where a cell of `X` was filled in.


def prepare(data: AutoInput, n_clusters: int) -> Draw:
    """Return the draw of the contest that suits the data.

    Its `details` name the `winner`, and give the `reason` in one line. The clusters are
    numbered by falling size.
    """
    # Imported here, since each family needs heavy libraries that the others do not.
    if data.features == "text":
        from rsc_bench.methods.auto.texts import prepare
    elif data.features in ("embedding", "counts"):
        from rsc_bench.methods.auto.embeddings import prepare
    elif data.features == "graph":
        from rsc_bench.methods.auto.graphs import prepare
    elif data.features in ("image", "face"):
        from rsc_bench.methods.auto.pictures import prepare
    else:
        from rsc_bench.methods.auto.tables import prepare
    draw = prepare(data, n_clusters)

    def numbered_draw(rng: np.random.Generator) -> Clustering:
        found = draw(rng)
        return replace(found, labels=_numbered(found.labels, data))

    return numbered_draw


def _numbered(labels: Labels, data: AutoInput) -> Labels:
    """Number the clusters in a way that no order of the rows or columns changes."""
    sizes = np.bincount(labels, data.weights)
    if len(np.unique(sizes)) == len(sizes):
        return numbered_by_size(labels, data.weights)
    row_sums = data.X.sum(axis=1, dtype=np.float64) * (1 if data.weights is None else data.weights)
    return numbered_by_size(labels, data.weights, row_sums)
