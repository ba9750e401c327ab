"""How often the verdict finds structure where there is none, and misses it where there is some.

Each kind of data is drawn in several sizes and clustered by `auto`.
"""

import itertools

import numpy as np
import pandas as pd
from sklearn.datasets import make_circles, make_moons

from rsc_bench import cluster

ROWS, COLUMNS = (100, 300, 1000), (2, 3, 8, 30)


def categories(rng, n, count):
    shares = rng.dirichlet([4, 4, 4], count)
    return np.hstack([np.eye(3)[rng.choice(3, n, p=own)] for own in shares])


def gaussians(rng, n, d, apart):
    """Three round groups whose means are `apart` deviations from each other."""
    angles = 2 * np.pi * rng.integers(3, size=n) / 3
    X = rng.normal(size=(n, d))
    X[:, :2] += apart / np.sqrt(3) * np.column_stack([np.cos(angles), np.sin(angles)])
    return X


STRUCTURELESS = {
    "uniform": lambda rng, n, d: rng.random((n, d)),
    "one Gaussian": lambda rng, n, d: rng.normal(size=(n, d)),
    "correlated": lambda rng, n, d: rng.normal(size=(n, d)) @ rng.normal(size=(d, d)),
    "skewed": lambda rng, n, d: np.exp(0.8 * rng.normal(size=(n, d)) + rng.normal(size=(n, 1)) / 2),
    "ratings": lambda rng, n, d: rng.integers(1, 6, size=(n, d)),
    "categories": categories,
    "categories and noise": lambda rng, n, d: np.c_[categories(rng, n, 2), rng.normal(size=(n, d))],
}


def trials(rng):
    for n, d in itertools.product(ROWS, COLUMNS):
        for name, draw in STRUCTURELESS.items():
            yield name, draw(rng, n, d), int(rng.integers(2, 7))
        for apart in (3, 4, 6):
            yield f"Gaussians {apart} deviations apart", gaussians(rng, n, d, apart), 3
    for n, seed in itertools.product(ROWS, range(2)):
        yield "moons and rings", make_moons(n, noise=0.06, random_state=seed)[0], 2
        yield "moons and rings", make_circles(n, noise=0.06, factor=0.5, random_state=seed)[0], 2


if __name__ == "__main__":
    drawn = trials(np.random.default_rng(1))
    grades = pd.DataFrame([(name, cluster(X, c).verdict.grade) for name, X, c in drawn])
    print(pd.crosstab(grades[0], grades[1], rownames=["data"], colnames=["verdict"]))
