"""Small summaries of a run's embedding or affinity, which the store keeps for figures."""

from collections.abc import Callable

import numpy as np

from rsc_bench.support.records import Array, Clustering

_MOST_ROWS = 2500


def shown_positions(n: int) -> Array:
    """Return the evenly spaced positions that a view covers."""
    return np.linspace(0, n - 1, min(n, _MOST_ROWS)).round().astype(np.intp)


def tsne(result: Clustering) -> Array | None:
    """Return two t-SNE coordinates of the embedding at each shown position."""
    from sklearn.manifold import TSNE

    if result.embedding is None:
        return None
    points = result.embedding[shown_positions(len(result.labels))]
    perplexity = min(30, (len(points) - 1) / 3)
    model = TSNE(perplexity=perplexity, max_iter=500, init="random", random_state=0)
    return model.fit_transform(points / (np.abs(points).max() or 1))


def affinity_pattern(result: Clustering) -> Array | None:
    """Return where the last affinity between the shown positions is not zero."""
    if result.affinity is None:
        return None
    return (result.affinity(shown_positions(len(result.labels))) != 0).toarray()


VIEWS: dict[str, Callable[[Clustering], Array | None]] = {
    "tsne": tsne,
    "affinity": affinity_pattern,
}
