import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import multivariate_normal

from rsc_bench.numerics.mixtures import Moments, term_sums


@given(st.integers(0, 999), st.integers(1, 6))
def test_coefficients_give_the_gaussian_density(seed, d):
    X = np.random.default_rng(seed).normal(size=(40, d))
    moments = Moments(X)
    fitted = moments.gaussians(term_sums(moments.terms, np.arange(40) % 2))
    density = multivariate_normal(fitted.means[1], fitted.covariances[1]).logpdf(X)
    expected = density + np.log(0.5) + d / 2 * np.log(2 * np.pi)
    assert np.allclose(fitted.means[1], X[1::2].mean(axis=0), atol=1e-4)
    assert np.allclose(moments.terms @ fitted.coefficients()[1], expected, atol=1e-3)
