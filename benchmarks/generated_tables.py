"""Random tables, and random variants of real ones, from which `auto`'s judge learns.

Each function returns rows and their groups; strays have the group -1. A category is a run of 0/1
columns.
"""

import numpy as np
from generated_shapes import group_sizes, log_uniform, turned, with_strays


def hidden_groups(rng):
    """Groups in a few hidden dimensions: alike or not in spread, and some made of parts."""
    k, d = int(log_uniform(rng, 2, 24)), rng.integers(2, 12)
    sizes = group_sizes(rng, max(int(log_uniform(rng, 150, 1500)), 30 * k), k)
    centres = rng.normal(size=(k, d))
    distances = np.linalg.norm(centres[:, None] - centres, axis=2) + np.diag(np.full(k, np.inf))
    centres *= log_uniform(rng, 2.5, 14) / np.median(distances.min(axis=1))
    stretch, unlike = rng.choice([0, 0.4, 0.8]), rng.choice([0, 0.2, 0.5])
    bend, has_tails, parts = rng.choice([0, 0, 1.5]), rng.random() < 0.3, []
    for n, centre in zip(sizes, centres, strict=True):
        points = rng.normal(size=(n, d))
        if has_tails:
            points /= np.sqrt(rng.chisquare(5, (n, 1)) / 4)
        points = turned(rng, points * rng.lognormal(-stretch / 2, stretch, d))
        along = rng.uniform(-2, 2, n)
        curve = np.column_stack([along, np.cos(1.5 * along)]) @ rng.normal(size=(2, d))
        parts.append(centre + rng.lognormal(0, unlike) * points + bend * curve / np.sqrt(d / 2))
    return np.vstack(parts), np.repeat(range(k), sizes)


def make_table(rng):
    """Measure hidden groups by columns that may be mixed, idle, skewed, rounded or categories."""
    X, groups = hidden_groups(rng)
    n, d = X.shape
    if rng.random() < 0.6:
        width = int(log_uniform(rng, max(d, 4), 50))
        X = X @ rng.normal(size=(d, width)) / np.sqrt(d)
        X += rng.uniform(0.1, 1) * rng.normal(size=X.shape)
    n_idle = max(4 - X.shape[1], rng.choice([0, 0, rng.integers(1, X.shape[1] + 2)]))
    idle = rng.normal(size=(n, n_idle)) if rng.random() < 0.6 else rng.uniform(-2, 2, (n, n_idle))
    X, groups = with_strays(rng, np.hstack([X, idle]), groups)
    if rng.random() < 0.35:
        skewed = rng.random(X.shape[1]) < rng.uniform(0.3, 1.3)
        standard = (X - X.mean(axis=0)) / X.std(axis=0)
        X[:, skewed] = np.exp(rng.uniform(0.5, 1.5) * standard[:, skewed].clip(-5, 5))
    if rng.random() < 0.25:
        rounded = rng.random(X.shape[1]) < rng.random()
        X[:, rounded] = np.round(rng.uniform(1, 3) * X / X.std(axis=0))[:, rounded]
    if rng.random() < 0.6:
        X *= log_uniform(rng, 1, 1000, X.shape[1])
    return (with_categories(rng, X) if rng.random() < 0.3 else X), groups


def with_categories(rng, X):
    """Turn some columns into categories, by cutting each at a few random quantiles."""
    share, columns = rng.uniform(0.3, 1.2), []
    for column in X.T[rng.permutation(X.shape[1])[:40]]:
        if rng.random() < share:
            cuts = np.quantile(column, rng.uniform(0.05, 0.95, rng.integers(1, 5)))
            codes = np.digitize(column, np.sort(cuts))
            column = codes[:, None] == np.unique(codes)
        columns.append(column)
    return np.column_stack(columns).astype(float)


def variant_of(rng, X, classes, *, has_categories):
    """Return some classes of a real table, with fewer rows and perhaps fewer or coarser columns."""
    k = classes.max() + 1
    kept = rng.choice(k, rng.integers(2, k + 1), replace=False)
    chances = np.where(np.isin(classes, kept), rng.lognormal(0, 0.5, k)[classes], 0)
    size = min(int(log_uniform(rng, 200, 1500)), int(0.8 * np.count_nonzero(chances)))
    rows = rng.choice(len(X), size, replace=False, p=chances / chances.sum())
    X, classes = X[rows], np.unique(classes[rows], return_inverse=True)[1]
    if has_categories:
        return X, classes
    if rng.random() < 0.5:
        X = X[:, rng.permutation(X.shape[1])[: max(4, int(X.shape[1] * rng.uniform(0.4, 0.9)))]]
    return (with_categories(rng, X) if rng.random() < 0.3 else X), classes
