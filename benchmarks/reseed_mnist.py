"""MNIST from pixels to labels: `image` features and `reseed`, against SpectralClustering.

Our time is that of a cold run: it includes importing faiss and Numba, and compiling the kernel.
"""

import argparse
import os
import tempfile
import warnings

import numpy as np
from sklearn.cluster import SpectralClustering
from timing import report, timed

from rsc_bench.baselines.registry import run_baseline
from rsc_bench.data.named import load_named
from rsc_bench.features.registry import make_features
from rsc_bench.numerics.approximate_neighbors import approximate_neighbors
from rsc_bench.numerics.neighbors import nearest_neighbors
from rsc_bench.restarts.registry import run_restart
from rsc_bench.scoring.metrics import score


def spectral_clustering(X, n_clusters, solver):
    model = SpectralClustering(
        n_clusters, affinity="nearest_neighbors", eigen_solver=solver, n_jobs=-1, random_state=0
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # It warns of disconnected graphs and slow convergence.
        return model.fit_predict(X)


def recall(X, k=10, queries=2000):
    found = approximate_neighbors(X, k)[0][:queries]
    exact = nearest_neighbors(X, k + 1, X[:queries])[0][:, 1:]
    return (found[:, :, None] == exact[:, None]).any(axis=2).mean()


def compare(rows, solvers):
    mnist = load_named("mnist")
    mnist = mnist.take(np.random.default_rng(0).permutation(mnist.n_samples)[:rows])

    def measured(what, work):
        seconds, labels = timed(work)
        average = score(mnist.classes, labels)["Average"]
        print(f"{what:58}{seconds:9.2f} s      Average {average:.3f}", flush=True)
        return seconds

    def ours(start_of):
        X = make_features(mnist, "image")
        return run_restart("reseed", X, start_of(X), 10, features="image").labels

    def random(X):
        return np.random.default_rng(0).integers(10, size=len(X))

    def kmeans(X):
        return run_baseline("kmeans", X, 10).labels

    cold = measured("features, K-means and reseed, cold", lambda: ours(kmeans))
    measured("features and reseed from a random start, compiled", lambda: ours(random))
    X = make_features(mnist, "image")
    print(f"{'recall of the approximate neighbours':58}{recall(X):9.3f}")
    seconds = {
        (name, solver): measured(
            f"scikit-learn on {name}, {solver}",
            lambda data=data, solver=solver: spectral_clustering(data, 10, solver),
        )
        for name, data in (("our features", X), ("pixels", mnist.samples.astype(np.float32)))
        for solver in solvers
    }
    fastest = min(seconds["pixels", solver] for solver in solvers)
    report("our cold time over scikit-learn's on the pixels", cold / fastest, at_most=0.1)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=70_000)
    parser.add_argument("--solvers", nargs="+", default=["lobpcg", "amg"])
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as empty:
        os.environ["NUMBA_CACHE_DIR"] = empty
        compare(options.rows, options.solvers)
