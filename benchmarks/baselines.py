"""The baselines on USPS, in units of one exact 10-nearest-neighbour search by scikit-learn."""

from functools import partial

from sklearn.cluster import SpectralClustering
from sklearn.neighbors import NearestNeighbors
from timing import report, timed

from rsc_bench.data.named import load_named
from rsc_bench.features.registry import make_features
from rsc_bench.methods.api import run_baseline
from rsc_bench.methods.registry import BASELINES

QUICK_BASELINES = ("uspec", "dnsc", "uomvsc", "awscgld", "sesc", "fgnsc", "usenc", "mkkm")


def main() -> None:
    X = make_features(load_named("usps"))
    unit = timed(lambda: NearestNeighbors(n_neighbors=10).fit(X).kneighbors(), repeats=3)[0]
    print(f"one unit: {unit:.2f} s")
    for name in QUICK_BASELINES:
        seconds = timed(partial(run_baseline, name, X, 10))[0]
        report(BASELINES[name], seconds / unit, unit="units")

    peers = {}
    for solver in ("arpack", "lobpcg", "amg"):
        # scikit-learn counts a point among its own neighbours, so its 6 are our 5.
        peer = SpectralClustering(
            10, affinity="nearest_neighbors", n_neighbors=6, eigen_solver=solver, random_state=0
        )
        peers[solver] = timed(partial(peer.fit, X), repeats=2)[0]
    fastest = min(peers, key=peers.get)
    ours = timed(partial(run_baseline, "ncut", X, 10), repeats=2)[0]
    report(f"Ncut / SpectralClustering ({fastest})", ours / peers[fastest])


if __name__ == "__main__":
    main()
