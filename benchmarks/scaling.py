"""Time and memory against n: `auto` and `reseed`, beside two methods of scikit-learn.

The rows are ten overlapping blobs in 12 dimensions, turned into 100 with noise, and are mapped from
a file. Each run has a process of its own, whose peak includes the file's pages. Writes scaling.csv
and scaling.png.
"""

import argparse
import multiprocessing
import resource
import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from timing import report, timed

from rsc_bench import cluster, run_restart, score
from rsc_bench.numerics.rows import row_blocks


def write_blobs(n, folder):
    rng = np.random.default_rng(0)
    centres, turn = 1.5 * rng.normal(size=(10, 12)), np.linalg.qr(rng.normal(size=(100, 12)))[0].T
    classes = rng.integers(10, size=n)
    X = np.lib.format.open_memmap(folder / "X.npy", "w+", np.float32, (n, 100))
    for rows in row_blocks(X):
        means = centres[classes[rows]]
        noise = 0.1 * rng.standard_normal((len(means), 100), np.float32)
        X[rows] = noise + (means + rng.normal(size=means.shape)) @ turn
    X.flush()
    np.save(folder / "classes.npy", classes)


def auto(X):
    return cluster(X, 10).labels


def reseed(X):
    start = np.random.default_rng(1).integers(10, size=len(X))
    return run_restart("reseed", X, start, 10, features="table").labels


def spectral(X):
    from sklearn.cluster import SpectralClustering

    model = SpectralClustering(
        10, affinity="nearest_neighbors", eigen_solver="lobpcg", n_jobs=-1, random_state=0
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # It warns of disconnected graphs and slow convergence.
        return model.fit_predict(X)


def kmeans(X):
    from sklearn.cluster import KMeans

    return KMeans(10, n_init=3, random_state=0).fit_predict(X)


# Each method, and the most rows that it is given.
METHODS = {
    "auto": (auto, np.inf),
    "reseed": (reseed, 1_000_000),
    "SpectralClustering": (spectral, 100_000),
    "KMeans": (kmeans, np.inf),
}


def measure(method, n, folder):
    X, classes = np.load(folder / "X.npy", mmap_mode="r")[:n], np.load(folder / "classes.npy")[:n]
    work = METHODS[method][0]
    work(np.array(X[:1000]))  # Imports and compilation would flatter the ratio of the times.
    seconds, labels = timed(lambda: work(X))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    gigabytes = peak / 1e9 if sys.platform == "darwin" else peak * 1024 / 1e9
    return {"seconds": seconds, "GB": gigabytes, "Average": score(classes, labels)["Average"]}


def in_new_process(work, *arguments):
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(work, arguments)


def plot(table, path):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6, 4), layout="constrained")
    axes = figure.add_subplot(xscale="log", yscale="log", xlabel="rows", ylabel="seconds")
    for method, own in table.groupby("method", sort=False):
        axes.plot(own["n"], own["seconds"], "o-", label=method)
    axes.legend()
    figure.savefig(path, dpi=150)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=5_000_000, help="the largest n")
    parser.add_argument("--out", type=Path, default=Path("results/benchmarks"))
    options = parser.parse_args()
    sizes = [options.rows // part for part in (500, 50, 5, 1)]
    with tempfile.TemporaryDirectory() as folder:
        # A child inherits its parent's peak, so the parent must never hold the data.
        in_new_process(write_blobs, options.rows, Path(folder))
        table = pd.DataFrame(
            {"method": method, "n": n, **in_new_process(measure, method, n, Path(folder))}
            for method, (_, most) in METHODS.items()
            for n in sizes
            if n <= most
        )
    print(table.round(3).to_string(index=False))
    options.out.mkdir(parents=True, exist_ok=True)
    table.round(3).to_csv(options.out / "scaling.csv", index=False)
    plot(table, options.out / "scaling.png")
    ours = table[table["method"] == "auto"].set_index("n")
    ratio = ours["seconds"][sizes[-1]] / ours["seconds"][sizes[-2]]
    report(f"time for {sizes[-1]:,} rows over that for {sizes[-2]:,}", ratio)
    report(f"peak memory for {sizes[-1]:,} rows", ours["GB"][sizes[-1]], unit="GB")


if __name__ == "__main__":
    main()
