"""How often the verdict finds structure where there is none, and misses it where there is some.

Each kind of data is drawn in several sizes and clustered by `auto`: at a count that is given, and
at the one that it proposes.
"""

import itertools

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from sklearn.datasets import make_circles, make_moons

from rsc_bench import cluster

ROWS, COLUMNS, DRAWS = (100, 300, 1000), (2, 3, 8, 30), 3


def categories(rng, n, count):
    shares = rng.dirichlet([4, 4, 4], count)
    return np.hstack([np.eye(3)[rng.choice(3, n, p=own)] for own in shares])


def gaussians(rng, n, d, apart):
    """Three round groups whose means are `apart` deviations from each other."""
    angles = 2 * np.pi * rng.integers(3, size=n) / 3
    X = rng.normal(size=(n, d))
    X[:, :2] += apart / np.sqrt(3) * np.column_stack([np.cos(angles), np.sin(angles)])
    return X


def along_factors(rng, n, d, n_factors):
    """One Gaussian cloud whose columns measure a few hidden factors of equal variance."""
    return np.repeat(rng.normal(size=(n, n_factors)), d, axis=1) + rng.normal(
        0, 0.5, (n, n_factors * d)
    )


ONE_CLOUD = {
    "uniform": lambda rng, n, d: rng.random((n, d)),
    "one round Gaussian": lambda rng, n, d: rng.normal(size=(n, d)),
    "one Gaussian column": lambda rng, n, d: rng.normal(size=(n, 1)),
    "independent skewed columns": lambda rng, n, d: rng.lognormal(0, 0.8, (n, d)),
    "ratings": lambda rng, n, d: rng.integers(1, 6, size=(n, d)),
    "categories": categories,
    "categories and noise": lambda rng, n, d: np.c_[categories(rng, n, 2), rng.normal(size=(n, d))],
    "related columns, round in three factors": lambda rng, n, d: along_factors(rng, n, d, 3),
    "related columns, long in one factor": lambda rng, n, d: along_factors(rng, n, d, 1),
}


def trials(rng):
    for n, d, _ in itertools.product(ROWS, COLUMNS, range(DRAWS)):
        for name, draw in ONE_CLOUD.items():
            yield name, draw(rng, n, d), int(rng.integers(2, 7))
        for apart in (3, 4, 6):
            yield f"Gaussians {apart} deviations apart", gaussians(rng, n, d, apart), 3
    for n, seed in itertools.product(ROWS, range(2 * DRAWS)):
        yield "moons and rings", make_moons(n, noise=0.06, random_state=seed)[0], 2
        yield "moons and rings", make_circles(n, noise=0.06, factor=0.5, random_state=seed)[0], 2


def verdicts(name, X, count):
    proposed = cluster(X)
    return {
        "data": name,
        "given a count": cluster(X, count).verdict.grade,
        "at the proposed count": proposed.verdict.grade,
        "no structure": "no structure" in proposed.summary,
    }


if __name__ == "__main__":
    drawn = trials(np.random.default_rng(1))
    found = pd.DataFrame(Parallel(-1)(delayed(verdicts)(*trial) for trial in drawn))
    for column in ("given a count", "at the proposed count"):
        print(pd.crosstab(found["data"], found[column]).to_string())
    clear = found[found["given a count"] == "clear"]
    print(f"'no structure' is said of {clear['no structure'].sum()} of {len(clear)} clear sets")
    print(found.groupby("data")["no structure"].sum().to_string())
