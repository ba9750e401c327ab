import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from scipy.spatial.distance import cdist
from sklearn.cluster import KMeans, kmeans_plusplus
from threadpoolctl import threadpool_limits

from rsc_bench.numerics.copies import find_copies
from rsc_bench.numerics.kmeans.elkan import best_of_starts, lloyd
from rsc_bench.numerics.kmeans.landmarks import find_landmarks
from rsc_bench.numerics.kmeans.seeding import seed_rows
from rsc_bench.numerics.neighbors.exact import least_per_row, nearest_neighbors
from rsc_bench.numerics.rows import unit_rows


def brute_force(X, k):
    distances = cdist(X, X, "sqeuclidean")
    np.fill_diagonal(distances, np.inf)
    indices = np.argsort(distances, axis=1, kind="stable")[:, : min(k, len(X) - 1)]
    return indices, np.take_along_axis(distances, indices, axis=1)


@given(st.integers(0, 10_000), st.integers(1, 700), st.integers(1, 12), st.booleans())
def test_ties_and_duplicates_go_to_the_lowest_index(seed, n, k, compressed):
    X = np.random.default_rng(seed).integers(0, 3, (n, 5)).astype(float)
    indices, distances = nearest_neighbors(sparse.csr_array(X) if compressed else X, k)
    assert np.array_equal(indices, brute_force(X, k)[0])
    assert np.array_equal(distances, brute_force(X, k)[1])


@pytest.mark.parametrize("scale", [1e-30, 1, 1e30])
def test_exact_where_single_precision_cannot_tell_neighbours_apart(scale):
    rng = np.random.default_rng(0)
    X = scale * (1e4 * rng.random((3, 40))[rng.integers(3, size=1200)] + rng.random((1200, 40)))
    assert np.array_equal(nearest_neighbors(X, 7)[0], brute_force(X, 7)[0])


def test_tree_search_never_returns_the_row_itself():
    X = np.random.default_rng(0).random((2100, 3))
    X[:30] = X[0]
    indices, distances = nearest_neighbors(X, 5)
    assert (indices != np.arange(2100)[:, None]).all()
    np.testing.assert_allclose(distances, brute_force(X, 5)[1])


@pytest.mark.parametrize("n", [300, 2100])
@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array])
def test_queries(n, form):
    X, queries = np.split(np.random.default_rng(0).random((n + 20, 4)), [n])
    expected = cdist(queries, X).argsort(axis=1)[:, :3]
    assert np.array_equal(nearest_neighbors(X, 3, form(queries))[0], expected)


def test_least_entries_in_the_columns_beyond_the_last_whole_group():
    assert least_per_row(-np.arange(1000.0)[None], 3)[0].tolist() == [[999, 998, 997]]


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array])
def test_plain_kmeans_takes_the_steps_of_lloyds_algorithm(form):
    X = np.random.default_rng(0).random((300, 6))
    start = X[np.random.default_rng(1).choice(300, 8, replace=False)]
    _, centres = find_landmarks(form(X), 8, np.random.default_rng(1), max_iter=4)
    expected = KMeans(8, init=start, max_iter=4, tol=0).fit(X).cluster_centers_
    np.testing.assert_allclose(sparse.csr_array(centres).toarray(), expected, atol=1e-5)


@given(st.integers(0, 10_000), st.integers(1, 40), st.booleans())
def test_bounded_kmeans_equals_scikit_learns(seed, max_iter, compressed):
    X = np.random.default_rng(seed).random((400, 6))
    sum_of_squares, labels, _ = lloyd(
        sparse.csr_array(X) if compressed else X, X[:5], max_iter=max_iter
    )
    assert np.array_equal(labels, KMeans(5, init=X[:5], max_iter=max_iter, tol=0).fit(X).labels_)
    assert sum_of_squares == pytest.approx(
        sum(X[labels == j].var(0).sum() * sum(labels == j) for j in range(5))
    )


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array])
def test_starts_seeded_together_pick_the_rows_that_scikit_learn_picks(form):
    X, seeds = np.random.default_rng(0).random((200, 5)), list(range(7))
    expected = [kmeans_plusplus(X, 9, random_state=seed)[1] for seed in seeds]
    assert np.array_equal(seed_rows(form(X), 9, seeds), expected)


def test_wide_kmeans_separates_groups_too_close_for_single_precision():
    rng = np.random.default_rng(0)
    groups = rng.permutation(np.arange(1200) % 3)
    X = rng.normal(size=(1200, 900)) + np.array([0, 3, 1e5])[groups, None]
    labels = best_of_starts(X, 3, rng, n_init=2, max_iter=10).labels
    assert len(set(zip(groups, labels, strict=True))) == len(set(labels)) == 3


@given(st.integers(0, 10_000), st.booleans())
def test_copies_are_the_rows_that_numpy_calls_equal(seed, compressed):
    rng = np.random.default_rng(seed)
    X = rng.integers(2, size=(30, 3)) * rng.choice([-1.0, 1.0], size=(30, 3))
    copies = find_copies(sparse.csr_array(X) if compressed else X)
    assert np.array_equal(X[copies.first][copies.inverse], X)
    assert sorted(copies.counts) == sorted(np.unique(X, axis=0, return_counts=True)[1])


@pytest.mark.usefixtures("two_threads")
def test_threads_change_nothing():
    X = np.random.default_rng(0).random((2500, 20))
    with threadpool_limits(1):
        alone = nearest_neighbors(X, 5)
    assert np.array_equal(alone, nearest_neighbors(X, 5))


def test_unit_rows_of_a_memory_map_stay_on_disk(tmp_path):
    np.save(tmp_path / "X.npy", [[3.0, 4], [0, 0]])
    scaled = unit_rows(np.load(tmp_path / "X.npy", mmap_mode="r"))
    assert isinstance(scaled, np.memmap)
    np.testing.assert_allclose(scaled, [[0.6, 0.8], [0, 0]])
    assert unit_rows(scaled) is scaled
