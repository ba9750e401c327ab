"""`rsc cluster` as a whole process without a count, beside the same run with one.

The embeddings and the cells are synthetic. The cells also go through scanpy's usual steps, after:
pip install scanpy igraph
"""

import argparse
import os
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from generated_links import NOISES, many_embeddings
from scipy import sparse
from timing import report
from whole_process import RSC, measured, saved_mnist, script

from rsc_bench import load_dataset

SCANPY = f"""
import sys; sys.path.insert(0, {str(Path(__file__).parent)!r})
import anndata
from scipy import sparse
# scanpy still calls this on the array that recent versions of pynndescent return.
sparse.csr_array.getnnz = lambda self, axis=None: sparse.csr_matrix(self).getnnz(axis)
from cell_peers import Scanpy
labels = Scanpy().fit(anndata.read_h5ad("cells.h5ad").X).labels_
"""


def both_ways(what, arguments, classes):
    """Report the time without the count over that with it, and return the first."""
    count = str(len(np.unique(classes)))
    given = measured(f"{what}: -k {count}", [*RSC, *arguments, "-k", count], classes, 1)
    found = measured(f"{what}: no count", [*RSC, *arguments], classes, 1)
    n_found = pd.read_csv("labels.csv")["cluster"].nunique()
    report(f"{n_found} clusters found; time over that with the count", found / given)
    return found


def mnist():
    both_ways("MNIST", ["mnist.npy", "--image-shape", "28x28"], saved_mnist().classes)


def newsgroups():
    both_ways("20newsgroups", ["20newsgroups"], load_dataset("20newsgroups").classes)


def embeddings():
    for name, noise in NOISES.items():
        X, groups = many_embeddings(100_000, 1000, noise)
        np.save("vectors.npy", X)
        both_ways(f"embeddings, {name}", ["vectors.npy", "--features", "embedding"], groups)


def cells(n_cells=100_000, n_genes=10_000, n_types=20):
    """Poisson counts, about 800 a cell. Each type, of 1% to 15% of them, raises 3% of the genes."""
    import anndata

    rng = np.random.default_rng(0)
    shares = np.geomspace(1, 15, n_types)
    types = rng.choice(n_types, n_cells, p=shares / shares.sum())
    rates = rng.lognormal(0, 1.5, n_genes) * np.where(rng.random((n_types, n_genes)) < 0.03, 4, 1)
    rates *= 800 / rates.sum(axis=1, keepdims=True)
    blocks = [
        sparse.csr_matrix(
            rng.poisson(rates[own] * rng.lognormal(0, 0.3, (len(own), 1))), dtype="f4"
        )
        for own in np.array_split(types, 100)
    ]
    anndata.AnnData(sparse.vstack(blocks, format="csr")).write_h5ad("cells.h5ad")
    ours = both_ways("cells", ["cells.h5ad"], types)
    # The better of two runs, since the first after installing spends minutes on compiling.
    report("rsc over scanpy", ours / measured("cells: scanpy", script(SCANPY), types))


if __name__ == "__main__":
    jobs = {job.__name__: job for job in (mnist, newsgroups, embeddings, cells)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=jobs, default=list(jobs))
    names = parser.parse_args().only
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for name in names:
            jobs[name]()
