import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from scipy.cluster.hierarchy import cut_tree, linkage
from sklearn.cluster import KMeans, kmeans_plusplus
from sklearn.datasets import make_blobs

from rsc_bench.numerics.kmeans import Vectors, kmeans, plain
from rsc_bench.numerics.kmeans.elkan import lloyd
from rsc_bench.numerics.kmeans.landmarks import find_landmarks
from rsc_bench.numerics.kmeans.seeding import seed_rows
from rsc_bench.numerics.partitions import sum_of_squares
from rsc_bench.scoring.metrics import same_partition


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array])
def test_finding_landmarks_takes_the_steps_of_lloyds_algorithm(form):
    X = np.random.default_rng(0).random((300, 6))
    start = X[np.random.default_rng(1).choice(300, 8, replace=False)]
    _, centres = find_landmarks(form(X), 8, np.random.default_rng(1), max_iter=4)
    expected = KMeans(8, init=start, max_iter=4, tol=0).fit(X).cluster_centers_
    np.testing.assert_allclose(sparse.csr_array(centres).toarray(), expected, atol=1e-5)


@given(st.integers(0, 10_000), st.integers(1, 40), st.booleans())
def test_elkans_kmeans_equals_scikit_learns(seed, max_iter, compressed):
    X = np.random.default_rng(seed).random((400, 6))
    squares, labels, _ = lloyd(sparse.csr_array(X) if compressed else X, X[:5], max_iter=max_iter)
    assert np.array_equal(labels, KMeans(5, init=X[:5], max_iter=max_iter, tol=0).fit(X).labels_)
    assert squares == pytest.approx(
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
    labels = kmeans(X, 3, rng, solver="elkan", n_init=2, max_iter=10).labels
    assert len(set(zip(groups, labels, strict=True))) == len(set(labels)) == 3


def test_kmeans_on_many_clusters_is_no_worse_than_ten_library_starts():
    X = make_blobs(1200, centers=40, center_box=(-40, 40), random_state=0)[0]
    labels = kmeans(X, 40, np.random.default_rng(0), solver="plain", n_init=1).labels
    library = KMeans(40, n_init=10, random_state=0).fit(X).inertia_
    assert sum_of_squares(X, labels) <= 1.01 * library


@given(st.integers(0, 10_000), st.sampled_from(["scikit-learn", "elkan", "plain"]))
def test_every_solver_finds_shuffled_groups_and_reports_their_sum_of_squares(seed, solver):
    rng = np.random.default_rng(seed)
    groups = rng.permutation(np.arange(90) % 3)
    X = rng.normal(size=(90, 4)) + 30 * np.eye(4)[groups]
    fit = kmeans(X, 3, rng, solver=solver, n_init=3)
    assert same_partition(fit.labels, groups)
    assert fit.sum_of_squares == pytest.approx(
        sum(30 * X[groups == j].var(0).sum() for j in range(3))
    )


@given(st.integers(0, 10_000))
def test_the_plain_solver_ends_where_scikit_learn_does(seed):
    X = np.random.default_rng(seed).random((200, 3))
    expected = KMeans(4, init=X[:4], tol=0).fit(X).labels_
    assert np.array_equal(plain.lloyd(X, X[:4], max_iter=300).labels, expected)


def test_a_solver_refuses_a_seeding_that_it_lacks():
    with pytest.raises(ValueError, match="elkan has no init 'random'"):
        kmeans(np.eye(4), 2, np.random.default_rng(0), solver="elkan", init="random")


@given(st.integers(0, 999), st.integers(2, 8), st.sampled_from([(1, "ward"), (0, "centroid")]))
def test_merging_single_rows_matches_scipy(seed, count, rule):
    X, (evenness, method) = np.random.default_rng(seed).normal(size=(40, 3)), rule
    found = Vectors(X, np.ones(40), spherical=False).merged(np.arange(40), count, evenness)
    merges = linkage(X, method)
    merges[:, 2] = np.arange(39)  # Centroid heights can fall, but the order is what counts.
    assert same_partition(cut_tree(merges, count).ravel(), found)
