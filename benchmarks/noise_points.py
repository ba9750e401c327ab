"""`cluster(noise=True)` beside HDBSCAN, on the shapes in which some points are marked as noise.

F1 is that of finding those points, and the ARI takes the noise for one more group. HDBSCAN is not
told the count, but gets for each set and measure the best of its settings.
"""

import itertools

import numpy as np
import pandas as pd
from fit_judge import real_sets
from sklearn.cluster import HDBSCAN
from sklearn.metrics import adjusted_rand_score, f1_score

from rsc_bench import cluster


def scores(classes, labels):
    return np.array([f1_score(classes < 0, labels < 0), adjusted_rand_score(classes, labels)])


def hdbscan(X, least_size=5, neighbors=None):
    return HDBSCAN(least_size, neighbors, copy=True).fit_predict(X)


def main():
    rows, false_noise = {}, []
    for name, (dataset, classes) in real_sets("shapes").items():
        X, n_clusters = dataset.samples, len(np.unique(classes[classes >= 0]))
        labels = cluster(X, n_clusters, noise=True).labels
        if classes.min() >= 0:
            false_noise.append([np.mean(labels < 0), np.mean(hdbscan(X) < 0)])
            continue
        settings = itertools.product((5, 15, 50), (5, 10, 20))
        best = np.max([scores(classes, hdbscan(X, *each)) for each in settings], axis=0)
        rows[name] = np.r_[scores(classes, labels), scores(classes, hdbscan(X)), best]
    columns = pd.MultiIndex.from_product([["rsc", "HDBSCAN", "its best"], ["F1", "ARI"]])
    table = pd.DataFrame(list(rows.values()), list(rows), columns)
    table.loc["mean"] = table.mean()
    print(table.round(2).to_string())
    ours, theirs = np.mean(false_noise, axis=0)
    print(f"called noise in the shapes without any: rsc {ours:.1%}, HDBSCAN {theirs:.1%}")


if __name__ == "__main__":
    main()
