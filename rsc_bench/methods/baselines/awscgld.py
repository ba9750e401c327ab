"""AwSCGLD: consensus graph learning and discretisation (Zhong, Shu, Huang and Yan, 2022).

A reconstruction, on one view: the released core is sealed. The graph and the first labels give
the published USPS scores; the form of the joint refinement is inferred from related methods.
"""

from functools import partial

import numpy as np
from scipy import sparse

from rsc_bench.numerics.distances import Targets
from rsc_bench.numerics.graphs.affinity import (
    EPS,
    adaptive_weights,
    averaged,
    count_components,
    laplacian,
    neighbor_graph,
    normalize_affinity,
    subgraph,
)
from rsc_bench.numerics.linalg.eigen import leading_eigenpairs
from rsc_bench.numerics.linalg.polar import polar, power_iteration
from rsc_bench.numerics.neighbors.exact import Neighbors, least_in_blocks, nearest_neighbors
from rsc_bench.numerics.parallel import single_threaded_blas
from rsc_bench.numerics.rows import indicator, inverse_or_zero, scale_rows, squared_norms, unit_rows
from rsc_bench.support.parameters import Count, NonNegative, Whole
from rsc_bench.support.progress import track
from rsc_bench.support.records import Array, Clustering, Draw, Labels, Matrix

# Standardising a row spends two of its dimensions, so it would leave nothing of so few columns.
_TOO_NARROW = 2
# Squared distances count as equal if they differ by less than this share of the typical one.
_TIE = 1e-9
_LEAST_WEIGHT = 1e-6


def prepare(
    X: Matrix,
    n_clusters: int,
    *,
    n_neighbors: Count = 3,
    rotation_weight: NonNegative = 0.1,
    max_iter: Whole = 20,
    gpi_steps: Count = 50,
) -> Draw:
    """Minimise sqrt(sum d_ij S_ij) + alpha ||S||^2 + tr(F' L F) + lambda ||F R - Y||^2."""
    indices, distances, notes = _neighbors(X, n_neighbors + 1)
    alpha = max(float((distances[:, -1:] - distances).sum(axis=1).mean()) / 2, EPS)
    first_weights = _first_weights(distances)
    indices, distances = indices[:, :-1], distances[:, :-1]
    first_graph = averaged(neighbor_graph(indices, first_weights))
    cut_graph = first_graph * (first_graph >= _LEAST_WEIGHT)
    cut = _cut_embedding(cut_graph, n_clusters)
    # This graph decides the labels, though the refined one may be better connected.
    facts = {"alpha": alpha, "components": count_components(cut_graph), "notes": notes}
    first_F = leading_eigenpairs(-laplacian(first_graph), n_clusters)[1]

    def draw(rng: np.random.Generator) -> Clustering:
        labels = first_labels = _discretise(cut, rng)
        S, graph, F, Y = first_weights, first_graph, first_F, indicator(labels, n_clusters)
        R, objectives = polar(F.T @ Y), []
        for _ in track(range(max_iter), "AwSCGLD iterations", max_iter):
            view_weight = 0.5 / max(np.sqrt((distances * S).sum()), EPS)
            apart = ((F[:, None] - F[indices]) ** 2).sum(axis=2)
            S = project_on_simplex(-(view_weight * distances + apart / 2) / (2 * alpha))
            graph = averaged(neighbor_graph(indices, S))
            L = laplacian(graph)
            shifted = (2 * L.diagonal().max() * sparse.eye_array(len(F)) - L).tocsr()
            pull = rotation_weight * (Y @ R.T)
            with single_threaded_blas():
                F = power_iteration(shifted.dot, pull, F, steps=gpi_steps, tol=1e-9)
            R = polar(F.T @ Y)
            labels = (F @ R).argmax(axis=1)
            Y = indicator(labels, n_clusters)
            fit = np.sqrt((distances * S).sum()) + alpha * (S**2).sum() + np.vdot(F, L @ F)
            objectives.append(float(fit + rotation_weight * ((F @ R - Y) ** 2).sum()))
        moved = int((labels != first_labels).sum())
        details = {**facts, "objectives": objectives, "moved_by_refinement": moved}
        return Clustering(labels, F, partial(subgraph, graph), details=details)

    return draw


def _neighbors(X: Matrix, k: int) -> tuple[Array, Array, list[str]]:
    """Return the `k` nearest rows, their squared distances, and notes on the standardising."""
    if X.shape[1] <= _TOO_NARROW:
        note = (
            "AwSCGLD standardises each row, which would leave nothing of one or two columns, so "
            "it took the rows as they are"
        )
        return *nearest_neighbors(X, k), [note]
    indices, distances = standardised_neighbors(X, k)
    # A standardised row has a squared length of about its number of columns.
    crowded = int((distances[:, -1] <= _TIE * X.shape[1]).sum())
    note = (
        f"AwSCGLD standardises each row, which makes {crowded:,} of {X.shape[0]:,} rows equal to "
        "all their neighbours, so their clusters are arbitrary; it suits data of many columns"
    )
    return indices, distances, [note] if crowded else []


def _first_weights(distances: Array) -> Array:
    """Return the weights of all neighbours but the last; each row's add up to 1.

    If a row's neighbours are all equally far, as on a grid of rounded values, the formula gives
    0 / 0 and would cut the row off. Those neighbours share the weight.
    """
    weights = adaptive_weights(distances)[:, :-1]
    all_tied = distances[:, -1] - distances[:, 0] <= _TIE * distances[:, -1].mean()
    weights[all_tied] = 1 / max(1, weights.shape[1])
    return weights


def standardised_neighbors(X: Matrix, k: int) -> Neighbors:
    """Return the nearest neighbours once each *row* has mean 0 and deviation 1."""
    n, d = X.shape
    length = np.sqrt(max(d - 1, 1))
    if not sparse.issparse(X):
        centred = X - X.mean(axis=1, keepdims=True, dtype=np.float64)
        centred[np.ptp(X, axis=1) == 0] = 0
        centred *= length * inverse_or_zero(np.sqrt(squared_norms(centred)))[:, None]
        return nearest_neighbors(centred, k)
    X = X.astype(np.float64, copy=False)
    means, squares = X.mean(axis=1), squared_norms(X)
    variations = squares - d * means**2
    scales = length * np.sqrt(inverse_or_zero(variations * (variations > 1e-12 * squares)))
    scaled, offsets = scale_rows(X, scales), np.sqrt(d) * means * scales
    targets = Targets(scaled)

    def distances(rows: slice) -> Array:
        # Centring would fill the matrix in; it only removes the distance between the means.
        between_means = (offsets[rows, None] - offsets) ** 2
        return np.maximum(targets.squared_distances(scaled[rows]) - between_means, 0)

    return least_in_blocks(distances, (n, n), min(k, n - 1), skip_diagonal=True)


def project_on_simplex(Z: Array) -> Array:
    """Return the nearest matrix whose rows are non-negative and sum to 1."""
    Z = Z - Z.max(axis=1, keepdims=True)
    levels = (np.cumsum(np.sort(Z, axis=1)[:, ::-1], axis=1) - 1) / np.arange(1, Z.shape[1] + 1)
    return np.maximum(Z - levels.max(axis=1, keepdims=True), 0)


def _cut_embedding(graph: Matrix, n_clusters: int) -> Array:
    """Yu and Shi's normalised cut, with both of its offsets, on which the scores depend."""
    graph = graph + sparse.eye_array(graph.shape[0]) / 2
    vectors = leading_eigenpairs(normalize_affinity(graph, regularization=0.5), n_clusters)[1]
    vectors /= np.sqrt(graph.sum(axis=1) + 0.5)[:, None]
    return unit_rows(vectors / np.linalg.norm(vectors, axis=0))


def _discretise(U: Array, rng: np.random.Generator) -> Labels:
    """Rotate the rows of `U` towards the axes, from nearly orthogonal rows (Yu and Shi, 2003)."""
    n, c = U.shape
    # Zero rows, left by components beyond the c-th, are orthogonal to all and no use as axes.
    rows = U[squared_norms(U) > 0]
    axes, overlap = [rows[rng.integers(len(rows))]], np.zeros(len(rows))
    while len(axes) < c:
        overlap += np.abs(rows @ axes[-1])
        axes.append(rows[overlap.argmin()])
    Q, labels = np.column_stack(axes), np.full(n, -1)
    for _ in range(21):
        previous, labels = labels, (U @ Q).argmax(axis=1)
        if np.array_equal(labels, previous):
            break
        Q = polar(U.T @ indicator(labels, c))
    return labels
