"""Time and peak memory of `reseed` against n, beside SpectralClustering under a time limit.

The rows are ten overlapping blobs in 12 dimensions, turned into 100 with noise. Each run has a
process of its own, whose peak includes the data. Writes reseed_scaling.csv and .png.
"""

import argparse
import multiprocessing
import resource
import sys
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from reseed_mnist import spectral_clustering
from timing import report, timed

from rsc_bench.numerics.rows import row_blocks
from rsc_bench.restarts.registry import run_restart
from rsc_bench.scoring.metrics import score


def blobs(n):
    rng = np.random.default_rng(0)
    centres, turn = 1.5 * rng.normal(size=(10, 12)), np.linalg.qr(rng.normal(size=(100, 12)))[0].T
    classes, X = rng.integers(10, size=n), rng.standard_normal((n, 100), np.float32)
    for rows in row_blocks(X):
        means = centres[classes[rows]]
        X[rows] = 0.1 * X[rows] + (means + rng.normal(size=means.shape)) @ turn
    return X, classes


def reseed(X):
    start = np.random.default_rng(1).integers(10, size=len(X))
    return run_restart("reseed", X, start, 10, features="table").labels


def scikit_learn(X):
    return spectral_clustering(X, 10, "lobpcg")


METHODS = {"reseed": reseed, "scikit-learn": scikit_learn}


def measure(method, n):
    X, classes = blobs(n)
    METHODS[method](X[:300])  # Imports and compilation would flatter the ratio of the times.
    seconds, labels = timed(lambda: METHODS[method](X))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    gigabytes = peak / 1e9 if sys.platform == "darwin" else peak * 1024 / 1e9
    return {"seconds": seconds, "GB": gigabytes, "Average": score(classes, labels)["Average"]}


def runs(method, sizes, limit):
    for n in sizes:
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            try:
                outcome = pool.apply_async(measure, (method, n)).get(limit)
            except multiprocessing.TimeoutError:
                yield {"method": method, "n": n, "status": "timeout"}
                return
        yield {"method": method, "n": n, "status": "ok", **outcome}


def plot(table, limit, path):
    figure = Figure(figsize=(6, 4), layout="constrained")
    axes = figure.add_subplot(xscale="log", yscale="log", xlabel="rows", ylabel="seconds")
    for method, own in table.groupby("method"):
        (line,) = axes.plot(own["n"], own["seconds"], "o-", label=method)
        for n in own["n"][own["status"] == "timeout"]:
            axes.plot(n, limit, "^", color=line.get_color(), label=f"stopped at {limit:g} s")
    axes.legend()
    figure.savefig(path, dpi=150)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000, help="the largest n")
    parser.add_argument("--limit", type=float, default=90, help="seconds for each run of the peer")
    parser.add_argument("--out", type=Path, default=Path("results/benchmarks"))
    options = parser.parse_args()
    sizes = [options.rows * percent // 100 for percent in (1, 3, 10, 30, 100)]
    table = pd.DataFrame(
        [*runs("reseed", sizes, None), *runs("scikit-learn", sizes, options.limit)]
    )
    print(table.round(3).to_string(index=False))
    options.out.mkdir(parents=True, exist_ok=True)
    table.round(3).to_csv(options.out / "reseed_scaling.csv", index=False)
    plot(table, options.limit, options.out / "reseed_scaling.png")
    ours = table[table["method"] == "reseed"].set_index("n")
    ratio = ours["seconds"][sizes[-1]] / ours["seconds"][sizes[2]]
    report(f"time for {sizes[-1]:,} rows over that for {sizes[2]:,}", ratio, at_most=15)
    report(f"peak memory for {sizes[-1]:,} rows", ours["GB"][sizes[-1]], at_most=4, unit="GB")


if __name__ == "__main__":
    main()
