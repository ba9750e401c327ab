import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import linalg, sparse
from scipy.spatial.distance import cdist
from threadpoolctl import threadpool_limits

from rsc_bench.methods.restarts.paper.blocks import Block, BlockBuilder, nystrom_factor
from rsc_bench.methods.restarts.registry import restart_generator, run_restart
from rsc_bench.numerics.linalg.polar import random_orthonormal
from rsc_bench.numerics.rows import unit_rows
from rsc_bench.support.errors import InputError

both_algorithms = pytest.mark.parametrize("alg", ["1", "2"])


def sample(n=90, d=6, c=3, seed=0):
    rng = np.random.default_rng(seed)
    return unit_rows(rng.random((n, d))), rng.permutation(np.arange(n) % c)


def exact_kernel(X, labels, tau=1.0):
    return np.exp(-cdist(X, X, "sqeuclidean") / (2 * tau**2)) * (labels[:, None] == labels)


def normalised(A):
    return A / np.sqrt(np.outer(A.sum(axis=1), A.sum(axis=1)))


def build(X, labels, **options):
    return BlockBuilder(X, np.random.default_rng(0), **options).build(
        labels, np.arange(len(labels))
    )


@given(st.integers(0, 10_000), st.floats(0.3, 3), st.booleans())
def test_full_rank_factors_equal_the_exact_normalised_kernel(seed, tau, compressed):
    X, labels = sample(45, seed=seed)
    X[0], X[1] = 0, X[2]
    A, M = exact_kernel(X, labels, tau), np.random.default_rng(0).random((45, 2))
    affinity = build(
        sparse.csr_array(X) if compressed else X, labels, tau=tau, landmarks=15, rank=15
    )
    np.testing.assert_allclose(affinity.matrix().toarray(), normalised(A), atol=1e-8)
    values, U = affinity.eigenpairs()
    np.testing.assert_allclose(U @ (values[:, None] * (U.T @ M)), normalised(A) @ M, atol=1e-8)
    np.testing.assert_allclose(affinity.degrees(), A.sum(axis=1))
    leading = affinity.leading_vectors(3)
    np.testing.assert_allclose(normalised(A) @ leading, leading, atol=1e-8)
    np.testing.assert_allclose(leading.T @ leading, np.eye(3), atol=1e-8)


def test_truncated_factor_is_the_best_low_rank_part_of_the_nystrom_kernel():
    X, _ = sample(40)
    chosen = np.random.default_rng(0).choice(40, 12, replace=False)
    C = exact_kernel(X, np.zeros(40))[:, chosen]
    values, vectors = np.linalg.eigh(C @ np.linalg.pinv(C[chosen]) @ C.T)
    factor = nystrom_factor(X, np.arange(40), np.random.default_rng(0), tau=1, landmarks=12, rank=4)
    np.testing.assert_allclose(factor @ factor.T, (vectors * values)[:, -4:] @ vectors[:, -4:].T)


def test_degree_guard():
    assert Block.from_factor(np.array([[3.0], [-1], [0]])).degrees.tolist() == [6, 2, 1]


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(("landmarks", "rank"), [(15, 8), (20, 10)])
def test_both_error_bounds(seed, landmarks, rank):
    X, labels = sample(seed=seed)
    affinity = build(X, labels, tau=1.0, landmarks=landmarks, rank=rank)
    A, L_hat, degrees = exact_kernel(X, labels), affinity.matrix().toarray(), affinity.degrees()
    A_hat = L_hat * np.sqrt(np.outer(degrees, degrees))
    blocks = [np.ix_(labels == j, labels == j) for j in range(3)]
    rhos = [np.sqrt(30) * linalg.norm((A - A_hat)[block], 2) for block in blocks]
    rho, g = rhos[labels[degrees.argmin()]], 1 + np.exp(-2)
    error = linalg.norm(normalised(A) - L_hat, 2)
    assert 0 < rho < g
    assert error <= (
        linalg.norm(A - A_hat, 2) / g + max(rhos) * linalg.norm(A_hat, 2) / np.sqrt(g * (g - rho))
    )
    values, vectors = np.linalg.eigh(normalised(A))
    gap = values[-3] - values[-4]
    angle = linalg.subspace_angles(affinity.leading_vectors(3), vectors[:, -3:]).max()
    assert gap > error
    assert np.sin(angle) <= 2 * error / (gap - error)


def test_a_cycle_of_algorithm_2_follows_the_dense_formulas():
    X, labels = sample(45)
    A, Y, rng = exact_kernel(X, labels), np.eye(3)[labels], restart_generator(0)
    D = np.diag(A.sum(axis=1))
    Z = np.sqrt(D) @ Y / np.sqrt(np.diag(Y.T @ D @ Y))
    Q, M = random_orthonormal(3, 3, rng), random_orthonormal(45, 3, rng)
    for _ in range(2):
        M = linalg.polar(2 * normalised(A) @ M + 0.3 * Z @ Q.T)[0]
    options = {"rank": 15, "rotation_weight": 0.3, "gpi_steps": 2, "max_cycles": 1}
    result = run_restart("2", X, labels, 3, parameters=options)
    np.testing.assert_allclose(result.embedding, M, atol=1e-8)
    assert np.array_equal(result.labels, np.abs(M @ linalg.polar(M.T @ Z)[0]).argmax(axis=1))


@both_algorithms
@given(st.integers(0, 10_000), st.integers(2, 8))
def test_returns_its_start_in_input_order(alg, seed, c):
    X, start = sample(120, c=c, seed=seed)
    result = run_restart(alg, X, start, c, seed=seed)
    assert np.array_equal(result.labels, start)
    assert [cycle.moved for cycle in result.cycles] == [0] * len(result.cycles)
    assert result.cycles[0].criterion > 1e-3 > result.cycles[-1].criterion


def test_a_narrow_kernel_makes_algorithm_1_move_samples():
    X, start = sample()
    result = run_restart("1", X, start, 3, parameters={"tau": 0.01, "max_cycles": 3})
    assert result.cycles[0].moved == (result.cycles[0].labels != start).sum() > 0


@both_algorithms
@pytest.mark.usefixtures("two_threads")
def test_dense_sparse_and_memory_mapped_input_agree_on_any_thread_count(alg, tmp_path):
    X, start = sample(300)
    np.save(tmp_path / "X.npy", X)
    with threadpool_limits(1):
        expected = run_restart(alg, X, start, 3).embedding
    for form in (X, 7 * X, sparse.csr_matrix(X), np.load(tmp_path / "X.npy", mmap_mode="r")):
        np.testing.assert_allclose(run_restart(alg, form, start, 3).embedding, expected, atol=1e-7)


@both_algorithms
def test_one_row_duplicate_zero_and_empty_blocks(alg):
    X = np.vstack([sample(20)[0], np.ones((1, 6)), np.ones((70, 6)), np.zeros((5, 6))])
    start = np.repeat([0, 1, 2, 3], [20, 1, 70, 5])
    assert np.array_equal(run_restart(alg, X, start, 4).labels, start)
    with_empty = run_restart(alg, X, start + (start > 1), 6)
    assert set(with_empty.labels) == set(range(with_empty.labels.max() + 1))
    assert np.isfinite(with_empty.embedding).all()


@both_algorithms
@pytest.mark.parametrize("c", [1, 12])
def test_one_cluster_and_one_cluster_a_row(alg, c):
    X, start = sample(12, c=c)
    assert np.array_equal(run_restart(alg, X, start, c).labels, start)


@both_algorithms
def test_forms_no_matrix_of_a_blocks_size_squared(alg):
    X, start = sample(20_000, c=2)
    tracemalloc.start()
    run_restart(alg, X, start, 2)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10_000**2  # Not even of bytes.


def test_start_labels_may_be_any_symbols():
    X, start = sample()
    assert np.array_equal(run_restart("1", X, np.array(["a", "b", "c"])[start], 3).labels, start)


@pytest.mark.parametrize(
    ("alg", "start", "message"),
    [
        ("3", [0, 1, 0], "choose from: 1, 2, reseed, anneal"),
        ("1", [0, 1], "2 start labels for 3 samples"),
        ("1", [0, 1, 2], "3 clusters, but 2 are asked for"),
        ("1", [0, np.nan, 1], "missing value in row 2"),
        ("1", ["a", "b", None], "missing value in row 3"),
    ],
)
def test_refuses_bad_input(alg, start, message):
    with pytest.raises(InputError, match=message):
        run_restart(alg, np.eye(3), start, 2)
