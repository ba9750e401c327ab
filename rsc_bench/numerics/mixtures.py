"""Mixtures of Gaussians. With each point's products held once, a step is two matrix products."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from rsc_bench.numerics.linalg.pca import principal_axes
from rsc_bench.numerics.rows import indicator
from rsc_bench.support.records import Array, Labels

# In so few dimensions the density is seen clearly, and clusters are shapes.
SHAPE_DIMENSIONS = 3

_MOST_DIMENSIONS = 25
_MOST_STEPS = 25
_TOLERANCE = 1e-3


@dataclass(frozen=True)
class Gaussians:
    """A share, a mean and a covariance for each cluster."""

    shares: Array
    means: Array
    covariances: Array

    def coefficients(self) -> Array:
        """Return what turns a point's `Moments.terms` into its log-density in each cluster."""
        precisions = np.linalg.inv(self.covariances)
        linear = np.einsum("kij,kj->ki", precisions, self.means)
        rows, columns = np.triu_indices(self.means.shape[1])
        quadratic = -precisions[:, rows, columns] * np.where(rows == columns, 0.5, 1)
        log_volumes = np.linalg.slogdet(self.covariances)[1]
        constant = np.log(self.shares) - (log_volumes + (linear * self.means).sum(axis=1)) / 2
        return np.column_stack([constant, linear, quadratic])


class Moments:
    """Points of mean variance 1, on at most 25 principal axes, ready for fitting Gaussians."""

    def __init__(self, points: Array) -> None:
        if points.shape[1] > _MOST_DIMENSIONS:
            points = principal_axes(points, _MOST_DIMENSIONS).apply(points)
        n, self._d = points.shape
        self._pairs = np.triu_indices(self._d)
        # Shapes may be as thin as lines. In a table, a thin direction is mostly rounding or copies.
        self.is_shape = self._d <= SHAPE_DIMENSIONS
        self._least_variance = 1e-5 if self.is_shape else 1e-2
        points = points.astype(np.float64 if self.is_shape else np.float32)
        products = points[:, self._pairs[0]] * points[:, self._pairs[1]]
        self.terms = np.column_stack([np.ones(n, points.dtype), points, products])

    def gaussians(self, sums: Array, *, tied: bool = False) -> Gaussians:
        """Return the Gaussians of clusters whose `terms` have these sums.

        Each covariance leans to the pooled one, as if a few more points had been drawn from that.
        """
        d, sums = self._d, sums.astype(np.float64)
        sizes = sums[:, 0] + 1e-6
        means = sums[:, 1 : d + 1] / sizes[:, None]
        scatters = np.empty((len(sizes), d, d))
        scatters[:, *self._pairs] = scatters[:, *self._pairs[::-1]] = sums[:, d + 1 :]
        scatters -= sizes[:, None, None] * means[:, :, None] * means[:, None]
        pooled, leaning = scatters.sum(axis=0) / sizes.sum(), 0.2 * d if self.is_shape else d
        covariances = (scatters + leaning * pooled) / (sizes + leaning)[:, None, None]
        if tied:
            covariances[:] = pooled
        return Gaussians(sizes / sizes.sum(), means, covariances + self._least_variance * np.eye(d))

    def log_volume(self, labels: Labels) -> float:
        """Return the mean log-determinant of the covariance of each point's cluster."""
        gaussians = self.gaussians(term_sums(self.terms, labels))
        return float(gaussians.shares @ np.linalg.slogdet(gaussians.covariances)[1])

    def gains(self, partitions: list[Labels]) -> Array:
        """Return each partition's gain in likelihood over one cluster, as a share of the best."""
        as_one = self.log_volume(np.zeros_like(partitions[0]))
        gains = np.array([as_one - self.log_volume(labels) for labels in partitions])
        return gains / max(gains.max(), 1e-3)

    def likelihood(self, start: Labels, steps: int) -> float:
        """Return the mean log-likelihood, less a constant, after `steps` of EM from `start`."""
        return expectation_maximization(
            self.terms, lambda sums: self.gaussians(sums).coefficients(), start, steps
        )[1]

    def mixture(self, start: Labels, *, tied: bool = False, rows: Array | None = None) -> Labels:
        """Return the labels that EM reaches from `start`.

        Given `rows`, to which `start` then belongs, only those shape the Gaussians.
        """

        def coefficients(sums: Array) -> Array:
            return self.gaussians(sums, tied=tied).coefficients()

        fitted = self.terms if rows is None else self.terms[rows]
        found, _ = expectation_maximization(fitted, coefficients, start)
        return likeliest(self.terms, found)


def term_sums(terms: Array, labels: Labels) -> Array:
    """Return the sum of each cluster's `terms`."""
    return indicator(labels, labels.max() + 1).astype(terms.dtype).T @ terms


def likeliest(terms: Array, coefficients: Array) -> Labels:
    """Return the cluster in which each row has the highest density."""
    return (terms @ coefficients.T).argmax(axis=1)


def expectation_maximization(
    terms: Array, coefficients: Callable[[Array], Array], start: Labels, steps: int = _MOST_STEPS
) -> tuple[Array, float]:
    """Fit a mixture whose log-densities are linear in the rows' `terms`.

    `coefficients` turns the clusters' sums of terms into those linear maps. Return the last maps,
    and the mean log-likelihood.
    """
    sums, likelihood = term_sums(terms, start), -np.inf
    for _ in range(steps):
        maps = coefficients(sums).astype(terms.dtype)
        densities = maps @ terms.T
        peaks = densities.max(axis=0)
        densities -= peaks
        # The floor keeps subnormal numbers out, which are slow.
        memberships = np.exp(np.maximum(densities, -40, out=densities), dtype=np.float32)
        totals = memberships.sum(axis=0)
        before, likelihood = likelihood, float((peaks + np.log(totals)).mean())
        if abs(likelihood - before) < _TOLERANCE:
            break
        memberships /= totals
        sums = memberships @ terms
    return maps, likelihood
