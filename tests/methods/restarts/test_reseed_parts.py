from unittest import mock

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numba.core import caching
from scipy import sparse
from sklearn.datasets import make_blobs
from threadpoolctl import threadpool_limits

from rsc_bench.methods.restarts.reseed.moves import merged
from rsc_bench.numerics.compiler import compiled
from rsc_bench.numerics.copies import find_copies
from rsc_bench.numerics.graphs.merging import coarsened
from rsc_bench.numerics.graphs.ranked import build_graph
from rsc_bench.numerics.graphs.searched import Graph
from rsc_bench.numerics.linalg import diffusion
from rsc_bench.numerics.linalg.diffusion import sparse_times, strongest_source
from rsc_bench.numerics.neighbors.approximate import approximate_neighbors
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


@pytest.mark.usefixtures("two_threads")
def test_approximate_neighbors_recall_the_exact_ones_on_any_threads():
    rng = np.random.default_rng(0)
    X = rng.normal(size=(8000, 5)) @ rng.normal(size=(5, 30)) + 1e7
    indices, distances = approximate_neighbors(X, 10)
    exact = nearest_neighbors(X, 10)[0]
    assert (indices[:, :, None] == exact[:, None]).any(axis=2).mean() > 0.97
    assert np.allclose(distances, ((X[indices] - X[:, None]) ** 2).sum(axis=2), rtol=1e-3)
    with threadpool_limits(1):
        assert np.array_equal(approximate_neighbors(X, 10)[0], indices)


def test_approximate_neighbors_fill_short_lists_and_skip_the_row_itself():
    X = np.random.default_rng(0).normal(size=(2400, 8))
    X[:50] = X[0]
    indices = approximate_neighbors(X, 2000)[0]
    assert indices.min() == 0
    assert not (indices == np.arange(2400)[:, None]).any()


@given(st.integers(0, 100), st.sampled_from([np.asarray, sparse.csr_array]))
def test_distinct_rows_match_numpy(seed, form):
    X = np.random.default_rng(seed).choice([-1.0, -0.0, 0.0, 1.0, 2.0], (200, 3))
    firsts, copy_of, _ = find_copies(form(X))
    assert np.array_equal(firsts, np.sort(np.unique(X + 0.0, axis=0, return_index=True)[1]))
    assert np.array_equal(X[firsts][copy_of], X)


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


def test_approximate_neighbors_are_precise_in_tight_groups_far_apart():
    X = make_blobs(3000, 8, centers=6, center_box=(-300, 300), random_state=0)[0]
    indices, exact = approximate_neighbors(X, 5)[0], nearest_neighbors(X, 5)[0]
    assert (indices == exact).mean() > 0.99


def test_spreading_on_the_reordered_graph_matches_the_dense_formula():
    graph = Graph.of(build_graph(np.random.default_rng(0).normal(size=(300, 2)), 3))
    walk, seeds = graph.affinity.toarray() / graph.degrees[:, None], np.arange(4)
    heat, fallback = np.linalg.matrix_power(walk, 3)[:, seeds], np.arange(300) + 10
    found = graph.spread(seeds, seeds, np.ones(4), 3, fallback)
    assert np.array_equal(found, np.where(heat.any(axis=1), heat.argmax(axis=1), fallback))
