"""Random shapes in two or three dimensions, from which `auto`'s judge learns.

`make_shapes(rng)` returns points and their groups. Noise, outliers and bridges have the group -1.
"""

import numpy as np
from scipy.spatial import KDTree
from scipy.stats import special_ortho_group


def log_uniform(rng, low, high, size=None):
    return np.exp(rng.uniform(np.log(low), np.log(high), size))


def group_sizes(rng, n_rows, n_groups):
    """Return equal sizes, or somewhat or very unequal ones."""
    shares = rng.lognormal(0, rng.choice([0, 0.4, 1.0]), n_groups)
    return np.maximum(n_rows * shares / shares.sum(), 8).astype(int)


def turned(rng, points):
    return points @ special_ortho_group.rvs(points.shape[1], random_state=rng)


def on_circle(angles, radii=1.0):
    return np.column_stack([radii * np.cos(angles), radii * np.sin(angles)])


def blurred(rng, curve, width):
    """Spread the points of a curve by Gaussian or by uniform noise."""
    if rng.random() < 0.5:
        return curve + rng.normal(0, width, curve.shape)
    return curve + rng.uniform(-2 * width, 2 * width, curve.shape)


def figure(rng, n):
    """Return one group of about unit size: a cloud, a solid, or a curve."""
    kind = rng.choice(["cloud", "cloud", "disc", "box", "ring", "arc", "wave", "zigzag", "line"])
    along = (rng.permutation(n) + rng.random(n)) / n if rng.random() < 0.5 else rng.random(n)
    aspect, width = [1, log_uniform(rng, 0.25, 1)], log_uniform(rng, 0.02, 0.12)
    if kind == "cloud":
        return rng.normal(0, 0.3, (n, 2)) * aspect
    if kind == "disc":
        return on_circle(2 * np.pi * along, 0.7 * np.sqrt(rng.random(n))) * aspect
    if kind == "box":
        return rng.uniform(-0.7, 0.7, (n, 2)) * aspect
    if kind in ("ring", "arc"):
        turns = 1 if kind == "ring" else rng.uniform(0.3, 0.8)
        return blurred(rng, on_circle(2 * np.pi * turns * along, 1.3), width)
    height = np.sin(2 * np.pi * rng.uniform(0.7, 2.5) * along)
    height = {"wave": height, "zigzag": np.arcsin(height), "line": 0 * height}[kind]
    return blurred(rng, np.column_stack([3 * along - 1.5, 0.35 * height]), width)


def figures(rng, n_rows):
    """Figures of unlike sizes and densities, each pushed from the middle until it has room."""
    sizes = group_sizes(rng, n_rows, rng.integers(2, 10))
    scales = np.sort(rng.lognormal(0, rng.choice([0.1, 0.5]), len(sizes)))[::-1]
    room, placed = log_uniform(rng, 0.8, 6), []
    for n, scale in zip(np.maximum(sizes, 30), scales, strict=True):
        points = turned(rng, figure(rng, n)) * scale
        if placed:
            others = KDTree(np.vstack(placed))
            spacing = max(_spacing(points), np.median([_spacing(each) for each in placed]))
            step = 0.1 * scale * on_circle(rng.uniform(0, 2 * np.pi, 1))
            while np.quantile(others.query(points)[0], 0.02) < room * spacing:
                points = points + step
        placed.append(points)
    return placed


def _spacing(points):
    return np.median(KDTree(points).query(points, 7)[0][:, -1])


def parallel_curves(rng, n_rows):
    """Rings within rings, the arms of a spiral, or stripes; neighbours are one unit apart."""
    k, kind = rng.integers(2, 6), rng.choice(["rings", "spiral", "stripes"])
    width, turns, length = rng.uniform(0.03, 0.17), rng.uniform(0.6, 1.6), rng.uniform(3, 12)
    height, first_radius, curves = rng.choice([0, 0.5, 1]), rng.choice([0.1, 1, 2]), []
    for place in range(k):
        n = max(n_rows // k, 150)
        along = (np.arange(n) + rng.random(n)) / n
        if kind == "rings":
            curve = on_circle(2 * np.pi * along, first_radius + place)
        elif kind == "spiral":
            along = np.sqrt(along) * turns
            curve = on_circle(2 * np.pi * (along + place / k), k * (along + 0.3))
        else:
            curve = np.column_stack([length * along, place + 0.5 * height * np.sin(length * along)])
        curves.append(blurred(rng, curve, width))
    return curves


def clouds(rng, n_rows, most_groups=36, rows_per_group=50):
    """Gaussians or heavier tails, round or long, from overlapping to far apart."""
    k, d = int(log_uniform(rng, 2, most_groups)), rng.choice([2, 2, 2, 3])
    sizes = group_sizes(rng, max(n_rows, rows_per_group * k), k)
    spreads = rng.lognormal(0, rng.choice([0, 0.25, 0.6]), k)
    stretch, distance = rng.choice([0, 0.3, 0.7]), log_uniform(rng, 2.6, 8)
    has_tails, centres, found = rng.random() < 0.2, np.zeros((1, d)), []
    for place in range(1, k):
        step = rng.normal(size=d)
        centre = centres[rng.integers(place)].copy()
        least = distance * (spreads[:place] + spreads[place]) / 2
        while (np.linalg.norm(centres - centre, axis=1) < least).any():
            centre += 0.5 * step / np.linalg.norm(step)
        centres = np.vstack([centres, centre])
    for n, centre, spread in zip(sizes, centres, spreads, strict=True):
        points = rng.standard_t(4, (n, d)) / 1.3 if has_tails else rng.normal(size=(n, d))
        found.append(centre + spread * turned(rng, points * rng.lognormal(0, stretch, d)))
    return found


def with_strays(rng, X, groups):
    """Perhaps add scattered rows, a few far ones, or a small far group that is real."""
    n, d = X.shape
    least, most = np.quantile(X, [0.002, 0.998], axis=0)
    middle, reach = (least + most) / 2, (most - least) / 2
    strays = [np.empty((0, d))]
    if rng.random() < 0.3:
        count = int(n * rng.uniform(0.02, 0.2))
        strays.append(middle + reach * rng.uniform(1, 1.6) * rng.uniform(-1, 1, (count, d)))
    if rng.random() < 0.25:
        strays.append(middle + reach * rng.normal(0, 2, (rng.integers(1, 10), d)))
    if rng.random() < 0.12:
        for _ in range(rng.integers(1, 4)):
            direction = rng.normal(size=d)
            centre = middle + reach * rng.uniform(1.5, 3) * direction / np.abs(direction).max()
            spread = X[groups == 0].std(axis=0) * rng.uniform(0.1, 1)
            rare = centre + np.minimum(spread, reach / 8) * rng.normal(
                size=(rng.integers(3, 16), d)
            )
            X, groups = np.vstack([X, rare]), np.r_[groups, [groups.max() + 1] * len(rare)]
    strays = np.vstack(strays)
    return np.vstack([X, strays]), np.r_[groups, np.full(len(strays), -1)]


def with_bridges(rng, X, groups):
    """Join some groups to the nearest other by a thin line of points."""
    bridges = []
    for group in rng.choice(groups.max() + 1, rng.integers(1, 4)):
        start, others = rng.choice(X[groups == group]), X[groups != group]
        end = others[np.linalg.norm(others - start, axis=1).argmin()]
        along = rng.random((max(5, int(0.04 * np.sum(groups == group))), 1))
        bridges.append(start + along * (end - start))
    bridges = np.vstack(bridges)
    return np.vstack([X, bridges]), np.r_[groups, np.full(len(bridges), -1)]


def make_shapes(rng):
    """Return the points of one random scene, and their groups."""
    scene = rng.choice([figures, clouds, parallel_curves], p=[0.45, 0.4, 0.15])
    parts = scene(rng, int(log_uniform(rng, 200, 2500)))
    X, groups = np.vstack(parts), np.repeat(range(len(parts)), [len(part) for part in parts])
    if rng.random() < 0.2:
        X, groups = with_bridges(rng, X, groups)
    if X.shape[1] == 2 and rng.random() < 0.1:
        X = turned(rng, np.column_stack([X, rng.normal(0, _spacing(X), len(X))]))
    X, groups = with_strays(rng, X, groups)
    if rng.random() < 0.08:
        step = _spacing(X) * rng.uniform(0.3, 1.5)
        X = np.round(X / step)
    if rng.random() < 0.15:
        X = X * log_uniform(rng, 1, 100, X.shape[1])
    return X, groups


def make_small_clouds(rng):
    """Return a few clouds of few rows, as in a small table: in unlike units, perhaps one idle."""
    parts = clouds(rng, int(log_uniform(rng, 40, 500)), most_groups=12, rows_per_group=15)
    X, groups = np.vstack(parts), np.repeat(range(len(parts)), [len(part) for part in parts])
    if X.shape[1] == 2 and rng.random() < 0.4:
        X = np.column_stack([X, rng.normal(size=len(X))])
    return X * log_uniform(rng, 1, rng.choice([1, 30]), X.shape[1]), groups


def make_small_curves(rng):
    """Return a few rows of a scene that is not made of clouds."""
    parts = rng.choice([figures, parallel_curves])(rng, 1000)[:4]
    X, groups = np.vstack(parts), np.repeat(range(len(parts)), [len(part) for part in parts])
    rows = rng.permutation(len(X))[: int(len(parts) * log_uniform(rng, 35, 120))]
    return X[rows], groups[rows]
