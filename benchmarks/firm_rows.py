"""Are the rows that `--details` calls firm right more often, and how does the verdict fall?

    python benchmarks/firm_rows.py shapes tables

The arguments are suites or folders, as for `rsc compare`. Each set is shuffled, cut to 2,000 rows
and clustered by `auto` with its true count. A row is right if its class is the one that the best
one-to-one matching gives to its cluster.
"""

import sys

import numpy as np
import pandas as pd
from scipy.optimize import linear_sum_assignment

from rsc_bench import cluster, score
from rsc_bench.benchmark.compare.finding import find_sets
from rsc_bench.benchmark.compare.public_sets import UNSCORED
from rsc_bench.benchmark.compare.request import CompareRequest

MOST_ROWS = 2000
THIRDS = ["least firm", "middle", "firmest"]


def measure(labelled):
    rng = np.random.default_rng(0)
    rows = rng.permutation(labelled.dataset.n_samples)[:MOST_ROWS]
    classes = labelled.labelings[0][rows]
    found = cluster(labelled.dataset.take(rows), len(set(classes) - {UNSCORED}))
    scored = (classes != UNSCORED) & (found.labels >= 0)
    classes, labels, firmness = classes[scored], found.labels[scored], found.firmness[scored]

    table = pd.crosstab(labels, classes)
    matched = linear_sum_assignment(table, maximize=True)
    class_of = pd.Series(table.columns[matched[1]], table.index[matched[0]])
    right = class_of.reindex(labels).to_numpy() == classes
    second_right = class_of.reindex(found.second[scored]).to_numpy() == classes
    thirds = np.array_split(right[np.argsort(firmness, kind="stable")], 3)
    return {
        **{name: third.mean() for name, third in zip(THIRDS, thirds, strict=True)},
        "wrong rows": (~right).sum(),
        "second right": second_right[~right].mean()
        if len(class_of) > 2 and not right.all()
        else None,
        "verdict": found.verdict.grade,
        "ARI": score(classes, labels)["ARI"],
    }


def report(target):
    entries = find_sets(CompareRequest(data=(target,)), None)
    sets = pd.DataFrame({entry.name: measure(entry.load()) for entry in entries}).T.infer_objects()
    gains = (sets["firmest"] - sets["least firm"])[sets["wrong rows"] > 0]
    print(f"{target}: {len(sets)} sets\n{sets.round(2).to_string()}\n")
    print(f"mean share of right rows, by thirds:\n{sets[THIRDS].mean().round(3).to_string()}")
    print(
        f"of {len(gains)} sets with a wrong row, the firmest third is right more often than the "
        f"least firm in {(gains > 0).sum()}, and less often in {(gains < 0).sum()}"
    )
    print(f"a wrong row's second-best cluster is right: {sets['second right'].mean():.2f}")
    by_verdict = sets.groupby("verdict")["ARI"].agg(["size", "mean", "max"])
    print(f"{by_verdict.round(2)}\n", flush=True)


if __name__ == "__main__":
    for name in sys.argv[1:] or ["shapes", "tables"]:
        report(name)
