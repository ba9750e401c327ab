"""How `reseed` and `anneal` fare on subsets, unequal sizes and other data: aligned Average.

Prints a Markdown table: K-means, plain spectral clustering of reseed's graph, and the restart from
K-means, from random labels and from the classes themselves. One run each, on shuffled rows.
"""

import argparse
from dataclasses import replace
from functools import cache

import numpy as np
from sklearn import datasets

from rsc_bench.data.dataset import Dataset
from rsc_bench.data.named import load_named
from rsc_bench.features.registry import make_features
from rsc_bench.methods.api import run_baseline
from rsc_bench.methods.restarts.registry import run_restart
from rsc_bench.numerics.graphs.ranked import build_graph, neighbor_count
from rsc_bench.numerics.graphs.spectral import spectral_embedding
from rsc_bench.numerics.kmeans import kmeans
from rsc_bench.numerics.validation import encode_labels
from rsc_bench.scoring.metrics import score

GROUPS = [1, 9, 13, 14, 17]
named = cache(load_named)


def subset(name, *, rows=None, classes=None, unequal=False, seed=0):
    dataset, rng = named(name), np.random.default_rng(seed)
    codes = encode_labels(dataset.classes)
    classes = np.unique(codes) if classes is None else np.array(classes)
    chance = np.zeros(codes.max() + 1)
    chance[classes] = rng.permutation(np.geomspace(0.1, 1, len(classes))) if unequal else 1
    kept = np.flatnonzero(rng.random(len(codes)) < chance[codes])
    return dataset.take(rng.permutation(kept)[:rows])


def shortened(posts):
    bodies = (post.split("\n\n", 1)[-1].split() for post in posts.samples)
    return replace(posts, samples=[" ".join(words[len(words) // 2 :][:25]) for words in bodies])


def table(samples_and_classes):
    return Dataset("", *samples_and_classes)


CASES = {
    "usps, 1,000 rows": ("image", lambda: subset("usps", rows=1000)),
    "usps, digits 3, 5, 8": ("image", lambda: subset("usps", classes=[2, 4, 7])),
    "usps, 10:1": ("image", lambda: subset("usps", unequal=True)),
    "usps9298": ("image", lambda: subset("usps9298")),
    "mnist, 5,000 rows, 10:1": ("image", lambda: subset("mnist", rows=5000, unequal=True)),
    "digits, 10:1": ("image", lambda: subset("digits", unequal=True)),
    "yale": ("face", lambda: subset("yale")),
    "yaleb, 10 people": ("face", lambda: subset("yaleb", classes=range(10))),
    "yaleb, 10:1": ("face", lambda: subset("yaleb", unequal=True)),
    "wine": ("table", lambda: subset("wine")),
    "iris": ("table", lambda: table(datasets.load_iris(return_X_y=True))),
    "breast cancer": ("table", lambda: table(datasets.load_breast_cancer(return_X_y=True))),
    "moons": ("table", lambda: table(datasets.make_moons(2000, noise=0.08, random_state=0))),
    "blobs, 10:1": (
        "table",
        lambda: table(datasets.make_blobs([2000, 200, 600], 10, cluster_std=3.5, random_state=0)),
    ),
    "5 newsgroups, 200 posts": ("text", lambda: subset("20newsgroups", rows=200, classes=GROUPS)),
    "5 newsgroups, 10:1": ("text", lambda: subset("20newsgroups", classes=GROUPS, unequal=True)),
    "5 newsgroups, 25 words": ("text", lambda: shortened(subset("20newsgroups", classes=GROUPS))),
}


def spectral(X, c, rng):
    graph = build_graph(X, neighbor_count(X.shape[0], c))
    return kmeans(spectral_embedding(graph, c), c, rng).labels


def averages(dataset, features):
    X, classes = make_features(dataset, features), encode_labels(dataset.classes)
    c, rng = classes.max() + 1, np.random.default_rng(0)
    found = [run_baseline("kmeans", X, c).labels, spectral(X, c, rng)]
    restart = "anneal" if features == "text" else "reseed"
    for start in (found[0], rng.integers(c, size=len(classes)), classes):
        found.append(run_restart(restart, X, start, c, features=features).labels)
    return [score(classes, labels)["Average"] for labels in found]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", default="", help="run the cases whose name holds this text")
    only = parser.parse_args().only
    print(
        "| data | features | K-means | spectral | from K-means | from random | from the classes |"
    )
    print("| --- " * 7 + "|")
    for case, (features, load) in CASES.items():
        if only in case:
            cells = " | ".join(f"{average:.3f}" for average in averages(load(), features))
            print(f"| {case} | `{features}` | {cells} |", flush=True)
