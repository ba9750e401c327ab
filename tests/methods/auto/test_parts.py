"""The parts of the contest, each against SciPy or scikit-learn."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.stats import multivariate_normal
from sklearn.cluster import KMeans
from sklearn.datasets import make_blobs
from sklearn.metrics import adjusted_rand_score

from rsc_bench.methods.auto.tables.judge import agreement
from rsc_bench.numerics.agglomeration import agglomerate
from rsc_bench.numerics.graphs.trees import SpanningTree
from rsc_bench.numerics.kmeans import centroids
from rsc_bench.numerics.mixtures import Moments
from rsc_bench.numerics.neighbors.exact import nearest_neighbors
from rsc_bench.scoring.metrics import same_partition

SEEDS, COUNTS = st.integers(0, 999), st.integers(2, 8)


def points(seed, d=3):
    return np.random.default_rng(seed).normal(size=(40, d))


@given(SEEDS, COUNTS)
def test_merging_single_rows_is_wards_method(seed, count):
    X = points(seed)
    found = agglomerate(centroids._WardPieces(X, np.arange(40)), 40, count)
    assert same_partition(found, fcluster(linkage(X, "ward"), count, "maxclust"))


@given(SEEDS, COUNTS)
def test_the_widest_gaps_of_a_plain_tree_are_single_linkage(seed, count):
    X = points(seed)
    indices, squares = nearest_neighbors(X, 39)
    found = SpanningTree(X, indices, np.sqrt(squares), 1).cut_at_gaps(count, 1)
    assert same_partition(found, fcluster(linkage(X, "single"), count, "maxclust"))


@given(SEEDS, COUNTS)
def test_agreement_is_the_adjusted_rand_index(seed, count):
    first, second = np.random.default_rng(seed).integers(count, size=(2, 60))
    assert np.isclose(agreement([first, second])[0, 1], adjusted_rand_score(first, second))


@given(SEEDS, st.integers(1, 6))
def test_coefficients_give_the_gaussian_density(seed, d):
    X = points(seed, d)
    moments = Moments(X)
    fitted = moments.of_labels(np.arange(40) % 2)
    density = multivariate_normal(fitted.means[1], fitted.covariances[1]).logpdf(X)
    expected = density + np.log(0.5) + d / 2 * np.log(2 * np.pi)
    assert np.allclose(fitted.means[1], X[1::2].mean(axis=0), atol=1e-4)
    assert np.allclose(moments.terms @ fitted.coefficients()[1], expected, atol=1e-3)


def test_kmeans_on_many_clusters_is_no_worse_than_ten_library_starts():
    X = make_blobs(1200, centers=40, center_box=(-40, 40), random_state=0)[0]
    labels = centroids.best_kmeans(X, 40, np.random.default_rng(0), 1)
    library = KMeans(40, n_init=10, random_state=0).fit(X).inertia_
    assert centroids.sum_of_squares(X, labels) <= 1.01 * library
