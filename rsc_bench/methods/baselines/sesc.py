"""SESC: self-supervised spectral clustering with exemplar constraints (Bai et al., 2022)."""

from functools import partial

import numpy as np

from rsc_bench.numerics.columns import range_scaled
from rsc_bench.numerics.graphs.affinity import EPS, averaged, neighbor_graph, subgraph
from rsc_bench.numerics.kmeans import kmeans
from rsc_bench.numerics.neighbors.exact import nearest_neighbors
from rsc_bench.numerics.parallel import map_threads
from rsc_bench.numerics.rows import slices, squared_norms
from rsc_bench.support.parameters import Count, Positive, Share
from rsc_bench.support.progress import track
from rsc_bench.support.records import Array, Clustering, Draw, Matrix


def prepare(
    X: Matrix,
    n_clusters: int,
    *,
    n_neighbors: Count = 10,
    bandwidth_divisor: Positive = 60.0,
    exemplars_per_cluster: Count = 10,
    beta: Share = 0.99,
    steps: Count = 20,
    rounds: Count = 10,
    n_init: Count = 10,
) -> Draw:
    """Diffuse the labels of random exemplars over a neighbour graph, and cluster the result."""
    graph = transition_graph(range_scaled(X), n_neighbors, bandwidth_divisor)
    n = X.shape[0]

    def draw(rng: np.random.Generator) -> Clustering:
        exemplars = rng.choice(n, min(exemplars_per_cluster * n_clusters, n), replace=False)
        embedding = exemplar_affinities(graph, exemplars, beta=beta, steps=steps, rounds=rounds)
        labels = kmeans(embedding, n_clusters, rng, solver="elkan", n_init=n_init).labels
        return Clustering(labels, embedding, partial(subgraph, graph))

    return draw


def transition_graph(X: Matrix, n_neighbors: int, bandwidth_divisor: float) -> Matrix:
    """Return (P + P') / 2, where the rows of P are Gaussian weights that sum to 1."""
    variance = squared_norms(X).mean() - (X.mean(axis=0) ** 2).sum()
    bandwidth = max(2 * variance / bandwidth_divisor, EPS)
    indices, distances = nearest_neighbors(X, n_neighbors)
    # Measured from the nearest neighbour, an outlier's weights cannot all underflow.
    weights = np.exp((distances[:, :1] - distances) / bandwidth)
    return averaged(neighbor_graph(indices, weights / weights.sum(axis=1, keepdims=True)))


def exemplar_affinities(
    graph: Matrix, exemplars: Array, *, beta: float, steps: int, rounds: int
) -> Array:
    """Return each sample's unit-length affinities to the exemplars after the last round."""
    constraints = np.zeros((graph.shape[0], len(exemplars)))
    constraints[exemplars, np.arange(len(exemplars))] = 1
    damped = beta * graph

    def diffuse(columns: slice) -> Array:
        # The series diverges, so its truncation defines the method: there is no closed form.
        state = np.ascontiguousarray(constraints[:, columns])
        source = (1 - beta) * state
        for _ in range(steps):
            state = damped @ state
            state += source
        return state

    for _ in track(range(rounds), "SESC rounds", rounds):
        affinities = np.hstack(map_threads(diffuse, slices(len(exemplars), 50)))
        affinities /= np.sqrt(squared_norms(affinities))[:, None] + EPS
        constraints += affinities
    return affinities
