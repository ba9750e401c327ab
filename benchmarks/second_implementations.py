"""What each second implementation of a numerical job gains, which is the reason that it stays.

Each line is the time of the usual implementation over that of the special one, on one thread.
"""

import subprocess
import sys

import numpy as np
from sklearn.cluster import KMeans
from sklearn.datasets import make_blobs
from threadpoolctl import threadpool_limits
from timing import timed

from rsc_bench import load_dataset, make_features
from rsc_bench.benchmark.compare.finding import find_sets
from rsc_bench.benchmark.compare.request import make_request
from rsc_bench.benchmark.compare.sets import load_sets
from rsc_bench.numerics.graphs.affinity import normalize_affinity
from rsc_bench.numerics.graphs.ranked import build_graph
from rsc_bench.numerics.kmeans import Vectors, elkan, kmeans, plain
from rsc_bench.numerics.kmeans.seeding import seed_rows
from rsc_bench.numerics.linalg.filtered import rough_leading_vectors
from rsc_bench.numerics.linalg.subspace import leading_subspace, orthonormal, roughly_orthonormal
from rsc_bench.numerics.rows import unit_rows


def gain(what, usual, special, repeats=3):
    ratio = timed(usual, repeats)[0] / timed(special, repeats)[0]
    print(f"{what:70}{ratio:7.1f} x", flush=True)


def solving(X, n_clusters, solver):
    return lambda: kmeans(X, n_clusters, np.random.default_rng(0), solver=solver)


def solvers():
    for name, n_clusters in (("usps", 10), ("20newsgroups-counts", 20)):
        X = make_features(load_dataset(name), "unit")
        runs = (solving(X, n_clusters, solver) for solver in ("scikit-learn", "elkan"))
        gain(f"elkan, on {name}", *runs, repeats=2)


def small_samples():
    """The steps from the same centres, on the kind of samples that `auto` holds its contests on."""
    for suite in ("shapes", "tables"):
        request = make_request({"data": [suite], "max_rows": 10_000})
        starts = []
        for loaded in load_sets(find_sets(request, None), request).values():
            X = make_features(loaded.samples.dataset, "table").astype(np.float64)
            starts.append((X, X[seed_rows(X, loaded.references[0].n_clusters, [0])[0]]))
        for name, usual in (("scikit-learn", library_lloyd), ("elkan", elkan.lloyd)):
            gain(
                f"plain over {name}, on {suite}", on_all(usual, starts), on_all(plain.lloyd, starts)
            )
    bare, with_library = (
        timed(lambda code=code: subprocess.run([sys.executable, "-c", code], check=True), 5)[0]
        for code in (f"import {plain.__name__}", f"import {plain.__name__}, sklearn.cluster")
    )
    print(f"{'importing scikit-learn, which plain does without':70}{with_library - bare:7.1f} s")


def on_all(lloyd, starts):
    return lambda: [lloyd(X, centres, max_iter=40) for X, centres in starts]


def library_lloyd(X, centres, max_iter):
    return KMeans(len(centres), init=centres, max_iter=max_iter, tol=0).fit(X)


def many_centres():
    X = unit_rows(make_blobs(20_000, 384, centers=500, random_state=0)[0]).astype(np.float32)
    vectors, rng = Vectors(X, np.ones(len(X))), np.random.default_rng(0)
    gain(
        "2,000 pieces of 20,000 vectors, over only seeding them by k-means++",
        lambda: seed_rows(X, 2000, [0]),
        lambda: vectors.pieces(500, rng),
        repeats=1,
    )


def subspaces():
    rng = np.random.default_rng(0)
    tall = rng.standard_normal((50_000, 96), np.float32)
    gain(
        "a rough basis of 50,000 x 96", lambda: orthonormal(tall), lambda: roughly_orthonormal(tall)
    )

    A = normalize_affinity(build_graph(make_features(load_dataset("usps"), "image")))
    seconds, filtered = timed(lambda: rough_leading_vectors(A, 10))
    steps, basis, spent = 0, rng.standard_normal((A.shape[0], 16)), 0.0
    while _leading_sum(A, basis, 10) < _leading_sum(A, filtered, 10) - 1e-3:
        taken, basis = timed(lambda V=basis: leading_subspace(lambda W: A @ W + W, V, 20))
        steps, spent = steps + 20, spent + taken
    print(
        f"{f'the filter on a graph of usps, over {steps} plain steps':70}{spent / seconds:7.1f} x"
    )


def _leading_sum(A, basis, k):
    basis = orthonormal(basis)
    return np.linalg.eigvalsh(basis.T @ (A @ basis))[-k:].sum()


if __name__ == "__main__":
    with threadpool_limits(1):
        solvers()
        small_samples()
        many_centres()
        subspaces()
