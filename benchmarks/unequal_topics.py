"""`anneal` beside spectral clustering on random choices of 3 to 8 newsgroups: aligned Average.

Each choice is clustered whole, and thinned to sizes of 10 to 1.
"""

import numpy as np
import pandas as pd
from restart_quality import spectral, subset

from rsc_bench.baselines.registry import run_baseline
from rsc_bench.features.registry import make_features
from rsc_bench.restarts.registry import run_restart
from rsc_bench.scoring.metrics import score

DRAWS = 18


def averages(seed, unequal):
    rng, c = np.random.default_rng(seed), 3 + seed % 6
    groups = rng.choice(20, c, replace=False)
    posts = subset("20newsgroups", classes=groups, unequal=unequal, seed=seed)
    X = make_features(posts, "text")

    def annealed(baseline, **parameters):
        start = run_baseline(baseline, X, c).labels
        return run_restart("anneal", X, start, c, features="text", parameters=parameters).labels

    found = {
        "spectral": spectral(X, c, rng),
        "K-means+anneal": annealed("kmeans"),
        "Ncut+anneal, size_weight 0.2": annealed("ncut", size_weight=0.2),
    }
    return {method: score(posts.classes, labels)["Average"] for method, labels in found.items()}


if __name__ == "__main__":
    for sizes, unequal in (("10:1", True), ("equal", False)):
        table = pd.DataFrame([averages(seed, unequal) for seed in range(DRAWS)])
        behind = table.lt(table["spectral"], axis=0).sum()
        summary = pd.DataFrame({"mean": table.mean().round(3), "draws below spectral": behind})
        print(f"{sizes} sizes, {DRAWS} draws\n{summary}\n", flush=True)
