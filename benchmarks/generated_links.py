"""Random vectors and graphs with planted groups."""

import numpy as np
from generated_shapes import group_sizes, log_uniform
from graphs import planted

DIMENSIONS = 384
# Noise beside centres of deviation 1: groups with gaps between them, and groups that touch.
NOISES = {"apart": 1.5, "touching": 2.5}


def many_embeddings(n_rows, n_clusters, noise):
    rng = np.random.default_rng(0)
    groups = rng.integers(n_clusters, size=n_rows)
    X = noise * rng.standard_normal((n_rows, DIMENSIONS), np.float32)
    X += rng.standard_normal((n_clusters, DIMENSIONS), np.float32)[groups]
    return X / np.linalg.norm(X, axis=1, keepdims=True), groups


def _sizes(rng, most_groups):
    k = int(log_uniform(rng, 2, most_groups))
    return group_sizes(rng, min(max(int(log_uniform(rng, 60, 5000)), 20 * k), 6000), k)


def make_vectors(rng):
    """Return vectors around random centres, each group spread along a few directions of its own."""
    sizes, width = _sizes(rng, 300), int(log_uniform(rng, 16, 256))
    noise = log_uniform(rng, 0.1, 0.55) * width**0.25
    parts = []
    for size in sizes:
        own = rng.normal(size=(size, 3)) @ rng.normal(size=(3, width)) * rng.choice([0, 0.1, 0.25])
        parts.append(rng.normal(size=width) + own + noise * rng.normal(size=(size, width)))
    return np.vstack(parts).astype(np.float32), np.repeat(range(len(sizes)), sizes)


def make_graph(rng):
    """Return a graph of communities, with or without hubs and weights."""
    degree = log_uniform(rng, 6, 40)
    mixing = rng.uniform(0.02, 1 - 1.8 / np.sqrt(degree))
    skewed, weighted = rng.random() < 0.5, rng.random() < 0.25
    return planted(rng, _sizes(rng, 100), degree, mixing, skewed=skewed, weighted=weighted)
