"""How much of `auto`'s mean ARI on a suite is owed to tuning its judge on that suite?

The judge's three settings are chosen on all sets but one and tried on that one, in turn.
"""

import argparse
import itertools
from dataclasses import replace

import numpy as np

from rsc_bench import make_features, score
from rsc_bench.benchmark.compare.finding import find_sets
from rsc_bench.benchmark.compare.request import make_request
from rsc_bench.benchmark.compare.sets import load_sets
from rsc_bench.methods.auto import AutoInput
from rsc_bench.methods.auto.tables import CONTESTED_ROWS, SampledTable

# The weight of compactness, the power of the cut, and the incumbent's share.
SETTINGS = list(itertools.product((0, 1, 2, 4, 6, 8, 12, 16), (0.5, 1, 2), (0, 0.15, 0.3, 0.45)))


def scores_of(loaded):
    """Return the ARI as shipped, that of the best candidate, and the winner's in each setting."""
    reference, X = loaded.references[0], make_features(loaded.samples.dataset, "raw")
    table = SampledTable(AutoInput(X, "raw"), reference.n_clusters, CONTESTED_ROWS)
    outcome = table.contest().run(reference.n_clusters, np.random.default_rng(0))
    scored = reference.classes >= 0
    places, classes = table.sample.places[scored], reference.classes[scored]
    aris = np.array([score(classes, rival.labels[places])["ARI"] for rival in outcome.rivals])
    measures = outcome.measures
    winners = [
        replace(measures, cuts=measures.cuts**power).consensus(compactness, share).argmax()
        for compactness, power, share in SETTINGS
    ]
    return [aris[outcome.place], aris.max(), *aris[winners]]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--max-rows", type=int, default=10_000)
    max_rows = parser.parse_args().max_rows
    for suite in ("shapes", "tables"):
        request = make_request({"data": [suite], "max_rows": max_rows})
        sets = load_sets(find_sets(request, None), request).values()
        shipped, best, *by_setting = np.array([scores_of(each) for each in sets]).T
        by_setting = np.array(by_setting)
        chosen = (by_setting.sum(axis=1, keepdims=True) - by_setting).argmax(axis=0)
        left_out = by_setting[chosen, np.arange(len(chosen))]
        print(
            f"{suite}: as shipped {shipped.mean():.3f}, each set left out {left_out.mean():.3f}, "
            f"best candidate of each set {best.mean():.3f}",
            flush=True,
        )
