"""Each fast route against the method's plain dense formulas."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import linalg, sparse
from scipy.spatial.distance import cdist

from rsc_bench.methods.api import run_baseline
from rsc_bench.methods.baselines import awscgld, bdrsc, dnsc, fgnsc, mkkm, uomvsc, uspec
from rsc_bench.numerics.graphs.bipartite import transfer_cut_embedding
from rsc_bench.numerics.linalg import dense
from rsc_bench.numerics.linalg.compression import compress

EPS = 2.0**-52
N, C = 70, 3


@pytest.fixture(autouse=True)
def several_tiles(monkeypatch):
    monkeypatch.setattr(dense, "_TILE_SIDE", 32)


@pytest.fixture
def X():
    rng = np.random.default_rng(0)
    return unit(rng.random((C, 9))[rng.integers(C, size=N)] + 0.25 * rng.standard_normal((N, 9)))


def unit(A):
    return A / np.linalg.norm(A, axis=1, keepdims=True)


def squared(A):
    return cdist(A, A, "sqeuclidean")


def near(A, k):
    """True where the column is among the row's k nearest others."""
    return (squared(A) + np.diag(np.full(len(A), np.inf))).argsort(axis=1).argsort(axis=1) < k


def laplacian(W):
    return np.diag(W.sum(axis=1)) - W


def normalised(W):
    return W / np.sqrt(np.outer(W.sum(axis=1), W.sum(axis=1)))


def least_vectors(L):
    return np.linalg.eigh(L)[1][:, :C]


def assert_same_up_to_rotation(A, B):
    np.testing.assert_allclose(A @ A.T, B @ B.T, atol=1e-6)


@pytest.mark.parametrize("name", ["rcut", "ncut"])
def test_cuts(X, name):
    W = np.exp(-squared(X) / (2 * cdist(X, X).mean() ** 2)) * (near(X, 5) | near(X, 5).T)
    result = run_baseline(name, X, C)
    np.testing.assert_allclose(result.affinity(None).toarray(), W, atol=1e-8)
    L = laplacian(W) if name == "rcut" else -normalised(W)
    assert_same_up_to_rotation(result.embedding, unit(least_vectors(L)))


def test_transfer_cut_equals_the_cut_of_the_whole_bipartite_graph():
    rng = np.random.default_rng(0)
    B = rng.random((40, 12)) ** 4
    values, vectors = np.linalg.eigh(
        normalised(np.block([[np.zeros((40, 40)), B], [B.T, np.zeros((12, 12))]]))
    )
    with_unused_landmark = sparse.csr_array(np.column_stack([np.zeros(40), B]))
    assert_same_up_to_rotation(
        transfer_cut_embedding(with_unused_landmark, C), unit(vectors[:40, -C:] * values[-C:])
    )


@pytest.mark.parametrize("metric", ["euclidean", "cosine"])
def test_uspec_links_are_exact_when_every_landmark_is_a_candidate(X, metric):
    X = X[:45]
    linked, distances = near(X, 4) | np.eye(45, dtype=bool), cdist(X, X)
    gaussian = np.exp(-((distances / distances[linked].mean()) ** 2) / 2)
    links = uspec.landmark_links(X, 1000, 5, metric, np.random.default_rng(0))
    expected = linked * (X @ X.T if metric == "cosine" else gaussian)
    np.testing.assert_allclose(links.toarray(), expected, atol=1e-6)


def test_dnsc_landmarks_are_the_means_of_their_subsets(X):
    owners, centres = dnsc.divide(X, 25, 4, np.random.default_rng(0))
    assert len(centres) == 25
    np.testing.assert_allclose(centres, [X[owners == j].mean(axis=0) for j in range(25)], atol=1e-6)


def test_dnsc_takes_the_excess_from_the_smallest_quotas():
    spreads = np.array([0.0, 2.2, 3.3, 4.5])
    assert dnsc.quotas(spreads, 10, np.random.default_rng(0)).tolist() == [1, 1, 3, 5]


def test_sesc(X):
    scaled = (X - X.min(axis=0)) / np.ptp(X, axis=0)
    A = np.exp(-squared(scaled) / (squared(scaled).mean() / 60)) * near(scaled, 10)
    P = A / A.sum(axis=1, keepdims=True)
    powers = [np.linalg.matrix_power(0.99 * (P + P.T) / 2, s) for s in range(21)]
    T = powers[20] + 0.01 * sum(powers[:20])
    Y = np.eye(N)
    for _ in range(10):
        V = unit(T @ Y)
        Y = Y + V
    result = run_baseline("sesc", X, C, parameters={"exemplars_per_cluster": N})
    assert_same_up_to_rotation(result.embedding, V)


@pytest.mark.parametrize("wide", [False, True])
@pytest.mark.parametrize("graph", ["released", "good-neighbors"])
def test_fgnsc(X, graph, wide):
    X = unit(np.hstack([X, 0.1 * np.random.default_rng(1).random((N, 80 * wide))]))
    G, M = 8 * X @ X.T, laplacian(1.0 * (near(X, 3) | near(X, 3).T)) / 18 + 0.01 * np.eye(N)
    Z = linalg.solve_sylvester(G, M, G)
    P = fgnsc.representation_factor(X, 8, 3)
    np.testing.assert_allclose(P @ P.T, Z.T @ Z, atol=1e-9)
    K = np.abs(Z.T @ Z) ** 5
    K /= K.max(axis=0) + EPS
    K /= K.sum(axis=1, keepdims=True)
    similarity, R = K + K.T, np.zeros((N, N))
    ranked = np.argsort(-similarity, axis=1)
    for i in range(N):
        if graph == "released":
            R[i, ranked[i, 1:8]] = similarity[i, ranked[i, :7]]
        else:
            R[i, [j for j in ranked[i] if i in ranked[j, :20]][1:8]] = 1 / 7
    np.fill_diagonal(R, 0)
    result = run_baseline("fgnsc", X, C, parameters={"alpha": 8, "graph": graph})
    np.testing.assert_allclose(result.affinity(None).toarray(), R + R.T, atol=1e-7)


def test_fgnsc_with_pca_is_fgnsc_of_the_projection():
    X = np.random.default_rng(0).random((N, 40))
    directions = np.linalg.svd(X - X.mean(axis=0))[2][: 6 * C]
    assert_same_up_to_rotation(
        run_baseline("fgnsc", X, C, parameters={"pca": True}).embedding,
        run_baseline("fgnsc", X @ directions.T, C).embedding,
    )


def test_mkkm_kernels(X):
    centring = np.eye(N) - 1 / N
    raw = [np.exp(-squared(X) / 2), (X @ X.T) ** 2, X @ X.T]
    for found, K in zip(mkkm.prepared_kernels(X, 1.0, 2), raw, strict=True):
        K = centring @ K @ centring
        np.testing.assert_allclose(found, K / np.sqrt(np.outer(np.diag(K), np.diag(K))), atol=1e-10)


def test_compression_keeps_the_leading_eigenvalues_or_declines(X):
    kernels = mkkm.prepared_kernels(X, 1.0, 2)
    np.testing.assert_allclose(
        np.linalg.eigvalsh(compress(kernels, C, 25).cores.sum(axis=0))[-C:],
        np.linalg.eigvalsh(kernels.sum(axis=0))[-C:],
        rtol=1e-8,
    )
    flat_spectrum = np.diag(np.linspace(1, 2, N))[None]
    assert compress(flat_spectrum, C, 25) is None


def test_mkkm_takes_the_same_step_on_kernels_reduced_to_their_range():
    rng = np.random.default_rng(0)
    basis, roots = np.linalg.qr(rng.normal(size=(N, 8)))[0], rng.normal(size=(3, 8, 8))
    cores = roots @ roots.transpose(0, 2, 1)
    whole, reduced = mkkm._WholeKernels(basis @ cores @ basis.T), mkkm._ReducedKernels(basis, cores)
    F, pull, weights = rng.normal(size=(N, C)), rng.normal(size=(N, C)), rng.random(3)
    expected = whole.improve(F, weights, pull, 4)
    np.testing.assert_allclose(reduced.improve(F, weights, pull, 4), expected, atol=1e-10)
    np.testing.assert_allclose(reduced.explained(expected), whole.explained(expected))


@given(st.integers(0, 10_000))
def test_mkkm_moves_raise_their_sum_and_empty_no_cluster(seed):
    rng = np.random.default_rng(seed)
    P, labels = rng.standard_normal((20, 4)), rng.permutation(np.arange(20) % 4)

    def total():
        return sum(P[labels == j, j].sum() / np.sqrt((labels == j).sum()) for j in range(4))

    before = total()
    mkkm.move_points(P, labels)
    assert set(labels) == {0, 1, 2, 3}
    assert total() > before


@pytest.mark.parametrize("name", ["mkkm", "awscgld"])
@pytest.mark.parametrize("seed", range(3))
def test_objective_never_rises(X, name, seed):
    objectives = np.array(run_baseline(name, X, C, seed=seed).details["objectives"])
    assert objectives[-1] < objectives[0]
    assert (np.diff(objectives) <= 1e-10 * objectives[0]).all()


def test_bdrsc_iterates_and_their_objective(X):
    G, B, F, objectives = X @ X.T, np.zeros((N, N)), np.zeros((N, C)), []
    for iterations in range(1, 9):
        Z = np.linalg.solve(G + 5 * np.eye(N), G + 5 * B)
        B = np.maximum(0, (Z + Z.T) / 2 - 0.1 / 10 * squared(F)) * (1 - np.eye(N))
        F = least_vectors(laplacian(B))
        found = bdrsc.solve(X, C, 5, 0.1, max_iter=iterations, tol=0)
        found_Z = found.Z_columns(slice(None)).T
        np.testing.assert_allclose(found.B, B, atol=1e-10)
        np.testing.assert_allclose(found_Z, Z, atol=1e-10)
        fit = ((X.T - X.T @ found_Z) ** 2).sum() / 2 + 2.5 * ((found_Z - found.B) ** 2).sum()
        objectives.append(fit + 0.1 * np.linalg.eigvalsh(laplacian(found.B))[:C].sum())
    assert (np.diff(objectives) < 0).all()


def test_bdrsc_keeps_the_fewest_entries_that_reach_the_share():
    values = np.array([[1.0, 4, 3, 2], [2, 2, 2, 2], [0, 0, 0, 0]])
    expected = [[0, 1, 0.75, 0], [1, 1, 0, 0], [0, 0, 0, 0]]
    np.testing.assert_allclose(bdrsc.strongest(values, 0.5).toarray(), expected)


@pytest.mark.parametrize(("reading", "sign"), [("corrected", 1), ("released", -1)])
def test_mvcmk(X, reading, sign):
    G, identity = X @ X.T, np.eye(N)
    kernels = [np.exp(-squared(X) / (t * squared(X).max())) for t in (0.01, 0.1, 1, 10)]
    kernels = [K / K.max() for K in [*kernels, G, G**2, G**4, (1 + G) ** 2, (1 + G) ** 4]]
    F, e, w = identity[:, :C], np.full(9, 1 / 9), 1
    for _ in range(4):
        K = w * np.tensordot(e, kernels, 1)
        Z = np.maximum(sign * np.linalg.solve(0.1 * identity + K, K - 0.01 / 4 * squared(F)), 0)
        h = np.array([np.trace((identity - Z).T @ K @ (identity - Z)) for K in kernels])
        w, e = 0.5 / np.sqrt(e @ h), (1 / h / (1 / h).sum()) ** 2
        used, F = F, least_vectors(laplacian((Z + Z.T) / 2))
    result = run_baseline("mvcmk", X, C, parameters={"beta": 0.01, "max_iter": 4, "sign": reading})
    np.testing.assert_allclose(result.affinity(None).toarray(), (Z + Z.T) / 2, atol=1e-8)
    assert_same_up_to_rotation(result.embedding, used)


def test_uomvsc_graph(X):
    ranked = np.sort(squared(X), axis=1)
    S = (ranked[:, [16]] - squared(X)) * near(X, 15)
    S /= S.sum(axis=1, keepdims=True)
    np.testing.assert_allclose(
        uomvsc.adaptive_graph(X, 15).toarray(), normalised(S + S.T), atol=1e-9
    )


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array])
def test_awscgld_neighbours_follow_the_correlation(X, form):
    X = X.clip(0.1) - 0.1
    expected = np.sort(2 * 8 * (1 - np.corrcoef(X)), axis=1)[:, 1:5]
    np.testing.assert_allclose(awscgld.standardised_neighbors(form(X), 4)[1], expected, atol=1e-9)


@given(st.lists(st.floats(-5, 5), min_size=3, max_size=3))
def test_no_point_of_the_simplex_is_nearer_than_the_projection(z):
    projection = awscgld.project_on_simplex(np.array([z]))
    grid = np.array([p for p in itertools.product(range(11), repeat=3) if sum(p) == 10]) / 10
    assert projection.min() >= 0
    assert projection.sum() == pytest.approx(1)
    assert cdist(projection, [z]).item() <= cdist(grid, [z]).min() + 1e-9
