from unittest import mock

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numba.core import caching
from scipy import sparse
from scipy.cluster.hierarchy import fcluster, linkage
from sklearn.datasets import make_blobs

from rsc_bench.methods.restarts.reseed.moves import merged
from rsc_bench.numerics.compiler import compiled
from rsc_bench.numerics.graphs.cuts import normalized_cut, weights_between
from rsc_bench.numerics.graphs.merging import coarsened
from rsc_bench.numerics.graphs.neighborhood import Neighborhood
from rsc_bench.numerics.graphs.ranked import build_graph, rank_graph
from rsc_bench.numerics.graphs.searched import Graph
from rsc_bench.numerics.graphs.trees import SpanningTree
from rsc_bench.numerics.linalg import diffusion
from rsc_bench.numerics.linalg.diffusion import sparse_times, strongest_source
from rsc_bench.numerics.neighbors.exact import nearest_neighbors
from rsc_bench.numerics.rows import unit_rows
from rsc_bench.scoring.metrics import same_partition


@given(st.integers(1, 40), st.integers(0, 4), st.sampled_from([0, 1000]))
def test_kernel_matches_the_dense_formula(n_clusters, steps, small_edges):
    rng = np.random.default_rng(n_clusters)
    walk = sparse.random_array((60, 60), density=0.05, format="csr", dtype=np.float32, rng=rng)
    seeds, clusters, amounts = (
        rng.integers(60, size=30),
        rng.integers(n_clusters, size=30),
        rng.random(30),
    )
    F = np.zeros((60, n_clusters))
    np.add.at(F, (seeds, clusters), amounts)
    heat = np.linalg.matrix_power(walk.toarray(), steps) @ F
    with mock.patch.object(diffusion, "_SMALL_EDGES", small_edges):
        found = strongest_source(walk, seeds, clusters, amounts, steps, np.full(60, -1))
    assert np.array_equal(found, np.where(heat.any(axis=1), heat.argmax(axis=1), -1))
    assert np.allclose(sparse_times(walk[:25], F), walk[:25] @ F, atol=1e-5)


def test_cut_is_the_normalised_cut_with_its_charges():
    graph = Graph.of(build_graph(np.random.default_rng(0).normal(size=(90, 3))))
    A, labels = graph.affinity.toarray(), np.arange(90) % 3
    kept = [
        A[own][:, own].sum() / (A[own].sum() + 2 * A.sum() / 90)
        for own in np.eye(3, dtype=bool)[:, labels]
    ]
    assert np.isclose(graph.guarded_cut(labels, 3), 3 - sum(kept))
    assert np.isclose(graph.guarded_cut(labels, 4), 5 - sum(kept))


def test_a_partition_of_pieces_has_the_cut_of_its_rows():
    graph = Graph.of(build_graph(np.random.default_rng(0).normal(size=(400, 3))))
    pieces = coarsened(graph.affinity, 50)
    labels = np.arange(pieces.max() + 1) % 3
    assert 3 < len(labels) <= 50
    assert np.isclose(
        graph.of_pieces(pieces).guarded_cut(labels, 3), graph.guarded_cut(labels[pieces], 3)
    )


def test_a_kernel_runs_with_nowhere_to_cache_it(monkeypatch):
    monkeypatch.setattr(caching.CacheImpl, "_locator_classes", [])

    def double(x):
        return 2 * x

    with pytest.raises(RuntimeError, match="cannot cache"):
        numba.njit(cache=True)(double)
    assert compiled(double)(21) == 42


def test_merging_rejoins_pieces_of_blobs():
    X, classes = make_blobs([200, 30, 80], cluster_std=0.3, random_state=1)
    pieces = 2 * classes + (
        X[:, 0] > np.array([X[classes == c, 0].mean() for c in range(3)])[classes]
    )
    assert same_partition(merged(Graph.of(build_graph(X)), pieces, 3), classes)


def test_a_zero_row_is_no_neighbour_of_unit_rows():
    X = unit_rows(np.random.default_rng(0).normal(size=(40, 100)))
    X[7] = 0
    assert np.flatnonzero(build_graph(X).toarray()[7]).tolist() == [7]


def test_spreading_on_the_reordered_graph_matches_the_dense_formula():
    graph = Graph.of(build_graph(np.random.default_rng(0).normal(size=(300, 2)), 3))
    walk, seeds = graph.affinity.toarray() / graph.degrees[:, None], np.arange(4)
    heat, fallback = np.linalg.matrix_power(walk, 3)[:, seeds], np.arange(300) + 10
    found = graph.spread(seeds, seeds, np.ones(4), 3, fallback)
    assert np.array_equal(found, np.where(heat.any(axis=1), heat.argmax(axis=1), fallback))


@given(st.integers(0, 999), st.integers(2, 8))
def test_the_widest_gaps_of_a_plain_tree_are_single_linkage(seed, count):
    X = np.random.default_rng(seed).normal(size=(40, 3))
    indices, squares = nearest_neighbors(X, 39)
    found = SpanningTree(X, indices, np.sqrt(squares), 1).cut_at_gaps(count, 1)
    assert same_partition(found, fcluster(linkage(X, "single"), count, "maxclust"))


def test_cohesion_matches_its_formula():
    links = rank_graph(np.array([[1, 2], [0, -1], [3, 0], [2, -1], [-1, -1]]))
    # The links 0-1 and 2-3 weigh 2 each, and 0-2 weighs 1.
    found = Neighborhood.of(links, np.ones(5)).cohesion(np.array([0, 0, 1, 1, 1]))
    assert found == pytest.approx((4 / 5 - 0.5) / 0.5 - np.sqrt(0.5) / 2)


@given(st.integers(0, 999), st.integers(1, 6), st.sampled_from([0, 0.03, 0.3]))
def test_the_normalised_cut_matches_the_dense_formula(seed, n_clusters, density):
    rng = np.random.default_rng(seed)
    A = rng.random((20, 20)) * (rng.random((20, 20)) < density)
    A, labels = A + A.T, rng.integers(n_clusters, size=20)
    members = np.eye(n_clusters, dtype=bool)[:, labels]
    shares = [A[own][:, ~own].sum() / A[own].sum() if A[own].any() else 1 for own in members]
    assert normalized_cut(sparse.csr_array(A), labels, n_clusters) == pytest.approx(np.mean(shares))
    between = weights_between(sparse.csr_array(A), labels, n_clusters).toarray()
    assert np.allclose(between, members @ A @ members.T)


def test_setting_an_isolated_node_apart_is_no_low_cut():
    triangles = sparse.block_diag([1 - np.eye(3), 1 - np.eye(3), np.zeros((1, 1))]).toarray()
    triangles[2, 3] = triangles[3, 2] = 1
    graph = sparse.csr_array(triangles)
    assert normalized_cut(graph, np.array([0, 0, 0, 0, 0, 0, 1]), 2) == 0.5
    assert normalized_cut(graph, np.array([0, 0, 0, 1, 1, 1, 1]), 2) == pytest.approx(1 / 7)


@given(st.integers(0, 999))
def test_the_rank_graph_matches_its_definition(seed):
    rng = np.random.default_rng(seed)
    nearest = np.array([rng.permutation(12)[:4] for _ in range(12)])
    nearest[rng.random((12, 4)) < 0.3] = -1
    S = np.zeros((12, 12))
    for row, rank in np.argwhere(nearest >= 0):
        S[row, nearest[row, rank]] = 1 / (rank + 1)
    graph = rank_graph(nearest)
    assert np.allclose(graph.toarray(), S + S.T)
    assert graph.nnz == np.count_nonzero(S + S.T)
