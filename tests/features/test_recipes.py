import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from sklearn.decomposition import PCA
from sklearn.feature_extraction.text import TfidfTransformer
from sklearn.preprocessing import StandardScaler
from threadpoolctl import threadpool_limits

from rsc_bench.data.dataset import Dataset
from rsc_bench.features.registry import make_features
from rsc_bench.features.text import count_terms
from rsc_bench.numerics.linalg.pca import principal_axes
from rsc_bench.numerics.rows import dense
from rsc_bench.support.errors import InputError

KINDS = ["table", "image", "face", "text"]


def make(samples, kind, shape=None):
    return make_features(Dataset("", samples, image_shape=shape), kind)


def counts(n=30, width=144):
    return np.random.default_rng(0).poisson(1, (n, width)).astype(np.uint8)


def cosines(X):
    return dense(X) @ dense(X).T


def test_table_matches_scikit_learn_despite_offsets_and_constant_columns():
    X = np.random.default_rng(0).normal(size=(50, 4)) * [1e-9, 1, 1e9, 0] + [0, 1e9, 0, 0.1]
    assert np.allclose(make(X, "table"), StandardScaler().fit_transform(X), atol=1e-5)


def test_wide_table_keeps_the_leading_components():
    X = counts(200)
    expected = PCA(50, svd_solver="full").fit_transform(StandardScaler().fit_transform(X))
    assert np.allclose(np.abs(make(X, "table")), np.abs(expected), atol=1e-2)


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array])
@pytest.mark.parametrize("shape", [(80, 30), (30, 80)])
def test_principal_axes_match_scikit_learn(form, shape):
    X = np.random.default_rng(0).normal(size=shape) * 0.7 ** np.arange(shape[1]) + 3
    found = principal_axes(form(X), 4).apply(form(X))
    assert np.allclose(np.abs(found), np.abs(PCA(4).fit_transform(X)), atol=1e-4)


def test_text_matches_scikit_learn():
    expected = TfidfTransformer(sublinear_tf=True).fit_transform(counts().astype(float))
    assert np.allclose(dense(make(counts(), "text")), expected.toarray())


def test_terms_are_shared_words_or_else_all_words():
    matrix, terms = count_terms(["the cat, cat and dog", "a cat", "dog fish", ""])
    assert terms == ["cat", "dog"]
    assert matrix.toarray().tolist() == [[2, 1], [1, 0], [0, 1], [0, 0]]
    assert count_terms(["cat", "dog"])[1] == ["cat", "dog"]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.usefixtures("two_threads")
def test_storage_row_order_and_threads_do_not_matter(kind, tmp_path):
    X = counts()
    expected = cosines(make(X, kind))
    np.save(tmp_path / "X.npy", X)
    for same in (X.astype(np.float32), sparse.csr_array(X), np.load(tmp_path / "X.npy", "r")):
        assert np.allclose(cosines(make(same, kind)), expected, atol=1e-2)
    assert np.allclose(cosines(make(X[::-1], kind)), expected[::-1, ::-1], atol=1e-2)
    with threadpool_limits(1):
        alone = make(X, kind)
    assert np.array_equal(dense(alone), dense(make(X, kind)))


@given(st.sampled_from(KINDS), st.integers(1, 5), st.integers(1, 6), st.integers(0, 2))
def test_tiny_constant_and_zero_data_give_finite_rows(kind, n, side, most):
    X = np.random.default_rng(n).integers(most + 1, size=(n, side * side))
    features = dense(make(X, kind))
    assert len(features) == n
    assert np.isfinite(features).all()


@pytest.mark.parametrize("shape", [(12, 20), (20, 12, 3), (70, 110)])
def test_image_tells_the_direction_of_stripes(shape):
    rng = np.random.default_rng(0)
    upright = np.arange(24) % 2
    waves = np.sin(np.indices(shape)[:2] * 12 / max(shape))[upright]
    X = make((waves + 0.1 * rng.normal(size=waves.shape)).reshape(24, -1), "image", shape)
    assert np.array_equal(upright[(cosines(X) - 2 * np.eye(24)).argmax(axis=1)], upright)


def test_image_tells_flat_colours_apart():
    X = make(np.tile(np.eye(3), (4, 16)), "image", (4, 4, 3))
    assert np.array_equal(cosines(X)[0] > 0.99, np.arange(12) % 3 == 0)


def test_face_ignores_brightness_and_contrast():
    X = counts().astype(float)
    X[1] = 3 * X[0] + 5
    assert cosines(make(X, "face"))[0, 1] > 0.999


@pytest.mark.parametrize(
    ("samples", "kind", "shape", "cause"),
    [
        (["cat"], "image", None, "not documents"),
        (["cat"], "table", None, "not documents"),
        (["the", "and"], "text", None, "stop words"),
        (-np.ones((3, 4)), "text", None, "negative"),
        (np.ones((3, 5)), "face", None, "image_shape"),
        (np.ones((3, 5)), "image", (2, 2), "does not fit"),
        (np.full((3, 4), np.nan), "image", None, "missing value"),
    ],
)
def test_unsuitable_data_is_refused(samples, kind, shape, cause):
    with pytest.raises(InputError, match=cause):
        make(samples, kind, shape)
