"""Algorithms 1 and 2 on MNIST: their time beside one K-means fit, and its growth with n."""

from functools import partial

import numpy as np
from sklearn.cluster import KMeans
from timing import report, timed

from rsc_bench.data.named import load_named
from rsc_bench.features.registry import make_features
from rsc_bench.methods.restarts.registry import run_restart


def main() -> None:
    X = make_features(load_named("mnist"))
    fits = [timed(partial(KMeans(10, n_init=1, random_state=seed).fit, X)) for seed in range(3)]
    peer, start = np.median([seconds for seconds, _ in fits]), fits[0][1].labels_
    print(f"one KMeans fit, a single start: {peer:.2f} s")
    tenth = len(X) // 10
    for alg in ("1", "2"):
        whole = timed(partial(run_restart, alg, X, start, 10), repeats=3)[0]
        part = timed(partial(run_restart, alg, X[:tenth], start[:tenth], 10), repeats=3)[0]
        report(f"Alg.{alg} / KMeans", whole / peer)
        report(f"Alg.{alg}, 70,000 rows / 7,000 rows", whole / part)


if __name__ == "__main__":
    main()
