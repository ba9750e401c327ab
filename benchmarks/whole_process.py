"""`rsc cluster` as a whole process, beside scripts that do the same job with its strongest peers.

Needs `pip install evoc`. A first run compiles into an empty cache; the others are the best of two.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from timing import report, timed

from rsc_bench import load_dataset, score

RSC = [sys.executable, "-m", "rsc_bench", "cluster", "--out", "labels.csv"]
SAVE = "open('labels.csv', 'w').write('cluster\\n' + '\\n'.join(map(str, labels)))"
PIXELS = "import numpy as np; X = np.load('mnist.npy').astype(np.float32)"

PCA_AND_SPECTRAL = f"""{PIXELS}
from sklearn.cluster import SpectralClustering
from sklearn.decomposition import PCA
labels = SpectralClustering(
    10, affinity="nearest_neighbors", eigen_solver="lobpcg", n_jobs=-1, random_state=0
).fit_predict(PCA(50, random_state=0).fit_transform(X))
"""
# EVoC takes long to load its code in each process, so it also times a fit after that.
EVOC = f"""{PIXELS}
import time
from evoc import EVoC
EVoC().fit_predict(X[:3000])
started = time.perf_counter()
labels = EVoC().fit_predict(X)
print(time.perf_counter() - started)
"""
KMEANS_ON_WINE = """
from sklearn.cluster import KMeans
from sklearn.datasets import load_wine
from sklearn.preprocessing import scale
labels = KMeans(3, random_state=0).fit_predict(scale(load_wine().data))
"""
LATENT_KMEANS = """
from sklearn.cluster import KMeans
from sklearn.decomposition import TruncatedSVD
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.preprocessing import normalize
from rsc_bench import load_dataset
terms = TfidfVectorizer(sublinear_tf=True, stop_words="english", min_df=2)
X = terms.fit_transform(load_dataset("20newsgroups").samples)
X = normalize(TruncatedSVD(100, random_state=0).fit_transform(X))
labels = KMeans(20, n_init=10, random_state=0).fit_predict(X)
"""


def script(text):
    return [sys.executable, "-W", "ignore", "-c", text + SAVE]


def measured(what, command, classes, repeats=2, *, times_itself=False):
    seconds, done = timed(lambda: subprocess.run(command, check=True, capture_output=True), repeats)
    if times_itself:
        seconds = float(done.stdout.split()[-1])
    labels = pd.read_csv("labels.csv")["cluster"].fillna(-1)
    print(f"{what:58}{seconds:9.2f} s      Average {score(classes, labels)['Average']:.3f}")
    return seconds


def saved_mnist():
    """Write the shuffled pixels to mnist.npy, and return that data set."""
    data = load_dataset("mnist")
    data = data.take(np.random.default_rng(0).permutation(data.n_samples))
    np.save("mnist.npy", data.samples)
    return data


def mnist():
    data = saved_mnist()
    command = [*RSC, "mnist.npy", "-k", "10", "--image-shape", "28x28"]
    measured("MNIST: rsc, first run", command, data.classes, 1)
    ours = measured("MNIST: rsc", command, data.classes)
    spectral = measured("MNIST: PCA, SpectralClustering", script(PCA_AND_SPECTRAL), data.classes, 1)
    evoc = measured("MNIST: EVoC, compiled fit", script(EVOC), data.classes, 1, times_itself=True)
    report("rsc over PCA and SpectralClustering", ours / spectral)
    report("rsc over EVoC", ours / evoc)


def wine():
    classes = load_dataset("wine").classes
    ours = measured("wine: rsc", [*RSC, "wine", "-k", "3"], classes, 5)
    theirs = measured("wine: KMeans", script(KMEANS_ON_WINE), classes, 5)
    report("rsc over KMeans", ours / theirs)


def newsgroups():
    classes = load_dataset("20newsgroups").classes
    ours = measured("20newsgroups: rsc", [*RSC, "20newsgroups", "-k", "20"], classes)
    theirs = measured("20newsgroups: latent K-means", script(LATENT_KMEANS), classes, 1)
    report("rsc over latent K-means", ours / theirs)


if __name__ == "__main__":
    jobs = {job.__name__: job for job in (mnist, wine, newsgroups)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=jobs, default=list(jobs))
    names = parser.parse_args().only
    with tempfile.TemporaryDirectory() as folder:
        os.environ["NUMBA_CACHE_DIR"] = str(Path(folder, "compiled"))
        os.chdir(folder)
        for name in names:
            jobs[name]()
